// Which method serves which window. The crossovers were measured with bench/kernels.cpp.
#include "kernels/order/methods.hpp"

namespace boxwin::detail::kernels {
namespace {

/// With fewer blocks than lanes, a long window is better ranked.
bool is_worth_merging(Index count, Index window) {
  return window < 64 || (window <= kLongestMerged && count >= 6 * window);
}

}  // namespace

void order_statistics(const double* in, Index count, Index window, Band band, double* rows,
                      OrderScratch& scratch) {
  if (window <= kLongestNetwork) {
    order_by_network(in, count, window, band, rows);
  } else if (is_worth_merging(count, window)) {
    order_by_merging(in, count, window, band, rows, scratch);
  } else {
    order_by_ranks(in, count, window, band, rows, scratch);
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
