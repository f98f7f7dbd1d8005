#pragma once

#include "base/notes.hpp"
#include "filter/smoother.hpp"
#include "noise/local_variance.hpp"
#include "noise/noise.hpp"

namespace boxwin::detail {

/// The least or the greatest sample, and how often it occurs.
struct Extreme {
  double value;
  Index count = 0;
};

/// What a band needs to know of all samples. That of parts can be joined.
struct BandTotals {
  void operator+=(const BandTotals& more);

  Extreme least{kInfinity};
  Extreme greatest{-kInfinity};
  Index present = 0;
  Index missing = 0;
  Roughness roughness{};
};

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
  /// Of the whole series, if `samples` are only a stretch of it.
  std::optional<BandTotals> totals{};
};

/// The share of these positions, for a window of this length and this noise.
BandTotals band_totals(const Samples& samples, Range positions, Index length, Align align,
                       const Noise& noise, const Workers& workers);

/// Fewer samples say nothing of the noise, and get no band.
inline constexpr Index kFewestForBand = 3;

/// A note if so many usable samples are too few.
std::optional<Note> note_on_band(Index usable, const Noise& noise);

/// All three arrays are as long as the series.
void find_band(const BandRequest& request, const double* line, double* lower, double* upper,
               const Workers& workers);

/// The same for the mean of angles. The band lies around the line's own value, within half a turn.
void find_band_of_angles(const BandRequest& request, const double* line, double* lower,
                         double* upper, const Workers& workers);

}  // namespace boxwin::detail
