#pragma once

#include <vector>

#include "base/numbers.hpp"

namespace boxwin::detail {

/// A peak of the spectrum. Unless it is faint, it stands too high to be chance.
struct SpectralLine {
  /// How often it repeats within the series.
  double cycles;
  /// Its power over that of its surroundings.
  double prominence;
  /// Whether it reaches only a third of the detection threshold, as that of a drifting cycle does.
  bool is_faint;
};

/// A whole period whose harmonics together stand too high to be chance, though no one of them may.
struct Season {
  /// 0 if there is none.
  Index period = 0;
  /// The number of its strongest harmonic.
  Index strongest = 1;
  /// Whether the harmonics that are no multiples of that one are beyond chance too, and their share
  /// of the season's power.
  bool is_more_than_a_line = false;
  double other_share = 0.0;
};

/// The most significant season from `shortest` to `longest`, in a series without gaps or trend.
///
/// This is the F-test of folding the series by each period, taken in the spectrum, where each
/// harmonic can be judged by the noise around it.
Season strongest_season(std::vector<double> series, Index shortest, Index longest);

/// The strongest lines of a series without gaps or trend, by rising frequency.
std::vector<SpectralLine> spectral_lines(std::vector<double> series);

}  // namespace boxwin::detail
