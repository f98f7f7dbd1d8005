// The medians of 3 by 3 and 5 by 5. A copy costs as much as they do, so they work on the caller's
// rows where those allow it.
#include "boxes/box_filter.hpp"
#include "series/samples.hpp"

namespace boxwin::detail {
namespace {

class SmallMedianFilter final : public BoxFilter {
 public:
  SmallMedianFilter(BoxSmoother smoother, PixelType stored)
      : smoother_(std::move(smoother)), type_(stored) {}

  [[nodiscard]] Size tile() const override { return {64, 16384 / size_of(type_)}; }

  void run(const Plane& plane, const Region& tile) override {
    const Region inner = smoother_.inner(plane, tile);
    const Index reach = smoother_.columns.before;
    const Range held = plane.in.held.columns;
    const Region direct =
        inner.within({inner.rows, {held.first + reach, held.last - reach}, inner.layers});
    bool is_done = false;
    if (plane.in.holds_plainly(type_) && plane.out.holds_plainly(type_) && !plane.mask &&
        !plane.finish.is_needed() && !direct.is_empty() &&
        direct.columns.size() * size_of(type_) >= kVector) {
      is_done = run_in_place(plane, direct);
      // The strips at the sides are narrow, and so fill a vector only when they are turned.
      for_each_beside(direct, inner, [&](const Region& strip) {
        is_done = is_done &&
                  run_on_copies(plane.turned(&Region::columns), strip.turned(&Region::columns));
      });
    } else {
      is_done = !inner.is_empty() && run_on_copies(plane, inner);
    }
    for_each_beside(is_done ? inner : Region{}, tile, [&](const Region& rest) {
      if (!others_) others_ = network_box_filter(smoother_, type_);
      for_each_tile(rest, others_->tile(), [&](const Region& part) { others_->run(plane, part); });
    });
  }

 private:
  /// The bytes of the widest.
  static constexpr Index kVector = 64;

  bool run_in_place(const Plane& plane, const Region& tile) {
    const Region needed = smoother_.around(tile);
    in_.clear();
    out_.clear();
    needed.for_each_row([&](Index y, Index z) {
      in_.push_back(plane.in.at(plane.in.row_at(y, smoother_.edges), needed.columns.first, z));
    });
    tile.for_each_row(
        [&](Index y, Index z) { out_.push_back(plane.out.at(y, tile.columns.first, z)); });
    return run_kernel(plane, tile.columns.size());
  }

  bool run_on_copies(const Plane& plane, const Region& tile) {
    const Region needed = smoother_.around(tile);
    const Index columns = std::max(tile.columns.size(), kVector / size_of(type_));
    const Index stride = round_up((columns + smoother_.columns.length) * size_of(type_), kVector);
    copies_.resize(
        std::max<Index>(std::ssize(copies_), (needed.rows.size() + tile.rows.size()) * stride));
    std::byte* next = copies_.data();
    PixelReader reader(plane, smoother_.edges, needed.columns);
    in_.clear();
    out_.clear();
    needed.for_each_row([&](Index y, Index z) {
      reader.read_stored(y, next, z);
      in_.push_back(std::exchange(next, next + stride));
    });
    tile.for_each_row(
        [&](Index /*y*/, Index /*z*/) { out_.push_back(std::exchange(next, next + stride)); });
    if (!run_kernel(plane, columns)) return false;
    PixelWriter writer(plane, tile.columns);
    tile.for_each_row(
        [&](Index y, Index z) { writer.write_stored(y, type_, out_[y - tile.rows.first], z); });
    return true;
  }

  bool run_kernel(const Plane& plane, Index columns) {
    while (out_.size() % kernels::kSmallRows != 0) {
      in_.push_back(in_.back());
      out_.push_back(spare_.reserve(columns * size_of(type_)));
    }
    // The kernel takes midpoints, in the pixels' own precision.
    const kernels::QuantileRanks even = smoother_.statistic.quantile().ranks_among(8);
    const bool takes_gaps =
        even.lower == 3 && even.upper == 4 && even.share == 0.5 && smoother_.min_count <= 5 &&
        (type_ == PixelType::f64 || (plane.out.type == type_ && !plane.finish.subtracts));
    return kernels::small_medians({type_,
                                   smoother_.rows.length,
                                   in_.data(),
                                   out_.data(),
                                   {std::ssize(out_), columns},
                                   takes_gaps});
  }

  BoxSmoother smoother_;
  PixelType type_;
  std::unique_ptr<BoxFilter> others_;
  std::vector<const std::byte*> in_;
  std::vector<std::byte*> out_;
  std::vector<std::byte> copies_;
  Buffer<std::byte> spare_;
};

}  // namespace

std::unique_ptr<BoxFilter> small_median_box_filter(const BoxSmoother& smoother, PixelType stored) {
  return std::make_unique<SmallMedianFilter>(smoother, stored);
}

}  // namespace boxwin::detail
