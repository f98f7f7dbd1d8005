#pragma once

#include "base/parallel.hpp"
#include "series/samples.hpp"

namespace boxwin::detail {

/// The cyclic autocorrelation of the differences y[n + 1] - y[n], for lags 0 ... `last_lag`, on the
/// scale of a sum over the series' N positions. Results for adjacent `positions` add up.
///
/// `edges` is `wrap` or `reflect` (a cycle of 2N samples), and no sample is missing.
std::vector<double> lag_products(const Samples& samples, Edges edges, Range positions,
                                 Index last_lag, const Workers& workers);

/// How far `lag_products` reads on either side of its positions, if they are a piece.
Index lag_reach(Index last_lag);

}  // namespace boxwin::detail
