// The commonest pixel. One tally snakes through a tile, and exchanges only the rims of its shape.
#include "boxes/box_filter.hpp"
#include "filter/tally.hpp"

namespace boxwin::detail {
namespace {

class ModeBoxFilter final : public BoxFilter {
 public:
  explicit ModeBoxFilter(BoxSmoother smoother)
      : smoother_(std::move(smoother)),
        shape_(smoother_.shape()),
        steps_{kernels::Rims(shape_, {.column = 1}), kernels::Rims(shape_, {.column = -1}),
               kernels::Rims(shape_, {.row = 1})} {}

  [[nodiscard]] Size tile() const override {
    return {std::max<Index>(64, shape_.box.rows), std::max<Index>(64, shape_.box.columns)};
  }

  void run(const Plane& plane, const Region& tile) override {
    const Region needed = smoother_.around(tile);
    const Size size = needed.size();
    read_region(plane, smoother_.edges, needed, pixels_.reserve(size.area()));
    tally_.start(pixels_.data(), size.area());
    for (kernels::Rims& rims : steps_) rims.lay_out(size);
    shape_.for_each([&](kernels::Cell at) { tally_.add(at.offset_in(size)); });
    double* modes = modes_.reserve(tile.size().area());
    const Index width = tile.columns.size();
    for (Index y = 0; y < tile.rows.size(); ++y) {
      if (shape_.count > 1000) Workers::poll();
      for (Index k = 0; k < width; ++k) {
        const Index x = y % 2 == 0 ? k : width - 1 - k;
        if (k > 0 || y > 0) step(steps_[k == 0 ? 2 : y % 2], y * size.columns + x);
        modes[y * width + x] = tally_.commonest(smoother_.min_count);
      }
    }
    write_region(plane, tile, modes);
  }

 private:
  void step(const kernels::Rims& rims, Index corner) {
    for (const Index offset : rims.entering) tally_.add(corner + offset);
    for (const Index offset : rims.leaving) tally_.remove(corner + offset);
  }

  BoxSmoother smoother_;
  Shape shape_;
  /// To the right, to the left and down.
  std::array<kernels::Rims, 3> steps_;
  Tally tally_;
  Buffer<double> pixels_;
  Buffer<double> modes_;
};

}  // namespace

std::unique_ptr<BoxFilter> mode_box_filter(const BoxSmoother& smoother, PixelType /*stored*/) {
  return std::make_unique<ModeBoxFilter>(smoother);
}

}  // namespace boxwin::detail
