#pragma once

#include <span>

#include "base/numbers.hpp"

namespace boxwin::detail {

/// A few cycles fix a period only to some percent. So a day, a week or a year is taken in its
/// place, if the series cannot tell the two apart.
///
/// `x` holds means of `block` samples that are `step` seconds apart; if that is 0, they may be days
/// or hours. It repeats `cycles` times, give or take `doubt`. Returns the better count.
double cycles_by_calendar(std::span<const double> x, Index block, double step, double cycles,
                          double doubt);

}  // namespace boxwin::detail
