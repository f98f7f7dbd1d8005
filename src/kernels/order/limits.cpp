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

using Ticks = hn::CappedTag<std::int64_t, 4>;
constexpr Index kAtOnce = hn::MaxLanes(Ticks{});

/// For each of these rising limits, the first position from `from` on whose tick is not below it.
/// That seldom lies far, and counting the next few costs less than a branch that is hard to
/// predict. `from` moves to the last of them.
HWY_INLINE hn::Vec<Ticks> reach(std::span<const std::int64_t> ticks, Index& from,
                                hn::Vec<Ticks> limits, std::int64_t last_limit) {
  constexpr Index kCounted = 2 * kAtOnce + 4;
  const Ticks d;
  auto found = hn::Set(d, from);
  const auto count = [&](Index at) HWY_ATTR {
    found = hn::Sub(found, hn::VecFromMask(d, hn::Lt(hn::Set(d, ticks[at]), limits)));
  };
  Index next = from;
  if (HWY_LIKELY(next + kCounted <= std::ssize(ticks))) {
#pragma GCC unroll 12
    for (Index i = 0; i < kCounted; ++i) count(next + i);
    next += kCounted;
  }
  for (; HWY_UNLIKELY(next < std::ssize(ticks) && ticks[next] < last_limit); ++next) count(next);
  from = hn::GetLane(hn::Reverse(d, found));
  return found;
}

void windows_of_ticks(std::span<const std::int64_t> ticks, Range positions, std::int64_t before,
                      std::int64_t after, Range* windows) {
  const Ticks d;
  const auto one_on = hn::Iota(d, 1);
  const auto search = [&](Index at) {
    const Index first =
        std::lower_bound(ticks.begin(), ticks.end(), ticks[at] - before) - ticks.begin();
    const Index last =
        std::upper_bound(ticks.begin(), ticks.end(), ticks[at] + after) - ticks.begin();
    windows[at - positions.first] = {first, std::max(first, last)};
    return Range{first, last};
  };
  const auto advance = [&](Range& latest, Index at) HWY_ATTR {
    const auto own = hn::LoadU(d, &ticks[at]);
    const std::int64_t last_own = ticks[at + kAtOnce - 1];
    const auto firsts =
        reach(ticks, latest.first, hn::Sub(own, hn::Set(d, before)), last_own - before);
    // A trailing window ends with its own sample, unless the next has the same time.
    const bool end_here = after == 0 && at + kAtOnce < std::ssize(ticks) &&
                          hn::AllTrue(d, hn::Lt(own, hn::LoadU(d, &ticks[at + 1])));
    if (end_here) latest.last = at + kAtOnce;
    const auto lasts = end_here ? hn::Add(hn::Set(d, at), one_on)
                                : reach(ticks, latest.last, hn::Add(own, hn::Set(d, after + 1)),
                                        last_own + after + 1);
    hn::StoreInterleaved2(firsts, hn::Max(firsts, lasts), d,
                          reinterpret_cast<std::int64_t*>(windows + (at - positions.first)));
  };
  // Each step waits for the one before, so two halves take turns.
  const Index half = positions.size() / (2 * kAtOnce) * kAtOnce;
  if (half > 0) {
    Range early = search(positions.first);
    Range late = search(positions.first + half);
    for (Index at = positions.first; at < positions.first + half; at += kAtOnce) {
      advance(early, at);
      advance(late, at + half);
    }
  }
  for (Index at = positions.first + 2 * half; at < positions.last; ++at) search(at);
}

bool ticks_ascend(std::span<const std::int64_t> ticks) {
  const Ticks d;
  Index i = 0;
  for (; i + 2 * kAtOnce < std::ssize(ticks); i += 2 * kAtOnce) {
    const std::int64_t* at = ticks.data() + i;
    hwy::Prefetch(at + kPrefetchAhead);
    const auto falls = hn::Or(hn::Gt(hn::LoadU(d, at), hn::LoadU(d, at + 1)),
                              hn::Gt(hn::LoadU(d, at + kAtOnce), hn::LoadU(d, at + kAtOnce + 1)));
    if (!hn::AllFalse(d, falls)) return false;
  }
  return std::is_sorted(ticks.begin() + i, ticks.end());
}

}  // namespace
}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boxwin::detail::kernels {

HWY_EXPORT(ticks_ascend);
HWY_EXPORT(windows_of_ticks);

bool ticks_ascend(std::span<const std::int64_t> ticks) {
  return HWY_DYNAMIC_DISPATCH(ticks_ascend)(ticks);
}

void windows_of_ticks(std::span<const std::int64_t> ticks, Range positions, std::int64_t before,
                      std::int64_t after, Range* windows) {
  HWY_DYNAMIC_DISPATCH(windows_of_ticks)(ticks, positions, before, after, windows);
}

}  // namespace boxwin::detail::kernels
#endif
