#pragma once

#include <span>

#include "base/numbers.hpp"

namespace boxwin::detail {

/// How far the slow changes of a series come in a few places, as those of noise do not. A spectrum
/// cannot see this. It is near 0 for any stationary noise.
double intermittency_of(std::span<const double> samples);

}  // namespace boxwin::detail
