// The fitted constants of `adaptive`. All come from `bench/quality.py --tuning`.
#pragma once

#include "base/numbers.hpp"

namespace boxwin::detail::tuning {

/// Errors are averaged twice over this many of the best single window.
inline constexpr Index kSpanInWindows = 3;
/// Cp has 2 here. A local estimate is noisy, and more keeps short windows from winning by luck.
inline constexpr double kPenalty = 3.5;
/// In units of the noise left in such an average.
inline constexpr double kTemperature = 4.0;

}  // namespace boxwin::detail::tuning
