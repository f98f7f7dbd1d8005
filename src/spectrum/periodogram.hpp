#pragma once

#include <span>
#include <tuple>

#include "series/samples.hpp"

namespace boxwin::detail {

/// The power spectrum of a series, summed over some of its segments (Welch's method).
struct Periodogram {
  /// Of those segments, `segment` samples long, that start in `positions`. Gaps are closed up.
  static Periodogram of(const Samples& samples, Range positions, Index segment);

  auto fields() { return std::tie(power, taper_energy, samples); }

  /// At frequencies 1 ... segment / 2. power[0] is that of the linear trend, which was taken out.
  std::vector<double> power;
  /// The sum of the tapers' squared factors.
  double taper_energy = 0.0;
  double samples = 0.0;
};

/// Subtracts the straight line of least squares. Returns the sum of squares that its slope held.
double remove_trend(std::span<double> values);

/// Fades this `share` of the values in and out at each end. Returns the sum of the squared factors.
double taper(std::span<double> values, double share);

}  // namespace boxwin::detail
