// Filters whose output is a loss at each position. Their totals are the criteria's scores.
// They take no infinite sample, and give NaN where there is nothing to score.
#pragma once

#include "filter/filter.hpp"

namespace boxwin::detail {

/// The least weighted loss in each window: the terms of the paper's G.
std::unique_ptr<Filter> make_spread_filter(const Statistic& statistic, const Window& window);

/// The loss of the statistic of `window`, as a guess at the sample at offset `target` from its
/// start. That may be the sample just past its end.
std::unique_ptr<Filter> make_error_filter(const Statistic& statistic, const Window& window,
                                          Index target);

/// Predicts a sample's distance x from the line by the mean distance v of the others in its window.
struct SizePrediction {
  /// log v + x / v, which is least on average where v is right. The sample is distances[0], and its
  /// `window`, relative to it, has this sum and count.
  [[nodiscard]] double deviance(const double* distances, Range window, kernels::Total total) const;

  /// So many neighbours on each side share its noise, and are left out too.
  Index left_out = 0;
  /// Added to v, so that a stretch without noise does not count without end.
  double floor = 0.0;
};

std::unique_ptr<Filter> make_deviance_filter(const SizePrediction& prediction,
                                             const Window& window);

}  // namespace boxwin::detail
