// The filter that takes any order statistic, box and pixels: quantiles, the MAD and Hampel's.
#include "boxes/box_filter.hpp"
#include "filter/hampel.hpp"

namespace boxwin::detail {
namespace {

class RankedBoxFilter final : public BoxFilter {
 public:
  /// The kernel's boxes move down, and lose less of their members on each step if they are tall.
  explicit RankedBoxFilter(BoxSmoother smoother)
      : smoother_(std::move(smoother)),
        is_turned_(!smoother_.mask && smoother_.columns.length > 2 * smoother_.rows.length),
        shape_([this] {
          if (is_turned_) std::swap(smoother_.rows, smoother_.columns);
          return smoother_.shape();
        }()) {}

  /// Several of the kernel's, where those are too little work to be worth a job.
  [[nodiscard]] Size tile() const override {
    Size some = shape_.tile;
    some.columns *= divide_up(4096, some.area());
    if (is_turned_) std::swap(some.rows, some.columns);
    return some;
  }

  void run(const Plane& plane, const Region& tile) override {
    const Region::Axis axis = &Region::columns;
    const Plane own = is_turned_ ? plane.turned(axis) : plane;
    for_each_tile(is_turned_ ? tile.turned(axis) : tile, shape_.tile,
                  [&](const Region& part) { run_kernel(own, part); });
  }

 private:
  void run_kernel(const Plane& plane, const Region& tile) {
    const Statistic& statistic = smoother_.statistic;
    const Region needed = smoother_.around(tile);
    const Index count = tile.size().area();
    double* pixels = pixels_.reserve(needed.size().area());
    read_region(plane, smoother_.edges, needed, pixels);
    double* quantiles = results_.reserve(2 * count);
    double* mads = statistic.kind == Stat::mad ? quantiles + count : nullptr;
    kernels::box_quantiles(pixels, tile.size(), shape_,
                           {shape_.box, statistic.quantile(), smoother_.min_count}, quantiles, mads,
                           scratch_);
    if (statistic.hampel) {
      read_region(plane, smoother_.edges, tile, pixels);
      statistic.hampel->take_out_spikes(pixels, quantiles, count, mads);
    }
    write_region(plane, tile, mads != nullptr ? mads : quantiles);
  }

  BoxSmoother smoother_;
  bool is_turned_;
  kernels::RankedShape shape_;
  Buffer<double> pixels_;
  Buffer<double> results_;
  kernels::BoxScratch scratch_;
};

}  // namespace

std::unique_ptr<BoxFilter> ranked_box_filter(const BoxSmoother& smoother, PixelType /*stored*/) {
  return std::make_unique<RankedBoxFilter>(smoother);
}

}  // namespace boxwin::detail
