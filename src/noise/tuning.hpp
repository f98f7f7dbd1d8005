// The fitted constants that tell noise from signal. An evolution strategy fitted them together, to
// the least mean logarithm of the error on the cases of `bench/tuning.py`.
//
// A prior is a natural logarithm, added to the tempered log likelihood. Where a constant has two
// values, the second is its growth with log(N / 300), from N = 30 to 5,000.
#pragma once

#include "base/numbers.hpp"

namespace boxwin::detail::tuning {

inline double growth_at(double samples) { return std::log(std::clamp(samples, 30.0, 5000.0) / 300); }

/// No model is true, so the log likelihood is divided by exp of this.
inline constexpr double kLogTemperature[] = {0.5, 0.0};
/// For the same reason a band counts for at most exp of this many values.
inline constexpr double kLogMostCount = 5.5;

/// The prior of each family of noise, in the order of `Process::Family`.
inline constexpr double kFamilyPrior[] = {3.0, -1.0, 0.0, -2.0, -1.5, -3.0};
inline constexpr double kFamilyGrowth[] = {0.0, 0.0, 0.0, 0.0, 0.3, 1.0};
/// The prior for each unit of a noise's slowness, and of its square.
inline constexpr double kSlownessPrior[] = {-0.2, 0.3};
inline constexpr double kSlownessSquaredPrior[] = {-0.1, 0.0};
/// Noise is everywhere, and bumps and steps are not: the same, for each unit of `Bursts`.
inline constexpr double kBumpsPrior = -4.0;
inline constexpr double kStepsPrior = -1.0;

/// The prior of each shape of signal, in the order of `kShapes`.
inline constexpr double kShapePrior[] = {-3.0, -2.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0};
/// Its growth for the first two, whose slow fall can pass for noise.
inline constexpr double kRoughGrowth = -1.5;
/// The prior for each unit of log(crossover), and the same times the noise's slowness.
inline constexpr double kCrossoverPrior[] = {0.0, 0.0};
inline constexpr double kSlowCrossoverPrior = 0.0;
/// The prior for each unit by which the logarithm of the signal's variance falls short of the
/// noise's. People seldom smooth a series that holds nothing.
inline constexpr double kFaintPrior[] = {-0.5, 0.0};

}  // namespace boxwin::detail::tuning
