#pragma once

#include <functional>
#include <span>

namespace boxwin::detail {

/// Seeks the least `cost` from the first to the last of `samples`, which are finite and ascending.
///
/// It tries every sample (129 evenly ranked ones, if there are more) and 16 evenly spaced points,
/// then refines the three best valleys. So the result costs no more than any of those points, and a
/// convex cost is minimised outright. Where the least cost holds on an interval, the result is its
/// midpoint.
double minimise(const std::function<double(double)>& cost, std::span<const double> samples);

/// The bottom of the valley of `cost` between `low` and `high`, sought from `start`, to this share
/// of the distance to the nearer of them.
double golden_section(const std::function<double(double)>& cost, double low, double start,
                      double high, double precision);

}  // namespace boxwin::detail
