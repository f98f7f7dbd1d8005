// The mean of angles: the direction of the mean of their unit vectors.
#include <array>

#include "filter/makers.hpp"

#include "filter/mean.hpp"
#include "filter/plateau.hpp"
#include "filter/recent.hpp"
#include "series/circle.hpp"

namespace boxwin::detail {
namespace {

/// Three series of which the moving means make that of the angles.
class Components {
 public:
  /// The last is 1 for a negative angle, which decides the range of the result.
  enum Name { kX, kY, kNegative, kCount };

  explicit Components(double modulo) : circle_{modulo} {}

  void split(const double* angles, Index count) {
    for (Buffer<double>& part : parts_) part.reserve(count);
    for (Index i = 0; i < count; ++i) {
      const Circle::Vector vector = circle_.unit_vector(angles[i]);
      (*this)[kX][i] = vector.x;
      (*this)[kY][i] = vector.y;
      (*this)[kNegative][i] = angles[i] < 0 ? 1.0 : 0.0;
    }
  }

  double* operator[](int name) const { return parts_[name].data(); }
  double* means(int name, Index count) { return means_[name].reserve(count); }

  [[nodiscard]] double direction(Index i, Index length) const {
    return circle_.direction({means_[kX].data()[i], means_[kY].data()[i]}, length);
  }

  void reduce(Index count, double* out) const {
    for (Index i = 0; i < count; ++i)
      out[i] = circle_.reduce(out[i], means_[kNegative].data()[i] > 0);
  }

 private:
  Circle circle_;
  std::array<Buffer<double>, kCount> parts_;
  std::array<Buffer<double>, kCount> means_;
};

class AngleFilter final : public Filter {
 public:
  AngleFilter(double modulo, const Window& window, Index min_count)
      : components_(modulo), length_(window.length), mean_(window, min_count) {}

  [[nodiscard]] Tiling tiling() const override {
    Tiling tiling = mean_.tiling();
    tiling.cost = 60 + 3 * tiling.cost;
    return tiling;
  }

  void run(const double* in, Index count, double* out) override {
    components_.split(in, count + length_ - 1 + kernels::kSlack);
    for (int name = 0; name < Components::kCount; ++name)
      mean_.run(components_[name], count, components_.means(name, count));
    for (Index i = 0; i < count; ++i) out[i] = components_.direction(i, length_);
    mend_plateaus(in, count, length_, false, out);
    components_.reduce(count, out);
  }

 private:
  Components components_;
  Index length_;
  MeanFilter mean_;
};

class AngleSlider final : public Slider {
 public:
  AngleSlider(double modulo, Index min_count) : components_(modulo) {
    for (auto& mean : means_) mean = mean_slider({}, min_count);
  }

  void run(const double* y, Index origin, std::span<const Range> windows, double* out) override {
    if (windows.empty()) return;
    const Index count = std::ssize(windows);
    if (held_.empty()) held_.assign(Components::kCount, Recent<double>(windows.front().first));
    const Range fresh{held_[0].end(), windows.back().last};
    components_.split(y + (fresh.first - origin), fresh.size());
    for (int name = 0; name < Components::kCount; ++name) {
      Recent<double>& part = held_[name];
      part.append({components_[name], static_cast<std::size_t>(fresh.size())});
      means_[name]->run(part.held().data(), part.origin(), windows, components_.means(name, count));
      part.release(windows.back().first);
    }
    for (Index i = 0; i < count; ++i) out[i] = components_.direction(i, windows[i].size());
    plateau_.mend(y, origin, windows, out);
    components_.reduce(count, out);
  }

 private:
  Components components_;
  std::vector<Recent<double>> held_;
  std::array<std::unique_ptr<Slider>, Components::kCount> means_;
  Plateau plateau_;
};

}  // namespace

std::unique_ptr<Filter> angle_filter(const Statistic& statistic, const Window& window,
                                     Index min_count) {
  return std::make_unique<AngleFilter>(statistic.modulo, window, min_count);
}

std::unique_ptr<Slider> angle_slider(const Statistic& statistic, Index min_count) {
  return std::make_unique<AngleSlider>(statistic.modulo, min_count);
}

}  // namespace boxwin::detail
