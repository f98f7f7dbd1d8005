#pragma once

#include "select/problem.hpp"

namespace boxwin::detail {

/// The windows that `adapt` mixes, longest first, given the best single one.
std::vector<Index> adaptive_ladder(const Problem& problem, Index window);

/// Gives each sample a mixture of estimates, weighted by their estimated error around it. Beyond
/// the ends, the series goes on by `edges`.
void adapt(const Problem& problem, const Noise& noise, Index window, Edges edges, Index min_count,
           double* out);

}  // namespace boxwin::detail
