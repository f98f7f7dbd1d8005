// Constants and arithmetic that every layer uses.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

namespace boxwin::detail {

/// Positions and lengths are signed, because windows reach before the first sample.
using Index = std::ptrdiff_t;

inline constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();
inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// The positions from `first` up to, but without, `last`.
struct Range {
  Index first = 0;
  Index last = 0;

  [[nodiscard]] Index size() const { return last - first; }
};

/// For a >= 0 and b > 0.
constexpr Index divide_up(Index a, Index b) { return (a + b - 1) / b; }
constexpr Index round_up(Index a, Index multiple) { return divide_up(a, multiple) * multiple; }

constexpr double square(double x) { return x * x; }

/// Halfway between two values, also where their sum overflows.
[[gnu::always_inline]] inline double midpoint(double a, double b) {
  const double sum = a + b;
  return std::isinf(sum) ? a / 2 + b / 2 : sum / 2;
}

/// The upper median of at least one value.
inline double upper_median(std::vector<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

}  // namespace boxwin::detail
