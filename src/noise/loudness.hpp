// How the noise of weighted samples goes with their weights.
#pragma once

#include "filter/smoother.hpp"

namespace boxwin::detail {

/// A fit gives its variance as if the weights were inverse variances, which volumes are not. What
/// mends that is each sample's weight times its true variance, here for a variance of 1 on average.
struct Loudness {
  /// `all` has NaN for the samples that do not count.
  Loudness(std::span<const double> all, const Companions& companions);

  [[nodiscard]] double at(Index i) const { return each.empty() ? 1.0 : each[i]; }

  /// Empty without weights.
  std::vector<double> each;
  /// Their weighted mean.
  double overall = 1.0;
};

}  // namespace boxwin::detail
