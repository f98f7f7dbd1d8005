// The constants of `despike` without a window. They come from a search along one at a time, on the
// signals `TUNING` of bench/signals.py under the noises of bench/spikes.py. Heights are in
// deviations of the local noise.
#pragma once

#include "base/numbers.hpp"

namespace boxwin::detail::tuning {

/// Normal noise exceeds it in 0.7 of 10,000 samples, since its deviation is only estimated.
inline constexpr double kSpikeThreshold = 4.3;
/// The lower sample of two needs this share of the threshold.
inline constexpr double kSecondSample = 0.8;
/// A spike stands this share of the threshold clear of both sides, as a step does not.
inline constexpr double kClearance = 0.65;

/// A peak has shoulders: one of this height, or all of that height. Each must also reach a share of
/// the peak's own height.
inline constexpr double kOneShoulder = 3.5;
inline constexpr double kOneShoulderShare = 0.2;
inline constexpr double kShoulders = 1.25;
inline constexpr double kShouldersShare = 0.15;
/// A slope counts by what it has beyond this, for each sample.
inline constexpr double kChanceSlope = 0.6;

/// The noise is measured over so many samples, without residuals beyond so many deviations.
inline constexpr Index kNoiseWindow = 101;
inline constexpr double kTrimmedBeyond = 3.5;
/// Beside a louder stretch, it is at most so many times what so few samples show.
inline constexpr double kMostOverNear = 1.65;
inline constexpr Index kNearWindow = 33;

/// In heavy tails the threshold rises by this factor, until under this share of the samples lie
/// that near below it. Normal noise has a third of that share there.
inline constexpr double kThresholdStep = 1.3;
inline constexpr double kCrowded = 0.002;

}  // namespace boxwin::detail::tuning
