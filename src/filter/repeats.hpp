// A window far longer than its series holds each sample many times. Counting those costs nothing
// for the window's length.
#pragma once

#include "filter/smoother.hpp"

namespace boxwin::detail {

/// The results at some positions, or none if this is not the way to them.
std::vector<double> by_repeats(const Smoother& smoother, const Samples& samples, Range positions);

}  // namespace boxwin::detail
