#include "filter/custom.hpp"

#include <utility>

#include "filter/makers.hpp"
#include "filter/minimise.hpp"

namespace boxwin::detail {

std::unique_ptr<Filter> custom_filter(const Statistic& statistic, const Window& window,
                                      Index min_count) {
  return std::make_unique<CustomFilter>(statistic, window, min_count);
}

CustomFilter::CustomFilter(Statistic statistic, const Window& window, Index min_count)
    : statistic_(std::move(statistic)), taps_(window.taps()), min_count_(min_count) {}

Tiling CustomFilter::tiling() const {
  return tiling_by_cost(1e4 * static_cast<double>(1 + taps_.size()), 1);
}

void CustomFilter::run(const double* in, Index count, double* out) {
  for (Index i = 0; i < count; ++i) out[i] = solve(in + i);
}

double CustomFilter::solve(const double* values) const {
  std::vector<kernels::Tap> present;
  std::vector<double> finite;
  double infinite_sum = 0.0;
  for (const kernels::Tap& tap : taps_) {
    const double y = values[tap.offset];
    if (std::isnan(y)) continue;
    present.push_back(tap);
    if (std::isinf(y)) {
      infinite_sum += y;
    } else {
      finite.push_back(y);
    }
  }
  if (std::ssize(present) < min_count_) return kNaN;
  if (finite.empty()) return infinite_sum;

  const auto cost = [&](double x) {
    double sum = 0.0;
    for (const kernels::Tap& tap : present) {
      sum += tap.weight * statistic_.custom_loss(values[tap.offset], x);
    }
    if (std::isnan(sum)) throw OptionError("stat: the loss returned infinities of both signs");
    return sum;
  };
  std::sort(finite.begin(), finite.end());
  const double x = minimise(cost, finite);
  // An unbounded loss is infinite for every finite x, so x follows an infinite sample.
  return infinite_sum != 0.0 && std::isinf(cost(x)) ? infinite_sum : x;
}

}  // namespace boxwin::detail
