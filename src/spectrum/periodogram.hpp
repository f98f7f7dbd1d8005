#pragma once

#include <span>
#include <tuple>

#include "series/samples.hpp"

namespace boxwin::detail {

/// The power spectrum of a series, summed over some of its segments (Welch's method).
struct Periodogram {
  /// Of evenly spread segments, `segment` samples long: those that start in `positions`. Gaps are
  /// closed up, and `taper_share` of each end is faded.
  static Periodogram of(const Samples& samples, Range positions, Index segment, double taper_share,
                        Index most_segments);

  auto fields() { return std::tie(power, taper_energy, samples); }

  /// At frequencies 0 ... segment / 2, without each segment's linear trend.
  std::vector<double> power;
  /// The sum of the tapers' squared factors.
  double taper_energy = 0.0;
  double samples = 0.0;
};

/// Subtracts the straight line of least squares.
void remove_trend(std::span<double> values);

/// Fades this `share` of the values in and out at each end. Returns the sum of the squared factors.
double taper(std::span<double> values, double share);

}  // namespace boxwin::detail
