// The mean of 8- or 16-bit pixels, as floats. Their sums are exact, so what leaves is subtracted.
#include "boxes/box_filter.hpp"

namespace boxwin::detail {
namespace {

class WholeMeanBoxFilter final : public BoxFilter {
 public:
  explicit WholeMeanBoxFilter(BoxSmoother smoother)
      : smoother_(std::move(smoother)), box_(smoother_.box()) {}

  [[nodiscard]] Size tile() const override {
    return {std::max<Index>(128, 8 * box_.rows), std::max<Index>(2048, 4 * box_.columns)};
  }

  void run(const Plane& plane, const Region& tile) override {
    const Region needed = smoother_.around(tile);
    const Region present = smoother_.edges == Edges::shrink ? needed.within(plane.in.held) : needed;
    const Index count = tile.columns.size();
    const Index bytes = round_up(present.columns.size() * size_of(plane.in.type), 64);
    std::vector<std::byte> rows(3 * bytes);
    PixelReader reader(plane, smoother_.edges, present.columns);
    const Range summed = reader.can_lend() ? reader.inside() : present.columns;
    const auto read = [&](Index y, Index slot) -> const std::byte* {
      if (y < present.rows.first || y >= present.rows.last) return rows.data();
      if (reader.can_lend()) return reader.lend(y, tile.layers.first);
      reader.read_stored(y, &rows[slot * bytes], tile.layers.first);
      return &rows[slot * bytes];
    };
    std::vector<double> shares(count);
    for (Index x = 0; x < count; ++x)
      shares[x] = share_in(present.columns, needed.columns.first + x, box_.columns);

    std::vector<std::uint32_t> sums(needed.columns.size() + 8);
    std::vector<std::uint32_t> running(sums.size());
    PixelWriter writer(plane, tile.columns);
    for (Index i = 1 - box_.rows; i < tile.rows.size(); ++i) {
      const Index top = needed.rows.first + i;
      kernels::slide_whole_sums(plane.in.type, read(top + box_.rows - 1, 1), read(top - 1, 2),
                                summed.size(), &sums[summed.first - needed.columns.first]);
      if (i < 0) continue;
      if (reader.can_lend()) reader.extend(&sums[present.columns.first - needed.columns.first]);
      auto* place = reinterpret_cast<float*>(
          writer.place_for(tile.rows.first + i, PixelType::f32, tile.layers.first));
      float* means = place != nullptr ? place : means_.reserve(count);
      kernels::scale_whole_sums(sums.data(), box_.columns, count,
                                share_in(present.rows, top, box_.rows), shares.data(),
                                running.data(), means);
      if (place == nullptr)
        writer.write_stored(tile.rows.first + i, PixelType::f32,
                            reinterpret_cast<const std::byte*>(means), tile.layers.first);
    }
  }

 private:
  static double share_in(Range present, Index first, Index length) {
    return 1 / static_cast<double>(std::min(present.last, first + length) -
                                   std::max(present.first, first));
  }

  BoxSmoother smoother_;
  Size box_;
  Buffer<float> means_;
};

}  // namespace

std::unique_ptr<BoxFilter> whole_mean_box_filter(const BoxSmoother& smoother,
                                                 PixelType /*stored*/) {
  return std::make_unique<WholeMeanBoxFilter>(smoother);
}

}  // namespace boxwin::detail
