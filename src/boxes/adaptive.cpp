// Each box is applied twice, and weighs exp(-sharpness * Mallows's Cp), averaged around the pixel.
#include "boxes/adaptive.hpp"

namespace boxwin::detail {
namespace {

// These were set on the pictures `TUNING` of bench/boxes.py.
/// The largest come first. Those with the same rows share their sums down the columns.
constexpr Size kBoxes[] = {{27, 27}, {15, 15}, {15, 5}, {15, 1}, {9, 9},  {9, 3}, {5, 15}, {5, 5},
                           {5, 1},   {3, 9},   {3, 3},  {2, 2},  {1, 15}, {1, 5}, {1, 1}};
constexpr double kSharpness = 20;
/// Cp has 2 here. A local estimate is noisy, and more keeps small boxes from winning by luck.
constexpr float kPenalty = 2.4F;

/// The boxes that are mixed, and the two sides over which their errors are averaged in turn.
struct Geometry {
  explicit Geometry(const BoxMixture& mixture) {
    // A picture that is smooth all over wants a box of its own, and needs more pixels to show an
    // error.
    const auto twice = [](Index side) { return std::clamp<Index>(side * 4 / 5, 1, 45); };
    const Size own{twice(mixture.best.rows), twice(mixture.best.columns)};
    if (own.area() > 9) boxes.push_back(own);
    for (const Size box : kBoxes) {
      if (std::max(box.rows, box.columns) <= mixture.longest) boxes.push_back(box);
    }
    first = std::clamp<Index>(std::lround(std::sqrt(own.area())), 9, 21) | 1;
    second = first / 2 | 1;
    error_reach = (first + second) / 2 - 1;
    for (const Size box : boxes) reach = std::max({reach, box.rows - 1, box.columns - 1});
    reach += error_reach;
  }

  std::vector<Size> boxes;
  Index first, second;
  Index error_reach;
  /// The brightness needs 2.
  Index reach = 2;
};

/// Floats, row after row. A sum runs on from one row into the next, so the margins hold nonsense.
class Sheet {
 public:
  void clear(Size size, float value = 0) {
    width_ = size.columns;
    area_ = size.area();
    values_.assign(area_ + 2 * spare(), value);
  }
  [[nodiscard]] float* data() { return values_.data() + spare(); }

  /// The centred sums over `first` and then `second` pixels of `in` that lie `step` apart.
  void sum_twice(Sheet& in, Index step, Index first, Index second, Range rows) {
    const Index start = rows.first * width_;
    const Index count = rows.size() * width_;
    if (first == 1) {
      std::copy_n(in.data() + start, count, data() + start);
      return;
    }
    const Index back = (first + second - 2) / 2 * step;
    // A few rows at a time stay in the cache.
    const Index part = round_up(std::max<Index>(4096, 4 * second * step), 64);
    for (Index done = 0; done < count; done += part) {
      const Index own = std::min(part, count - done);
      const Index more = own + (second - 1) * step;
      float* once = once_.reserve(more + 128);
      kernels::sum_floats(in.data() + start + done - back, step, first, more + 64, once);
      kernels::sum_floats(once, step, second, own, data() + start + done);
    }
  }

 private:
  static constexpr Index spare() { return 256; }

  Index width_ = 0;
  Index area_ = 0;
  std::vector<float> values_;
  Buffer<float> once_;
};

class AdaptiveBoxFilter final : public BoxFilter {
 public:
  AdaptiveBoxFilter(BoxSmoother smoother, const BoxMixture& mixture)
      : smoother_(std::move(smoother)), noise_(mixture.noise), geometry_(mixture) {}

  [[nodiscard]] Size tile() const override { return {192, 256}; }

  void run(const Plane& plane, const Region& tile) override {
    image_.read(plane, smoother_.around(tile), smoother_.edges);
    const Size size = image_.size;
    const auto& [boxes, first, second, error_reach, reach] = geometry_;
    const Range wanted{reach, size.rows - reach};
    scored_ = {wanted.first - error_reach, wanted.last + error_reach};
    load();
    const Index start = wanted.first * size.columns;
    const kernels::Mixing mixing{least_.data() + start, mixed_.data() + start,
                                 weights_.data() + start};
    const auto sharpness = static_cast<float>(kSharpness * square(static_cast<double>(first) / 9) /
                                              square(static_cast<double>(first * second)) /
                                              noise_.grain.pixels_alike());
    for (const Size box : boxes) {
      score(box);
      spare_.sum_twice(errors_, size.columns, first, second, wanted);
      errors_.sum_twice(spare_, 1, first, second, wanted);
      kernels::mix_floats(sums_.data() + start, errors_.data() + start, sharpness, mixing,
                          wanted.size() * size.columns);
    }
    PixelWriter writer(plane, tile.columns);
    for (Index y = wanted.first; y < wanted.last; ++y) {
      const Index left = y * size.columns + reach;
      for (Index i = left; i < left + tile.columns.size(); ++i) {
        double& pixel = image_.pixels[i];
        pixel = (std::isnan(pixel) ? noise_.origin : pixel) +
                noise_.unit * (mixed_.data()[i] / weights_.data()[i]);
      }
      writer.write(tile.rows.first + y - reach, &image_.pixels[left]);
    }
  }

 private:
  /// Fills the sheets with the pixels in units of the noise, and with how precise each one is.
  void load() {
    for (Sheet* sheet : {&pixels_, &present_, &precisions_, &down_, &present_down_, &sums_,
                         &totals_, &errors_, &spare_, &mixed_, &weights_})
      sheet->clear(image_.size);
    least_.clear(image_.size, std::numeric_limits<float>::max());
    has_holes_ = false;
    summed_rows_ = 0;
    for (Index i = 0; const double pixel : image_.pixels) {
      const bool is_present = std::isfinite(pixel);
      has_holes_ |= !is_present;
      present_.data()[i] = is_present ? 1 : 0;
      pixels_.data()[i++] =
          is_present
              ? static_cast<float>(std::clamp((pixel - noise_.origin) / noise_.unit, -1e12, 1e12))
              : 0;
    }
    const float total = sum({3, 3});
    for (Index i = scored_.first * image_.size.columns; i < scored_.last * image_.size.columns;
         ++i) {
      const float brightness =
          sums_.data()[i] / std::max(1.0F, has_holes_ ? totals_.data()[i] : total);
      precisions_.data()[i] =
          present_.data()[i] /
          std::max(0.1F, 1 + static_cast<float>(noise_.grain.growth) * brightness);
    }
  }

  /// Returns the weight of a box without holes.
  float sum(Size box) {
    if (std::exchange(summed_rows_, box.rows) != box.rows) {
      down_.sum_twice(pixels_, image_.size.columns, box.rows, box.rows, scored_);
      if (has_holes_)
        present_down_.sum_twice(present_, image_.size.columns, box.rows, box.rows, scored_);
    }
    sums_.sum_twice(down_, 1, box.columns, box.columns, scored_);
    if (has_holes_) totals_.sum_twice(present_down_, 1, box.columns, box.columns, scored_);
    return static_cast<float>(box.area() * box.area());
  }

  /// Leaves in `sums_` how a box changes each pixel, and in `errors_` at what cost.
  void score(Size box) {
    const Index start = scored_.first * image_.size.columns;
    const float total = sum(box);
    kernels::score_floats({pixels_.data() + start, precisions_.data() + start, sums_.data() + start,
                           has_holes_ ? totals_.data() + start : nullptr, total,
                           static_cast<float>(noise_.grain.correlation_in(box, true)) * total,
                           kPenalty, errors_.data() + start},
                          scored_.size() * image_.size.columns);
  }

  BoxSmoother smoother_;
  PixelNoise noise_;
  Geometry geometry_;
  Patch image_;
  bool has_holes_ = false;
  /// The rows whose errors are needed, and the height of the box that `down_` holds the sums of.
  Range scored_{};
  Index summed_rows_ = 0;
  Sheet pixels_, present_, precisions_;
  Sheet down_, present_down_, sums_, totals_, errors_, spare_;
  Sheet least_, mixed_, weights_;
};

}  // namespace

BoxSmoother adaptive_smoother(const BoxMixture& mixture, Edges edges) {
  const Window reach = Window::rectangle(2 * Geometry(mixture).reach + 1, Align::center);
  return {{}, reach, reach, edges, 1, [mixture](const BoxSmoother& smoother, PixelType /*stored*/) {
            return std::make_unique<AdaptiveBoxFilter>(smoother, mixture);
          }};
}

}  // namespace boxwin::detail
