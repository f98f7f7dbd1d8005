// Which of the sorted samples make a quantile.
#pragma once

#include <algorithm>

#include "base/numbers.hpp"
#include "boxwin/options.hpp"

namespace boxwin::detail::kernels {

/// Cumulative weights that differ by less than this share of the total are a tie.
inline constexpr double kWeightTie = 1e-12;

/// One rank from 0, or two neighbours.
struct QuantileRanks {
  /// The quantile, from the samples of these ranks.
  /// Inline, since a call from vector code to plain code can cost a hundred cycles.
  [[nodiscard, gnu::always_inline]] double between(double low, double high) const {
    // Two tests, since the second is hard to predict and a median never needs it.
    if (share == 0.5) [[likely]]
      return midpoint(low, high);
    if (low == high) return low;
    if (!std::isfinite(high - low)) return (1 - share) * low + share * high;
    return share < 0.5 ? low + share * (high - low) : high - (1 - share) * (high - low);
  }

  Index lower;
  Index upper;
  /// How far it lies from the lower toward the upper.
  double share = 0.5;
};

struct Quantile {
  [[nodiscard]] QuantileRanks ranks_among(Index count) const {
    if (method == Method::averaged_inverted_cdf) {
      if (q == 0.5) return {(count - 1) / 2, count / 2};
      const double target = q * static_cast<double>(count);
      const double tolerance = kWeightTie * static_cast<double>(count);
      return {std::min(static_cast<Index>(std::max(0.0, target - tolerance)), count - 1),
              std::min(static_cast<Index>(target + tolerance), count - 1)};
    }
    const double place = q * static_cast<double>(count - 1);
    const auto below = static_cast<Index>(place);
    const double share = place - static_cast<double>(below);
    const bool is_nearer_above = share > 0.5 || (share == 0.5 && below % 2 == 1);
    if (share == 0 || method == Method::lower || (method == Method::nearest && !is_nearer_above))
      return {below, below};
    if (method == Method::higher || method == Method::nearest) return {below + 1, below + 1};
    return {below, below + 1, method == Method::linear ? share : 0.5};
  }

  double q = 0.5;
  Method method = Method::averaged_inverted_cdf;
};

}  // namespace boxwin::detail::kernels
