#pragma once

#include "filter/smoother.hpp"
#include "select/problem.hpp"

namespace boxwin::detail {

/// The windows or spans that `adapt` mixes, longest first, given the best single one.
std::vector<Smoother> adaptive_windows(const Problem& problem, const Smoother& best);

/// Gives each sample a mixture of estimates, weighted by their estimated error around it. Beyond
/// the ends, the series goes on as it does for `best`.
void adapt(const Problem& problem, const Noise& noise, const Smoother& best,
           std::span<const Smoother> boxes, double* out);

}  // namespace boxwin::detail
