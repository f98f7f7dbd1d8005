// The slow path that any statistic has: each box is gathered, and handed to its `of_window`.
#include "boxes/box_filter.hpp"

namespace boxwin::detail {
namespace {

class GeneralBoxFilter final : public BoxFilter {
 public:
  explicit GeneralBoxFilter(BoxSmoother smoother) : smoother_(std::move(smoother)) {}

  [[nodiscard]] Size tile() const override { return {8, 32}; }

  void run(const Plane& plane, const Region& tile) override {
    const Region needed = smoother_.around(tile);
    const Index width = needed.columns.size();
    double* pixels = pixels_.reserve(needed.size().area());
    PixelReader reader(plane, smoother_.edges, needed.columns);
    for (Index y = 0; y < needed.rows.size(); ++y)
      reader.read(needed.rows.first + y, pixels + y * width);
    const Size box = smoother_.box();
    const Index centre = smoother_.rows.before * width + smoother_.columns.before;
    PixelWriter writer(plane.out, tile.columns);
    std::vector<double> row(tile.columns.size());
    for (Index y = 0; y < tile.rows.size(); ++y) {
      for (Index x = 0; x < std::ssize(row); ++x) {
        const double* corner = pixels + y * width + x;
        members_.clear();
        for (Index k = 0; k < box.area(); ++k) {
          const double pixel = corner[k / box.columns * width + k % box.columns];
          if (!std::isnan(pixel)) members_.push_back({pixel, 1.0, 0});
        }
        row[x] = smoother_.statistic.of(members_, corner[centre], smoother_.min_count);
      }
      writer.write(tile.rows.first + y, row.data());
    }
  }

 private:
  BoxSmoother smoother_;
  Buffer<double> pixels_;
  std::vector<Member> members_;
};

}  // namespace

std::unique_ptr<BoxFilter> general_box_filter(const BoxSmoother& smoother, PixelType /*stored*/) {
  return std::make_unique<GeneralBoxFilter>(smoother);
}

}  // namespace boxwin::detail
