// The constants of `auto` that are set by judgement. The fitted ones are in noise/tuning.hpp.
#pragma once

#include <array>

namespace boxwin::detail::tuning {

/// The penalty in the Cp of a span, for the mean and for a quantile. Mallows has 2; a little more
/// keeps short spans from winning by luck, and a median keeps more noise than a mean.
inline constexpr std::array kSpanPenalty = {2.3, 2.8};

/// The same for a polynomial's pilot, whose own noise would pass for signal. Set on `TUNING` of
/// bench/signals.py.
inline constexpr double kPilotPenalty = 3.0;

/// Windows whose error exceeds the least by under this share do about as well.
inline constexpr double kAboutAsGood = 0.1;
/// A blur that is worse than the noise gets a warning from this share of the variance on.
inline constexpr double kVisibleBlur = 1e-4;

/// A choice is called unsure if models of this probability ask for a window that many times longer
/// or shorter. Both are a matter of taste.
inline constexpr double kRivalProbability = 0.12;
inline constexpr double kRivalRatio = 2.5;

}  // namespace boxwin::detail::tuning
