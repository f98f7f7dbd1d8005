#pragma once

#include <span>

#include "base/numbers.hpp"

namespace boxwin::detail {

/// Signs that the slow changes of a series come in a few places, as those of noise do not. A
/// spectrum cannot see this. Both are near 0 for any stationary noise.
struct Bursts {
  static Bursts of(std::span<const double> samples);

  /// How much heavier the tails of its curvature are over 2 to 8 samples than over one.
  double bumps = 0.0;
  /// How far the greatest difference between neighbouring means exceeds what chance gives.
  double steps = 0.0;
};

}  // namespace boxwin::detail
