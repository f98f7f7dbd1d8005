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
        is_turned_(smoother_.columns.length > 2 * smoother_.rows.length) {
    if (is_turned_) std::swap(smoother_.rows, smoother_.columns);
  }

  /// Several of the kernel's, where those are too little work to be worth a job.
  [[nodiscard]] Size tile() const override {
    const Size own = kernels::ranked_tile(smoother_.box());
    const Size some{own.rows, own.columns * divide_up(4096, own.area())};
    return is_turned_ ? Size{some.columns, some.rows} : some;
  }

  void run(const Plane& plane, const Region& tile) override {
    const Plane own = is_turned_ ? plane.transposed() : plane;
    for_each_tile(is_turned_ ? tile.transposed() : tile, kernels::ranked_tile(smoother_.box()),
                  [&](const Region& part) { run_kernel(own, part); });
  }

 private:
  void run_kernel(const Plane& plane, const Region& tile) {
    const Statistic& statistic = smoother_.statistic;
    const Region needed = smoother_.around(tile);
    const Size size = tile.size();
    double* pixels = pixels_.reserve(needed.size().area());
    PixelReader reader(plane, smoother_.edges, needed.columns);
    for (Index y = 0; y < needed.rows.size(); ++y)
      reader.read(needed.rows.first + y, pixels + y * needed.columns.size());
    double* quantiles = results_.reserve(2 * size.area());
    double* mads = statistic.kind == Stat::mad ? quantiles + size.area() : nullptr;
    kernels::box_quantiles(pixels, size,
                           {smoother_.box(), statistic.quantile(), smoother_.min_count}, quantiles,
                           mads, scratch_);

    PixelReader own(plane, smoother_.edges, tile.columns);
    PixelWriter writer(plane.out, tile.columns);
    for (Index y = 0; y < size.rows; ++y) {
      double* row = (mads != nullptr ? mads : quantiles) + y * size.columns;
      if (statistic.hampel) {
        own.read(tile.rows.first + y, pixels);
        statistic.hampel->take_out_spikes(pixels, quantiles + y * size.columns, size.columns, row);
      }
      writer.write(tile.rows.first + y, row);
    }
  }

  BoxSmoother smoother_;
  bool is_turned_;
  Buffer<double> pixels_;
  Buffer<double> results_;
  kernels::BoxScratch scratch_;
};

}  // namespace

std::unique_ptr<BoxFilter> ranked_box_filter(const BoxSmoother& smoother, PixelType /*stored*/) {
  return std::make_unique<RankedBoxFilter>(smoother);
}

}  // namespace boxwin::detail
