// The constants of `auto`. The first three were fitted along with those of noise/tuning.hpp, and
// have two values as they do.
#pragma once

#include <array>

namespace boxwin::detail::tuning {

/// The noise that a window lets through counts exp of this many times. Below 0 leans to the shorter
/// window.
inline constexpr double kLogNoiseWeight[] = {0.06, -0.13};
/// The same for a median, which keeps more noise than a mean, and blurs a step less. These two were
/// then fitted again by themselves, to the absolute error on cases with spikes.
inline constexpr double kLogOrderNoiseWeight[] = {0.50, 0.13};
/// Added for a window to one side.
inline constexpr double kLogSidedNoiseWeight[] = {0.06, 0.20};

/// A loose cycle is this share of the noise within this ratio of frequencies, over at least this
/// many values. A spectrum that falls as a random walk's does has at most 1 - 1 / ratio there.
inline constexpr double kHumpShare = 0.47;
inline constexpr double kHumpRatio = 1.62;
inline constexpr double kFewestInHump = 15.52;

/// The penalty in the Cp of a span, for the mean and for a quantile. Mallows has 2; a little more
/// keeps short spans from winning by luck, and a median keeps more noise than a mean.
inline constexpr std::array kSpanPenalty = {2.3, 2.8};

/// Windows whose error exceeds the least by under this share do about as well.
inline constexpr double kAboutAsGood = 0.1;
/// A choice is called unsure if models of this probability ask for a window that many times longer
/// or shorter. Both are a matter of taste.
inline constexpr double kRivalProbability = 0.12;
inline constexpr double kRivalRatio = 2.5;

}  // namespace boxwin::detail::tuning
