#pragma once

#include "select/problem.hpp"

namespace boxwin::detail {

/// The rectangles that `adapt` mixes, longest first, given the best single window.
std::vector<Index> adaptive_ladder(const Candidates& candidates, Index window);

/// Gives each sample a mixture of rectangles, weighted by their estimated error around it. For the
/// mean that is a tapered window of its own, by the paper's lemma.
void adapt(const Samples& samples, const Problem& problem, const Noise& noise, Index window,
           Index min_count, double* out, const Workers& workers);

}  // namespace boxwin::detail
