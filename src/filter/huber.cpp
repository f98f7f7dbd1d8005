#include "filter/huber.hpp"

#include <functional>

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

}  // namespace

double huber_of(const Statistic& statistic, std::span<Member> members, double /*own*/) {
  std::vector<double> values(members.size() + kernels::kSlack);
  std::transform(members.begin(), members.end(), values.begin(), std::mem_fn(&Member::value));
  const Range all{0, std::ssize(members)};
  double estimate = 0.0;
  HuberSlider(statistic.delta, 1).run(values.data(), 0, {&all, 1}, &estimate);
  return estimate;
}

std::unique_ptr<Slider> huber_slider(const Statistic& statistic, Index min_count) {
  return std::make_unique<HuberSlider>(statistic.delta, min_count);
}

std::unique_ptr<Filter> huber_filter(const Statistic& statistic, const Window& window,
                                     Index min_count) {
  return std::make_unique<HuberFilter>(statistic.delta, window, min_count);
}

HuberFilter::HuberFilter(double delta, const Window& window, Index min_count)
    : delta_(delta),
      length_(window.length),
      is_plain_(window.weights.empty() && !window.skips_own_sample),
      weights_(window.all_weights()),
      median_(make_filter({.kind = Stat::median}, window, min_count)) {
  weights_.resize(length_ + kernels::kSlack);
}

Tiling HuberFilter::tiling() const {
  return tiling_by_cost(60.0 + 2.0 * static_cast<double>(length_), 16);
}

void HuberFilter::run(const double* in, Index count, double* out) {
  double* medians = medians_.reserve(count);
  median_->run(in, count, medians);
  std::copy_n(medians, count, out);
  if (is_plain_) kernels::huber_steps(in, count, length_, delta_, out);
  for (Index i = 0; i < count; ++i) {
    if (is_plain_ && !std::isnan(out[i])) continue;
    out[i] = std::isfinite(medians[i])
                 ? huber_estimate(in + i, weights_.data(), length_, delta_, medians[i])
                 : medians[i];
  }
}

/// The loss's slope is piecewise linear, so a step that stays on its piece lands on the root.
double huber_estimate(const double* values, const double* weights, Index length, double delta,
                      double median) {
  constexpr int kMostSteps = 80;
  double x = median;
  double low = median - 2 * delta;
  double high = median + 2 * delta;
  double last_step = 0.0;
  for (int steps = 0; steps < kMostSteps; ++steps) {
    const kernels::HuberSums sums = kernels::huber_sums(values, weights, length, x, delta);
    // No sample within delta, and equal weight on both sides: the loss is flat around the median.
    if (sums.inside == 0 && std::abs(sums.pull) <= 2 * kWeightTie * delta * sums.total) break;
    const double step = sums.pull / sums.inside;
    if (x + step == x || std::abs(step) <= 1e-13 * last_step) return x + step;
    (sums.pull > 0 ? low : high) = x;
    const double next = low < x + step && x + step < high ? x + step : midpoint(low, high);
    if (next == low || next == high) break;
    last_step = std::abs(next - x);
    x = next;
  }
  return x;
}

}  // namespace boxwin::detail
