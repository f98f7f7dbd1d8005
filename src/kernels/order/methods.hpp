// The ways to `order_statistics`. They give the same values at different speeds.
#pragma once

#include "kernels/kernels.hpp"

namespace boxwin::detail::kernels {

/// Sorts each window in registers, by a fixed network.
void order_by_network(const double* in, Index count, Index window, RankRange wanted, double* rows);

/// Merges sorted runs by networks, with a stretch of the input in each of up to `kMostLanes` lanes.
/// O(log^2 window) a sample, whatever the values.
inline constexpr Index kLongestMerged = 2047;
inline constexpr Index kMostLanes = 8;
void order_by_merging(const double* in, Index count, Index window, RankRange wanted, double* rows,
                      OrderScratch& scratch);

/// Counts whole numbers by level. Returns false unless they, and the answers, are of that kind.
inline constexpr Index kLongestCounted = 32767;
bool order_by_counting(const double* in, Index count, Index window, RankRange wanted, double* rows,
                       OrderScratch& scratch);

/// Sorts the input once and slides a set of ranks. O(1) a sample.
void order_by_ranks(const double* in, Index count, Index window, RankRange wanted, double* rows,
                    OrderScratch& scratch);

/// The same, but sorts only the samples near the wanted ranks. Returns how many it sorted.
Index order_by_sieve(const double* in, Index count, Index window, RankRange wanted, double* rows,
                     OrderScratch& scratch);

}  // namespace boxwin::detail::kernels
