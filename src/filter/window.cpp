#include "filter/window.hpp"

namespace boxwin::detail {

Window Window::rectangle(Index length, Align align, double epsilon) {
  if (align != Align::center) return {length, align == Align::trailing ? length - 1 : 0};
  if (epsilon == 0.0) return {length, length / 2};
  std::vector<double> weights(length, 1.0);
  weights[length / 2] += epsilon;
  return weighted(weights, align);
}

Window Window::weighted(std::span<const double> weights, Align align) {
  Window window = rectangle(std::ssize(weights), align);
  const auto [least, greatest] = std::minmax_element(weights.begin(), weights.end());
  if (*least == *greatest) return window;
  // A power of two scales without rounding, and keeps sums of weights from overflowing.
  const int exponent = std::ilogb(*greatest);
  for (const double weight : weights) {
    const double smallest = weight > 0 ? std::numeric_limits<double>::denorm_min() : 0.0;
    window.weights.push_back(std::max(std::ldexp(weight, -exponent), smallest));
  }
  return window;
}

Window Window::of_cycle(Index period, Align align) {
  if (period % 2 == 1 || align != Align::center) return rectangle(period, align);
  std::vector<double> weights(period + 1, 1.0);
  weights.front() = weights.back() = 0.5;
  return weighted(weights, align);
}

Window Window::closed_at(Align align, Closed closed) const {
  Window window = *this;
  // The bounds of an odd, centred window lie between samples.
  if (align == Align::center && length % 2 == 1) return window;
  const Index left = closed == Closed::left || closed == Closed::both ? 1 : 0;
  const Index right = closed == Closed::right || closed == Closed::both ? 1 : 0;
  window.before += left - (align == Align::trailing ? 0 : 1);
  window.length += left + right - 1;
  return window;
}

Window Window::without_own_sample() const {
  Window window = *this;
  window.skips_own_sample = true;
  return window;
}

std::vector<double> Window::all_weights() const {
  std::vector<double> all = weights.empty() ? std::vector<double>(length, 1.0) : weights;
  if (skips_own_sample) all[before] = 0.0;
  return all;
}

std::vector<kernels::Tap> Window::taps() const {
  const std::vector<double> all = all_weights();
  std::vector<kernels::Tap> taps;
  for (Index offset = 0; offset < length; ++offset) {
    if (all[offset] > 0) taps.push_back({offset, all[offset]});
  }
  return taps;
}

}  // namespace boxwin::detail
