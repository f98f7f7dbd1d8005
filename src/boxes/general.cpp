// The slow path that any statistic has: each box is gathered, and handed to its `of_window`.
#include "boxes/box_filter.hpp"

namespace boxwin::detail {
namespace {

class GeneralBoxFilter final : public BoxFilter {
 public:
  explicit GeneralBoxFilter(BoxSmoother smoother)
      : smoother_(std::move(smoother)), shape_(smoother_.shape()) {}

  [[nodiscard]] Size tile() const override { return {8, 32}; }

  void run(const Plane& plane, const Region& tile) override {
    const Region needed = smoother_.around(tile);
    const Size size = needed.size();
    read_region(plane, smoother_.edges, needed, pixels_.reserve(size.area()));
    const kernels::Cell centre{smoother_.rows.before, smoother_.columns.before,
                               smoother_.layers.before};
    std::vector<double> results;
    Shape(tile.size()).for_each([&](kernels::Cell output) {
      if (shape_.count > 1000) Workers::poll();
      const double* corner = pixels_.data() + output.offset_in(size);
      members_.clear();
      shape_.for_each([&](kernels::Cell at) {
        if (const double pixel = corner[at.offset_in(size)]; !std::isnan(pixel))
          members_.push_back({pixel, 1.0, 0});
      });
      results.push_back(
          smoother_.statistic.of(members_, corner[centre.offset_in(size)], smoother_.min_count));
    });
    write_region(plane, tile, results.data());
  }

 private:
  BoxSmoother smoother_;
  Shape shape_;
  Buffer<double> pixels_;
  std::vector<Member> members_;
};

}  // namespace

std::unique_ptr<BoxFilter> general_box_filter(const BoxSmoother& smoother, PixelType /*stored*/) {
  return std::make_unique<GeneralBoxFilter>(smoother);
}

}  // namespace boxwin::detail
