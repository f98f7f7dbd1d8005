// Moving order statistics of small whole numbers, such as counts.
//
// Each sample becomes one of 16 levels, and one vector holds, for each level, how many of the
// window's samples lie at or below it. The answer is the first level at which they exceed the rank:
//
//   window         2 0 3 2 2          its median has rank 2
//   level          0 1 2 3
//   at or below    1 1 4 5            two levels do not exceed 2, so the median is 2
//
// The first and the last level take all that lies beyond them. That changes no answer between.
#include <array>

#include "kernels/order/methods.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/order/by_counting.cpp"
#include <hwy/foreach_target.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {
namespace {

constexpr Index kLevels = 16;
using Counts = hn::CappedTag<std::int16_t, kLevels>;
constexpr Index kCountLanes = hn::MaxLanes(Counts{});

/// From element kLevels - k on: what a sample of level k adds to each level's count.
constexpr auto kStep = [] {
  std::array<std::int16_t, 2 * kLevels> step{};
  std::fill(step.begin() + kLevels, step.end(), 1);
  return step;
}();

/// Writes kLevels - level for each sample. Returns false if one between the ends is not whole.
bool find_levels(const double* in, Index count, double lowest, std::int32_t* offsets) {
  auto fractions = hn::Zero(Doubles{});
  const auto convert = [=](auto d, Index i) HWY_ATTR {
    const hn::Rebind<std::int32_t, decltype(d)> d32;
    hwy::Prefetch(in + i + kPrefetchAhead);
    const auto sample = hn::Min(hn::Max(hn::LoadU(d, in + i), hn::Set(d, lowest)),
                                hn::Set(d, lowest + kLevels - 1));
    hn::StoreU(hn::DemoteTo(d32, hn::Sub(hn::Set(d, lowest + kLevels), sample)), d32, offsets + i);
    return hn::Abs(hn::Sub(sample, hn::Round(sample)));
  };
  Index i = 0;
  for (; i + kLanes <= count; i += kLanes) fractions = hn::Max(fractions, convert(Doubles{}, i));
  double total = sum_of_lanes(fractions);
  for (; i < count; ++i) total += hn::GetLane(convert(hn::CappedTag<double, 1>{}, i));
  return total == 0;
}

/// Returns false as soon as an answer lies on the first or the last level.
bool follow_rank(const std::int32_t* offsets, Index count, Index window, Index rank, double lowest,
                 double* out) {
  const Counts d;
  std::array<double, kLevels + 1> values;
  for (Index level = 0; level <= kLevels; ++level)
    values[level] = lowest + static_cast<double>(level);
  const auto step = [&](Index i, Index part) HWY_ATTR {
    return hn::LoadU(d, kStep.data() + offsets[i] + part * kCountLanes);
  };
  // The counts less rank + 1, so that their signs tell.
  hn::Vec<Counts> excess[kLevels / kCountLanes];
  for (Index part = 0; part < kLevels / kCountLanes; ++part) {
    excess[part] = hn::Set(d, static_cast<std::int16_t>(-1 - rank));
    for (Index i = 0; i + 1 < window; ++i) excess[part] = hn::Add(excess[part], step(i, part));
  }
#pragma GCC unroll 4
  for (Index i = 0; i < count; ++i) {
    std::size_t level = 0;
    for (Index part = 0; part < kLevels / kCountLanes; ++part) {
      const auto whole = hn::Add(excess[part], step(i + window - 1, part));
      level += hn::CountTrue(d, hn::Lt(whole, hn::Zero(d)));
      excess[part] = hn::Sub(whole, step(i, part));
    }
    if (level - 1 >= kLevels - 2) return false;
    out[i] = values[level];
  }
  return true;
}

bool order_by_counting(const double* in, Index count, Index window, RankRange wanted, double lowest,
                       double* rows, OrderScratch& scratch) {
  auto* offsets = reinterpret_cast<std::int32_t*>(scratch.indices.reserve(count + window));
  if (!find_levels(in, count + window - 1, lowest, offsets)) return false;
  for (Index row = 0; row < wanted.size; ++row) {
    if (!follow_rank(offsets, count, window, wanted.lowest + row, lowest, rows + row * count))
      return false;
  }
  return true;
}

}  // namespace
}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boxwin::detail::kernels {

HWY_EXPORT(order_by_counting);

bool order_by_counting(const double* in, Index count, Index window, RankRange wanted, double* rows,
                       OrderScratch& scratch) {
  using HWY_NAMESPACE::kLevels;
  // A few samples tell whether it is worth a try, and where the levels should lie.
  constexpr Index kSampled = 11;
  const Index samples = count + window - 1;
  std::array<double, kSampled> some{};
  for (Index i = 0; i < kSampled; ++i) {
    some[i] = in[(2 * i + 1) * samples / (2 * kSampled)];
    if (some[i] != std::floor(some[i])) return false;
  }
  std::sort(some.begin(), some.end());
  const double likely = some[wanted.lowest * kSampled / window];
  if (!(some[kSampled - 4] - some[3] <= kLevels / 2.0 && std::abs(likely) < 1e15)) return false;
  return HWY_DYNAMIC_DISPATCH(order_by_counting)(in, count, window, wanted, likely - kLevels / 2.0,
                                                 rows, scratch);
}

}  // namespace boxwin::detail::kernels
#endif
