// The window for `var`, `std` and `mad`: the one in which the other samples best predict how far
// each sample lies from the series' line.
#pragma once

#include "filter/smoother.hpp"
#include "select/problem.hpp"

namespace boxwin::detail {

/// The distances from the line, and how they are predicted.
struct SpreadProblem {
  explicit SpreadProblem(const Problem& problem);

  /// From the mean deviance: the typical distance, if it is well predicted, and more if it is not.
  static double score_of(double deviance) { return std::exp(deviance - 1); }

  Cleaning distances;
  SizePrediction prediction;
  /// A window is scored as one that is so many times as short.
  double stretch;
};

Choice choose_for_spread(const Problem& problem);

/// For centred windows: mixes their variances, each by how well it predicts the samples around.
void adapt_spread(const Problem& problem, const Smoother& best, std::span<const Smoother> windows,
                  double* out);

}  // namespace boxwin::detail
