// The constants of `despike` without a window. Heights are in deviations of the local noise. They
// were set one at a time, on the signals `TUNING` of bench/signals.py under the noises of
// bench/spikes.py, and checked on heartbeats, a river's sensors and a current meter.
#pragma once

#include "base/numbers.hpp"

namespace boxwin::detail::tuning {

/// Normal noise exceeds it in under 1 of 10,000 samples, though its deviation is only estimated.
inline constexpr double kSpikeThreshold = 4.3;
/// A spike jumps out and jumps back by this share of its height, as a peak with shoulders does not.
inline constexpr double kSteepness = 0.659;
/// And all of it clears both neighbours by this share of the threshold.
inline constexpr double kClearance = 0.593;

/// The noise is measured over so many samples, without residuals beyond so many deviations.
inline constexpr Index kNoiseWindow = 101;
inline constexpr double kTrimmedBeyond = 3.2;
/// Where it changes, so few samples on the louder side bound it: from this share of the deviation
/// that their medians show, to what four fifths of their residuals stay under.
inline constexpr double kNearShare = 0.67;
inline constexpr Index kNearWindow = 17;

/// In heavy tails the threshold rises by this factor, until under this share of the samples lie
/// that near below it. Normal noise has a third of that share there.
inline constexpr double kThresholdStep = 1.3;
inline constexpr double kCrowded = 0.002;

}  // namespace boxwin::detail::tuning
