// Which method serves which window. The crossovers were measured with bench/kernels.cpp.
#include <stdexcept>

#include "kernels/order/methods.hpp"

namespace boxwin::detail::kernels {
namespace {

/// With fewer blocks than lanes, a long window is better ranked.
bool is_worth_merging(Index count, Index window) {
  return window < 64 || (window <= kLongestMerged && count >= 6 * window);
}

/// A running total or a countdown is sorted already. Returns false for any other input.
bool order_if_monotone(const double* in, Index count, Index window, RankRange wanted,
                       double* rows) {
  const double* end = in + count + window - 1;
  const bool rises = in[0] <= end[-1];
  if (!(rises ? std::is_sorted(in, end) : std::is_sorted(in, end, std::greater()))) return false;
  for (Index row = 0; row < wanted.size; ++row) {
    const Index rank = wanted.lowest + row;
    std::copy_n(in + (rises ? rank : window - 1 - rank), count, rows + row * count);
  }
  return true;
}

/// Each rank costs counting a pass of its own.
bool is_worth_counting(Index window, RankRange wanted) {
  return window <= kLongestCounted && wanted.size <= (window < 64 ? 1 : 4);
}

}  // namespace

void order_statistics(const double* in, Index count, Index window, RankRange wanted, double* rows,
                      OrderScratch& scratch) {
  if (window <= kLongestNetwork) {
    order_by_network(in, count, window, wanted, rows);
  } else if (order_if_monotone(in, count, window, wanted, rows) ||
             (is_worth_counting(window, wanted) &&
              order_by_counting(in, count, window, wanted, rows, scratch))) {
    return;
  } else if (is_worth_merging(count, window)) {
    order_by_merging(in, count, window, wanted, rows, scratch);
  } else if (count + window > std::numeric_limits<std::int32_t>::max()) {
    throw std::length_error("window is too long: ranks have 31 bits");
  } else if (window <= kLongestMerged || scratch.tiles_until_sieve-- > 0) {
    order_by_ranks(in, count, window, wanted, rows, scratch);
  } else {
    // On a steep trend or a few levels the sieve lets most samples through, and only costs time.
    constexpr Index kTilesBetweenTries = 12;
    const Index sorted = order_by_sieve(in, count, window, wanted, rows, scratch);
    scratch.tiles_until_sieve = 4 * sorted > 3 * (count + window) ? kTilesBetweenTries : 0;
  }
}

Index order_tile(Index window, bool rounds_to_floats) {
  constexpr Index kFitsFirstCache = 1024;
  if (window <= kLongestNetwork) return kFitsFirstCache;
  // Each lane sorts one block more than it answers for.
  constexpr Index kBlocksInLane = 4;
  if (window <= kLongestMerged)
    return round_up(kFitsFirstCache,
                    (rounds_to_floats ? 2 : 1) * kMostLanes * kBlocksInLane * (window + 1));
  // A longer tile sorts fewer samples twice; a shorter one stays in cache.
  constexpr Index kFitsSecondCache = 1 << 16;
  return std::max(2 * window, std::min(4 * window, kFitsSecondCache));
}

}  // namespace boxwin::detail::kernels
