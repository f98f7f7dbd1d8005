#pragma once

#include <functional>

#include "base/parallel.hpp"

namespace boxwin::detail {

/// Writes the values at `positions` to out[0], out[1], ... May be called from several threads.
using Fill = std::function<void(Range positions, double* out)>;

/// r[k] = the sum of x[n] x[n + k] over one `period` of a cyclic x, for k = 0 ... `last_lag`.
/// O(period log period), whatever the period's factors.
std::vector<double> cyclic_autocorrelation(Index period, const Fill& fill, Index last_lag,
                                           const Workers& workers);

}  // namespace boxwin::detail
