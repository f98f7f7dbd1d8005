// Checks a choice against what it leaves behind, for windows, spans and boxes alike.
//
// A model of the whole series cannot see that a signal lies all in one place. But then the
// residuals do not look like noise there: their means, on some scale, stand far out of those
// elsewhere (after Davies and Kovac, 2001). The other places show the noise, with no model, and so
// what a shorter window would let through.
#pragma once

#include <functional>

#include "noise/noise.hpp"

namespace boxwin::detail {

/// Values row after row, with NaN for the missing. A series is one row.
struct Field {
  std::span<const double> values;
  Index columns;
};

struct Recheck {
  /// For the first few rungs: the mean squared error, less that of the best of them.
  std::vector<double> excess;
  Index best = 0;
  /// Of the residuals where they look like noise, under the last rung at which some did not.
  Noise residual;
  Index measured_at = 0;
  /// Where the choice itself left signal behind.
  std::vector<bool> has_signal{};
};

/// `fit(rung, out)` filters y. Rung 0 is the choice, and each later one smooths less. Returns
/// nothing if the choice leaves only noise behind.
std::optional<Recheck> recheck(Field y, Index rungs,
                               const std::function<void(Index, std::vector<double>&)>& fit);

/// `noise`, unless it would leave far more in the residuals of a mean of `length` than was found.
Noise noise_after(const Recheck& found, const Noise& noise, double length, Align align);

}  // namespace boxwin::detail
