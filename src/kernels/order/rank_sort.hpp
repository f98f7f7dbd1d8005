#pragma once

#include "kernels/kernels.hpp"

namespace boxwin::detail::kernels {

/// The elements that `rank_sort` needs in `ranks`, where it also works.
Index rank_sort_work(Index count);

/// Sorts `count` values, none of them NaN, so that sorted[k] == values[order[k]] and
/// ranks[order[k]] == k.
void rank_sort(const double* values, Index count, double* sorted, std::uint32_t* order,
               std::uint32_t* ranks);

}  // namespace boxwin::detail::kernels
