// Where moving limits fall among ascending ticks.
#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/order/limits.cpp"
#include <hwy/foreach_target.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {
namespace {

/// The first position from `from` on whose tick is at least `limit`. It seldom lies far, and
/// counting the next few costs less than a branch that is hard to predict.
HWY_INLINE Index reach(std::span<const std::int64_t> ticks, Index from, std::int64_t limit) {
  constexpr Index kAtOnce = 8;
  const hn::CappedTag<std::int64_t, kAtOnce> d;
  if (HWY_LIKELY(from + kAtOnce < std::ssize(ticks))) {
    const std::int64_t* next = &ticks[from];
    for (Index i = 0; i < kAtOnce; i += hn::MaxLanes(d))
      from += hn::CountTrue(d, hn::Lt(hn::LoadU(d, next + i), hn::Set(d, limit)));
    if (HWY_LIKELY(next[kAtOnce] >= limit)) return from;
  }
  while (from < std::ssize(ticks) && ticks[from] < limit) ++from;
  return from;
}

void windows_of_ticks(std::span<const std::int64_t> ticks, Range positions, std::int64_t before,
                      std::int64_t after, Range* windows) {
  const auto search = [&](Index at) {
    return Range{std::lower_bound(ticks.begin(), ticks.end(), ticks[at] - before) - ticks.begin(),
                 std::upper_bound(ticks.begin(), ticks.end(), ticks[at] + after) - ticks.begin()};
  };
  const auto advance = [&](Range& window, Index at) HWY_ATTR {
    // A trailing window ends with its own sample, unless the next has the same time.
    const bool ends_here = after == 0 && at + 1 < std::ssize(ticks) && ticks[at + 1] > ticks[at];
    window = {reach(ticks, window.first, ticks[at] - before),
              ends_here ? at + 1 : reach(ticks, window.last, ticks[at] + after + 1)};
    windows[at - positions.first] = {window.first, std::max(window.first, window.last)};
  };
  // Each step waits for the one before, so several parts take turns.
  constexpr Index kParts = 4;
  const Index part = positions.size() / kParts;
  std::array<Range, kParts> latest;
  for (Index p = 0; p < kParts; ++p)
    latest[p] = p > 0 && part == 0 ? latest[0] : search(positions.first + p * part);
  for (Index at = positions.first; at < positions.first + part; ++at) {
#pragma GCC unroll 4
    for (Index p = 0; p < kParts; ++p) advance(latest[p], at + p * part);
  }
  for (Index at = positions.first + kParts * part; at < positions.last; ++at)
    advance(latest.back(), at);
}

}  // namespace
}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boxwin::detail::kernels {

HWY_EXPORT(windows_of_ticks);

void windows_of_ticks(std::span<const std::int64_t> ticks, Range positions, std::int64_t before,
                      std::int64_t after, Range* windows) {
  HWY_DYNAMIC_DISPATCH(windows_of_ticks)(ticks, positions, before, after, windows);
}

}  // namespace boxwin::detail::kernels
#endif
