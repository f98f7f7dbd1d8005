// Where a series jumps by more than its noise explains: the only places at which a spike can start.
#pragma once

#include <span>
#include <vector>

#include "base/parallel.hpp"

namespace boxwin::detail {

/// From the sample before `position`. The first sample always counts as one.
struct Jump {
  Index position;
  /// Of the noise there.
  double deviation;
};

/// Those that may start a spike of `least` deviations, among finite samples. `quantum` is a coarse
/// sensor's step, or 0.
std::vector<Jump> find_jumps(std::span<const double> y, double quantum, double least, Index width,
                             const Workers& workers);

}  // namespace boxwin::detail
