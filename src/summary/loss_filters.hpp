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

/// The weight that a sample has in its own mean: one over the number present in its window.
std::unique_ptr<Filter> make_leverage_filter(const Window& window);

}  // namespace boxwin::detail
