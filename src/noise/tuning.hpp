// The fitted constants that tell noise from signal. An evolution strategy (CMA-ES) fitted them
// together, to the logarithm of the error and its square on the cases of `bench/tuning.py`, and to
// model-labelled ranges of windows for 25 real series from R's data sets.
//
// A prior is a natural logarithm, added to the tempered log likelihood. Where a constant has two
// values, the second is its growth with log(N / 300), from N = 30 to 5,000.
#pragma once

#include "base/numbers.hpp"

namespace boxwin::detail::tuning {

inline double growth_at(double samples) {
  return std::log(std::clamp(samples, 30.0, 5000.0) / 300);
}

/// No model is true, so the log likelihood is divided by exp of this.
inline constexpr double kLogTemperature[] = {0.52, 0.33};
/// For the same reason a band counts for at most exp of this many values.
inline constexpr double kLogMostCount = 5.55;

/// The prior of each family of noise, in the order of `Process::Family`.
inline constexpr double kFamilyPrior[] = {3.10, 0.04, 0.52, 0.33, -1.85, -2.48};
inline constexpr double kFamilyGrowth[] = {0.23, 1.51, -0.07, 0.93, -0.07, 2.33};
/// The prior for each unit of a noise's slowness, and of its square.
inline constexpr double kSlownessPrior[] = {-0.54, 0.69};
inline constexpr double kSlownessSquaredPrior[] = {-0.69, -0.52};
/// Noise is everywhere, and bumps and steps are not: the same, for each unit of `Bursts`.
inline constexpr double kBumpsPrior = -4.59;
inline constexpr double kStepsPrior = -3.63;

/// The prior of each shape of signal, in the order of `kShapes`.
inline constexpr double kShapePrior[] = {-2.16, -0.75, -0.14, 0.78, -0.02, 0.13, 0.56, -2.13};
/// Its growth for the first two, whose slow fall can pass for noise.
inline constexpr double kRoughGrowth = -0.58;
/// The prior for each unit of log(crossover), and the same times the noise's slowness.
inline constexpr double kCrossoverPrior[] = {-0.73, -0.44};
inline constexpr double kSlowCrossoverPrior = -0.24;
/// A signal with a wide plateau wiggles evenly all along, as noise does. The prior for each unit by
/// which the logarithm of its corner, in radians for the whole series, exceeds the second value.
inline constexpr double kWigglesPrior = -2.01;
inline constexpr double kLogFreeWiggles = 4.87;
/// The prior for each unit by which the logarithm of the signal's variance falls short of the
/// noise's. People seldom smooth a series that holds nothing.
inline constexpr double kFaintPrior[] = {-3.45, -0.31};

}  // namespace boxwin::detail::tuning
