#pragma once

#include "spectrum/periodogram.hpp"

namespace boxwin::detail {

using Spectrum = std::vector<double>;

/// The periodogram averaged over bands, which are narrow where frequencies are low.
struct Bands {
  Spectrum frequency;
  Spectrum power;
  /// How many independent values each band holds.
  Spectrum weight;
  double samples = 0.0;
};

/// From `periodogram`, without its sharp lines.
Bands to_bands(const Periodogram& periodogram);

/// The trend was taken out of the spectrum, yet it shows where the signal is. Without this band,
/// a signal that is little more than a trend would be free to pose as correlated noise.
void add_trend(Bands& bands, double power);

}  // namespace boxwin::detail
