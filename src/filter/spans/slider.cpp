#include "filter/spans/slider.hpp"

#include "filter/angles.hpp"
#include "filter/custom.hpp"
#include "filter/huber.hpp"

namespace boxwin::detail {
namespace {

class HuberSlider final : public Slider {
 public:
  HuberSlider(double delta, Index min_count)
      : delta_(delta), median_(make_quantile_slider(0.5, min_count)) {}

  void run(const double* y, Index origin, std::span<const Range> windows, double* out) override {
    median_->run(y, origin, windows, out);
    for (const Range& window : windows) {
      if (std::ssize(weights_) < window.size() + kernels::kSlack)
        weights_.resize(2 * window.size() + kernels::kSlack, 1.0);
      if (std::isfinite(*out))
        *out = huber_estimate(y + (window.first - origin), weights_.data(), window.size(), delta_,
                              *out);
      ++out;
    }
  }

 private:
  double delta_;
  std::unique_ptr<Slider> median_;
  std::vector<double> weights_;
};

class CustomSlider final : public Slider {
 public:
  CustomSlider(Statistic statistic, Index min_count)
      : statistic_(std::move(statistic)), min_count_(min_count) {}

  void run(const double* y, Index origin, std::span<const Range> windows, double* out) override {
    for (const Range& window : windows)
      CustomFilter(statistic_, {window.size()}, min_count_)
          .run(y + (window.first - origin), 1, out++);
  }

 private:
  Statistic statistic_;
  Index min_count_;
};

}  // namespace

std::unique_ptr<Slider> make_slider(const Statistic& statistic, Index min_count) {
  if (statistic.modulo > 0) return make_angle_slider(statistic.modulo, min_count);
  if (statistic.is_mean()) return make_mean_slider(min_count);
  if (statistic.is_order()) return make_quantile_slider(statistic.q, min_count);
  if (statistic.kind == Statistic::Kind::huber)
    return std::make_unique<HuberSlider>(statistic.delta, min_count);
  return std::make_unique<CustomSlider>(statistic, min_count);
}

}  // namespace boxwin::detail
