// Chooses the window of a polynomial, of a weighted mean, and of pairs.
#pragma once

#include "filter/smoother.hpp"
#include "select/problem.hpp"

namespace boxwin::detail {

/// `like` has all but the window. With an extent, a span is chosen. The samples are in memory.
Choice choose_fitted(const Problem& problem, const Smoother& like, Closed closed,
                     bool cross_validates);

/// The noise of the samples that count, as a fit with these weights sees it.
Noise noise_of_fitted(const Problem& problem, const Companions& companions);

}  // namespace boxwin::detail
