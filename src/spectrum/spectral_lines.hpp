#pragma once

#include <vector>

namespace boxwin::detail {

/// A peak of the spectrum. Unless it is faint, it stands too high to be chance.
struct Line {
  /// How often it repeats within the series.
  double cycles;
  /// Its power over that of its surroundings.
  double prominence;
  /// Whether it reaches only a third of the detection threshold, as that of a drifting cycle does.
  bool is_faint;
};

/// The strongest lines of a series without gaps or trend, by rising frequency.
std::vector<Line> spectral_lines(std::vector<double> series);

}  // namespace boxwin::detail
