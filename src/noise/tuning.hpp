// The fitted constants of `auto`. `make refit` writes their values, and `make score` tells what
// each is worth on cases outside the fit; see docs/development.md.
#pragma once

#include "base/numbers.hpp"

namespace boxwin::detail {

/// A constant that is named `..._growth` is added to its namesake so many times.
inline double growth_at(double samples) {
  return std::log(std::clamp(samples, 30.0, 5000.0) / 300);
}

/// A prior is a natural logarithm, added to the tempered log likelihood.
struct AutoConstants {
  bool operator==(const AutoConstants&) const = default;

  /// No model is true, so the log likelihood is divided by exp of this.
  double log_temperature = 0.62;
  double log_temperature_growth = 0.28;

  /// The prior of each family of noise, against the simple one.
  double averaged = -2.01;
  double two_scales = -2.82;
  double ringing = -5.72;
  /// The prior for each unit of a noise's persistence, and of its square.
  double persistence_growth = 1.57;
  double persistence_squared = -0.55;
  double persistence_squared_growth = -0.34;
  /// Noise is everywhere, and bumps and steps are not: for each unit of persistence times
  /// intermittency.
  double intermittent = -4.22;

  /// The prior of a signal whose power rises all the way to the lowest frequencies.
  double no_plateau = -1.34;
  /// For each unit of log(crossover).
  double crossover = -0.78;
  /// A signal with a wide plateau wiggles evenly all along, as noise does. The prior for each unit
  /// by which the logarithm of its bandwidth, in radians for the whole series, exceeds the second
  /// value.
  double bandwidth = -4.58;
  double log_free_bandwidth = 5.43;
  /// For each unit by which the logarithm of the signal's variance falls short of the noise's.
  /// People seldom smooth a series that holds nothing.
  double faint = -4.57;

  /// A median keeps more noise than a mean, and blurs a step less. Its noise counts exp of this.
  double log_median_noise = 0.45;
  double log_median_noise_growth = 0.26;

  /// A broad peak has this share of the noise within this ratio of frequencies, over at least this
  /// many values. A spectrum that falls as a random walk's does has at most 1 - 1 / ratio there.
  double peak_share = 0.47;
  double peak_ratio = 1.65;
  double peak_count = 21.67;
};

#ifdef BOXWIN_REFIT
/// The fitter changes them between calls, in a build of its own.
inline constinit AutoConstants fitted;
#else
inline constexpr AutoConstants fitted;
#endif

}  // namespace boxwin::detail
