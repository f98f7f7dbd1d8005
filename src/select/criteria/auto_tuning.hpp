// The fitted constants of `auto`. All come from `bench/quality.py --tuning`.
#pragma once

#include "base/numbers.hpp"

namespace boxwin::detail::tuning {

/// The noise that a window lets through counts this many times, since the least of a jagged curve
/// errs short more often than long.
inline constexpr double kNoiseWeight = 1.3;
/// The same for a median's noise: the mean's bias overstates a median's.
inline constexpr double kOrderNoiseWeight = 3.0;
/// Windows whose error exceeds the least by under this share do about as well.
inline constexpr double kAboutAsGood = 0.1;

}  // namespace boxwin::detail::tuning
