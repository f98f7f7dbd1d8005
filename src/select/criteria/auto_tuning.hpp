// The constants of `auto`. The first three were fitted along with those of noise/tuning.hpp, and have
// two values as they do.
#pragma once

namespace boxwin::detail::tuning {

/// The noise that a window lets through counts exp of this many times. Below 0 leans to the shorter
/// window.
inline constexpr double kLogNoiseWeight[] = {0.0, 0.0};
/// The same for a median, which keeps more noise than a mean, and blurs a step less.
inline constexpr double kLogOrderNoiseWeight[] = {0.4, 0.2};
/// Added for a window to one side.
inline constexpr double kLogSidedNoiseWeight[] = {0.0, 0.0};

/// Windows whose error exceeds the least by under this share do about as well.
inline constexpr double kAboutAsGood = 0.1;
/// A choice is called unsure if models of this probability ask for a window that many times longer
/// or shorter. Both are a matter of taste.
inline constexpr double kRivalProbability = 0.12;
inline constexpr double kRivalRatio = 2.5;

}  // namespace boxwin::detail::tuning
