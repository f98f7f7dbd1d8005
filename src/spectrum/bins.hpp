// A power spectrum, averaged over bins that are narrow where frequencies are low.
#pragma once

#include <span>

#include "spectrum/periodogram.hpp"

namespace boxwin::detail {

struct Bin {
  /// In radians a sample, from 0 to pi.
  double frequency = 0.0;
  /// The mean power. White noise has its variance here.
  double power = 0.0;
  /// Its share of all frequencies.
  double width = 0.0;
  /// How many independent values the mean is taken over.
  double count = 0.0;
  /// The part of `power` that belongs to a sharp line, which is a cycle in the series.
  double line = 0.0;
};

using Spectrum = std::vector<Bin>;

/// The spectrum of at least two values without gaps, each the mean of `block` samples, up to the
/// frequency `highest`. The cosine transform is exact for reflected ends, and Fourier's for a
/// series that `wraps`.
Spectrum spectrum_of(std::span<const double> values, bool wraps, double block, double highest);

/// Continues a spectrum up to pi from a periodogram.
void append_bins(Spectrum& spectrum, const Periodogram& periodogram);

/// Sets `line` where a bin stands higher above its neighbours than chance allows.
void mark_lines(Spectrum& spectrum);

/// The mean power over the upper half of the bins' frequencies.
template <typename Power>
double upper_level(const Spectrum& bins, const Power& power_of) {
  double sum = 0.0;
  double width = 0.0;
  for (Index b = std::ssize(bins) - 1; b >= 0 && 2 * bins[b].frequency > bins.back().frequency;
       --b) {
    sum += bins[b].width * power_of(b);
    width += bins[b].width;
  }
  return sum / width;
}

/// Some thirty wider bins, without the lines.
Spectrum coarsen(const Spectrum& fine);

}  // namespace boxwin::detail
