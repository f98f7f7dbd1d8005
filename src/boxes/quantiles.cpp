// The faster ways to a box's quantile or MAD, and the choice among all. They give the same values.
#include "boxes/box_filter.hpp"
#include "filter/hampel.hpp"
#include "kernels/boxes/types.hpp"
#include "kernels/order/deviation.hpp"

namespace boxwin::detail {
namespace {

using kernels::BoxNetwork;
using kernels::QuantileRanks;

/// For small boxes. Ranks take over where many pixels are missing, as they are at a `shrink` edge.
class NetworkBoxFilter final : public BoxFilter {
 public:
  NetworkBoxFilter(BoxSmoother smoother, PixelType stored)
      : smoother_(std::move(smoother)),
        shape_(smoother_.shape()),
        box_(shape_.box),
        type_(stored),
        layout_(layout_for(tile())),
        whole_(shape_, wanted_for(0), layout_),
        ranked_(ranked_box_filter(smoother_, stored)) {}

  /// In bytes that are exchanged for each output.
  [[nodiscard]] double cost() const { return whole_.cost() * static_cast<double>(size_of(type_)); }

  [[nodiscard]] Size tile() const override {
    if (box_.layers > 1) return {32, 1024 / size_of(type_), 8};
    return {32, (is_mad() ? 1024 : 4096) / size_of(type_)};
  }

  void run(const Plane& plane, const Region& tile) override {
    const Region inner = smoother_.inner(plane, tile);
    const bool is_done = !inner.is_empty() && run_network(plane, inner);
    for_each_beside(is_done ? inner : Region{}, tile,
                    [&](const Region& rest) { ranked_->run(plane, rest); });
  }

 private:
  [[nodiscard]] bool is_mad() const { return smoother_.statistic.kind == Stat::mad; }

  [[nodiscard]] BoxNetwork::Layout layout_for(Size tile) const {
    const Size size = kernels::padded(tile, box_);
    const Index stride = round_up(size.columns * size_of(type_), 64) + kernels::kRowSlack + 64;
    return {type_, stride, size.rows * stride};
  }

  /// A missing pixel becomes infinite, which lowers the wanted rank. So many are allowed for.
  [[nodiscard]] Index most_gaps() const {
    return std::min(shape_.count - 1, is_mad() ? shape_.count : 5 + shape_.count / 24);
  }

  [[nodiscard]] QuantileRanks ranks_for(Index gaps) const {
    return smoother_.statistic.quantile().ranks_among(shape_.count - gaps);
  }

  [[nodiscard]] kernels::RankRange wanted_for(Index gaps) const {
    if (is_mad()) return {0, shape_.count};
    return {ranks_for(gaps).lower, ranks_for(0).upper - ranks_for(gaps).lower + 1};
  }

  bool run_network(const Plane& plane, const Region& tile) {
    const Region needed = smoother_.around(tile);
    const Size size = tile.size();
    const Index width = needed.columns.size();
    const Index stride = layout_.row_stride;
    std::byte* pixels = pixels_.reserve(needed.layers.size() * layout_.layer_stride);
    std::uint8_t* missing = missing_.reserve(needed.size().area());
    PixelReader reader(plane, smoother_.edges, needed.columns);
    has_gaps_.clear();
    needed.for_each_row([&](Index y, Index z) {
      std::byte* row = pixels + (z - needed.layers.first) * layout_.layer_stride +
                       (y - needed.rows.first) * stride;
      reader.read_stored(y, row, z);
      has_gaps_.push_back(is_float(type_) &&
                          kernels::settle_floats(type_, row, width, kInfinity,
                                                 missing + std::ssize(has_gaps_) * width));
    });
    const bool is_whole = std::find(has_gaps_.begin(), has_gaps_.end(), true) == has_gaps_.end();
    if (!is_whole && !count_gaps(size)) return false;
    if (!is_whole && !with_gaps_) with_gaps_.emplace(shape_, wanted_for(most_gaps()), layout_);
    const BoxNetwork& network = is_whole ? whole_ : *with_gaps_;
    const Size made{BoxNetwork::kRowsAtOnce, size.columns};
    std::byte* ranked = ranked_rows_.reserve(network.ranks.size * made.rows * stride);

    PixelWriter writer(plane, tile.columns);
    PixelReader own(plane, smoother_.edges, tile.columns);
    tile.for_each_row([&](Index row, Index layer) {
      const Index y = row - tile.rows.first;
      const Index z = layer - tile.layers.first;
      if (y % made.rows == 0)
        network.run(pixels + z * layout_.layer_stride + y * stride, size.columns, ranked, slots_);
      const std::byte* lowest = ranked + y % made.rows * stride;
      if (is_whole && network.ranks.size == 1 && !is_mad()) {
        writer.write_stored(row, type_, lowest, layer);
        return;
      }
      const std::uint16_t* gaps =
          is_whole ? nullptr : gaps_.data() + (z * size.rows + y) * size.columns;
      double* values = values_.reserve(3 * size.columns + 16);
      double* medians = values + size.columns + 8;
      is_mad() ? deviate(lowest, made.rows * stride, gaps, size.columns, medians, values)
               : pick(network.ranks, lowest, made.rows * stride, gaps, size.columns, values);
      if (const auto& hampel = smoother_.statistic.hampel) {
        own.read(row, medians + size.columns, layer);
        hampel->take_out_spikes(medians + size.columns, medians, size.columns, values);
      }
      writer.write(row, values, layer);
    });
    return true;
  }

  /// For each output. Returns false if any has too many.
  bool count_gaps(Size size) {
    const Size all = kernels::padded(size, box_);
    std::uint16_t* gaps = gaps_.reserve(size.area());
    std::fill_n(gaps, size.area(), 0);
    shape_.for_each([&](kernels::Cell at) {
      for (Index line = 0; line < size.layers * size.rows; ++line) {
        const Index source = (line / size.rows + at.layer) * all.rows + line % size.rows + at.row;
        std::uint16_t* own = gaps + line * size.columns;
        if (has_gaps_[source])
          std::transform(own, own + size.columns,
                         missing_.data() + source * all.columns + at.column, own, std::plus<>());
      }
    });
    std::uint16_t most = 0;
    for (Index i = 0; i < size.area(); ++i) most = std::max(most, gaps[i]);
    return Index{most} <= std::min(most_gaps(), shape_.count - smoother_.min_count);
  }

  /// From a row for each rank. They lie `apart`.
  void deviate(const std::byte* rows, Index apart, const std::uint16_t* gaps, Index count,
               double* medians, double* mads) const {
    kernels::deviations_of_rows(type_, rows, apart, shape_.count, count, medians, mads);
    if (gaps == nullptr && !(is_float(type_) && kernels::oddities_of(medians, count).has_extremes))
      return;
    kernels::with_stored_type(type_, [&]<typename T>(T) {
      for (Index x = 0, start = 0; x < count; ++x) {
        const Index present = shape_.count - (gaps == nullptr ? 0 : gaps[x]);
        if (present == shape_.count && std::isfinite(medians[x])) continue;
        const auto at = [=](Index rank) -> double {
          return reinterpret_cast<const T*>(rows +
                                            std::clamp<Index>(rank, 0, present - 1) * apart)[x];
        };
        const auto pair_at = [&](int /*place*/, Index n) {
          return kernels::Neighbours{at(n), at(n + 1)};
        };
        const kernels::Deviation found = kernels::deviation_of(pair_at, present, start);
        medians[x] = found.median + 0.0;
        mads[x] = found.mad;
      }
    });
  }

  /// From rows of consecutive ranks, which lie `apart`.
  void pick(kernels::RankRange wanted, const std::byte* rows, Index apart,
            const std::uint16_t* gaps, Index count, double* out) const {
    if (gaps == nullptr && ranks_for(0).share == 0.5) {
      kernels::deviations_of_rows(type_, rows, apart, wanted.size, count, out, nullptr);
      return;
    }
    std::array<QuantileRanks, 16> by_gaps{};
    for (Index g = 0; g <= most_gaps(); ++g) by_gaps[g] = ranks_for(g);

    kernels::with_stored_type(type_, [&]<typename T>(T) {
      const auto at = [=](Index rank, Index x) {
        return static_cast<double>(
            reinterpret_cast<const T*>(rows + (rank - wanted.lowest) * apart)[x]);
      };
      for (Index x = 0; x < count; ++x) {
        const QuantileRanks& ranks = by_gaps[gaps == nullptr ? 0 : gaps[x]];
        out[x] = ranks.between(at(ranks.lower, x), at(ranks.upper, x)) + 0.0;
      }
    });
  }

  BoxSmoother smoother_;
  Shape shape_;
  Size box_;
  PixelType type_;
  BoxNetwork::Layout layout_;
  BoxNetwork whole_;
  std::optional<BoxNetwork> with_gaps_;
  std::unique_ptr<BoxFilter> ranked_;
  Buffer<std::byte> pixels_;
  Buffer<std::byte> ranked_rows_;
  Buffer<std::byte> slots_;
  /// For each row of pixels, and for each pixel in those that have any.
  std::vector<bool> has_gaps_;
  Buffer<std::uint8_t> missing_;
  Buffer<std::uint16_t> gaps_;
  Buffer<double> values_;
};

/// For unsigned bytes.
class HistogramBoxFilter final : public BoxFilter {
 public:
  explicit HistogramBoxFilter(BoxSmoother smoother) : smoother_(std::move(smoother)) {}

  [[nodiscard]] Size tile() const override {
    return {std::max<Index>(256, 2 * smoother_.rows.length),
            std::max<Index>(256, 2 * smoother_.columns.length)};
  }

  void run(const Plane& plane, const Region& tile) override {
    const Region needed = smoother_.around(tile);
    std::byte* pixels = pixels_.reserve(needed.size().area());
    PixelReader reader(plane, smoother_.edges, needed.columns);
    for (Index y = 0; y < needed.rows.size(); ++y)
      reader.read_stored(needed.rows.first + y, pixels + y * needed.columns.size(),
                         tile.layers.first);
    const Region present = smoother_.edges == Edges::shrink ? needed.within(plane.in.held) : needed;
    const auto from = [](Range part, Range all) {
      return Range{part.first - all.first, part.last - all.first};
    };
    double* values = values_.reserve(tile.size().area());
    kernels::box_quantiles_of_bytes(
        reinterpret_cast<const std::uint8_t*>(pixels), tile.size(), from(present.rows, needed.rows),
        from(present.columns, needed.columns),
        {smoother_.box(), smoother_.statistic.quantile(), smoother_.min_count}, values, scratch_);
    write_region(plane, tile, values);
  }

 private:
  BoxSmoother smoother_;
  Buffer<std::byte> pixels_;
  Buffer<double> values_;
  kernels::BoxScratch scratch_;
};

}  // namespace

std::unique_ptr<BoxFilter> quantile_box_filter(const BoxSmoother& smoother, PixelType stored) {
  const Size box = smoother.box();
  const bool is_small =
      smoother.is_flat_box() && box.rows == box.columns && (box.rows == 3 || box.rows == 5);
  const bool is_median = smoother.statistic.is_order() && smoother.statistic.quantile().q == 0.5;
  return (is_small && is_median && smoother.min_count <= box.area()
              ? small_median_box_filter
              : network_box_filter)(smoother, stored);
}

std::unique_ptr<BoxFilter> network_box_filter(const BoxSmoother& smoother, PixelType stored) {
  // The network's cost at which histograms or ranks are as fast, from bench/images.py.
  constexpr double kAsHistograms = 450;
  constexpr double kAsRanks = 1000;
  const Shape shape = smoother.shape();
  const bool has_histograms = stored == PixelType::u8 && smoother.statistic.is_order() &&
                              smoother.is_flat_box() && shape.count <= UINT16_MAX;
  if (smoother.min_count <= shape.count && BoxNetwork::takes(shape)) {
    auto network = std::make_unique<NetworkBoxFilter>(smoother, stored);
    // Ranks take several times as long for a volume, or for a MAD.
    const double as_ranks =
        (shape.box.layers > 1 || !smoother.statistic.is_order() ? 6 : 1) * kAsRanks;
    if (network->cost() <= (has_histograms ? kAsHistograms : as_ranks)) return network;
  }
  if (has_histograms) return std::make_unique<HistogramBoxFilter>(smoother);
  return ranked_box_filter(smoother, stored);
}

}  // namespace boxwin::detail
