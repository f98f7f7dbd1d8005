// The sliders that read each window whole.

#include "filter/custom.hpp"
#include "filter/huber.hpp"
#include "filter/makers.hpp"

namespace boxwin::detail {
namespace {

class HuberSlider final : public Slider {
 public:
  HuberSlider(double delta, Index min_count)
      : delta_(delta), median_(quantile_slider({}, min_count)) {}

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

std::unique_ptr<Slider> huber_slider(const Statistic& statistic, Index min_count) {
  return std::make_unique<HuberSlider>(statistic.delta, min_count);
}

std::unique_ptr<Slider> custom_slider(const Statistic& statistic, Index min_count) {
  return std::make_unique<CustomSlider>(statistic, min_count);
}

}  // namespace boxwin::detail
