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
inline constexpr double kLogTemperature[] = {0.39, 0.48};
/// For the same reason a band counts for at most exp of this many values.
inline constexpr double kLogMostCount = 4.80;

/// The prior of each family of noise, in the order of `Process::Family`.
inline constexpr double kFamilyPrior[] = {3.43, 3.41, 1.80, 0.31, -2.38, -3.20};
inline constexpr double kFamilyGrowth[] = {-0.11, -0.05, -0.44, 1.34, -1.31, 3.74};
/// The prior for each unit of a noise's slowness, and of its square.
inline constexpr double kSlownessPrior[] = {-0.18, 0.82};
inline constexpr double kSlownessSquaredPrior[] = {-1.10, -0.60};
/// Noise is everywhere, and bumps and steps are not: the same, for each unit of `Bursts`.
inline constexpr double kBumpsPrior = -4.47;
inline constexpr double kStepsPrior = -3.50;

/// The prior of each shape of signal, in the order of `kShapes`.
inline constexpr double kShapePrior[] = {-1.84, -1.13, 0.67, 1.37, -1.40, 0.61, 0.97, -2.95};
/// Its growth for the first two, whose slow fall can pass for noise.
inline constexpr double kRoughGrowth = -1.28;
/// The prior for each unit of log(crossover), and the same times the noise's slowness.
inline constexpr double kCrossoverPrior[] = {-0.80, -0.32};
inline constexpr double kSlowCrossoverPrior = -0.38;
/// A signal with a wide plateau wiggles evenly all along, as noise does. The prior for each unit by
/// which the logarithm of its corner, in radians for the whole series, exceeds the second value.
inline constexpr double kWigglesPrior = -2.74;
inline constexpr double kLogFreeWiggles = 5.15;
/// The prior for each unit by which the logarithm of the signal's variance falls short of the
/// noise's. People seldom smooth a series that holds nothing.
inline constexpr double kFaintPrior[] = {-4.83, 0.28};

}  // namespace boxwin::detail::tuning
