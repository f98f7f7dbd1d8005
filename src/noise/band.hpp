#pragma once

#include "filter/smoother.hpp"
#include "noise/noise.hpp"

namespace boxwin::detail {

/// The band around a line that holds the noise-free signal with probability `level`.
///
/// Its half-width is z sqrt(v + 2 b^2). The noise leaves the variance v in the line. The blur b is
/// estimated as what smoothing the line once more would change, averaged over the window.
struct BandRequest {
  /// As they are, and the cleaning that makes them fit for arithmetic.
  const Samples& samples;
  Cleaning cleaning;
  const Smoother& smoother;
  Align align;
  const Noise& noise;
  double level;
};

/// All three arrays are as long as the series.
void find_band(const BandRequest& request, const double* line, double* lower, double* upper,
               const Workers& workers);

/// The same for the mean of angles. The band lies around the line's own value, within half a turn.
void find_band_of_angles(const BandRequest& request, const double* line, double* lower,
                         double* upper, const Workers& workers);

}  // namespace boxwin::detail
