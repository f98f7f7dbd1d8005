#pragma once

#include "kernels/kernels.hpp"

namespace boxwin::detail::kernels {

/// The elements that `rank_sort` needs in `ranks`, where it also works.
Index rank_sort_work(Index count);

/// Sorts `count` values, none of them NaN, so that sorted[k] == values[order[k]] and
/// ranks[order[k]] == k.
void rank_sort(const double* values, Index count, double* sorted, std::uint32_t* order,
               std::uint32_t* ranks);

/// `rank_sort` into `scratch`. A missing sample gets the rank of an infinite one.
struct SortedTile {
  const double* sorted;
  const std::uint32_t* ranks;
};
SortedTile rank_with_gaps(const double* values, Index count, OrderScratch& scratch);

/// `rank_sort` without the ranks.
void sort_values(const double* values, Index count, double* sorted, std::uint32_t* order,
                 std::uint32_t* work);

/// Keys of so many bits that never fall as the values rise.
void rising_keys(const double* values, Index count, int bits, std::uint32_t* keys);

}  // namespace boxwin::detail::kernels
