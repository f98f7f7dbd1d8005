#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "base/numbers.hpp"
#include "boxwin/options.hpp"
#include "kernels/kernels.hpp"

namespace boxwin::detail {

inline constexpr std::int64_t kNanosecondsPerSecond = 1'000'000'000;
inline constexpr std::int64_t kSecondsPerDay = 86400;

inline bool is_missing(std::int64_t tick) { return tick == Times::kMissing; }
inline bool is_missing(double value) { return std::isnan(value); }

/// 1 for plain numbers.
inline double seconds_per_tick(const Times& times) {
  return times.unit == 0 ? 1.0 : static_cast<double>(times.unit) / kNanosecondsPerSecond;
}

/// Calls `use` with the ticks or the values, whichever there are.
template <typename Use>
auto visit_times(const Times& times, const Use& use) {
  return times.ticks.empty() ? use(times.values) : use(times.ticks);
}

inline Times times_of(std::span<const std::int64_t> ticks, std::int64_t unit) {
  return {ticks, unit};
}
inline Times times_of(std::span<const double> values, std::int64_t /*unit*/) {
  return {.values = values};
}

/// Whether none is missing, and none comes before its predecessor.
inline bool is_ascending(const Times& times) {
  if (!times.ticks.empty())
    return !is_missing(times.ticks[0]) && kernels::ticks_ascend(times.ticks);
  const std::span all = times.values;
  const auto steps_back = [](double from, double to) { return !(from <= to); };
  return all.empty() || (!is_missing(all[0]) &&
                         std::adjacent_find(all.begin(), all.end(), steps_back) == all.end());
}

/// to - from, which is exact before it is rounded, and cannot overflow.
inline double step_between(std::int64_t from, std::int64_t to) {
  // Signed numbers convert faster.
  if ((from < 0) == (to < 0)) return static_cast<double>(to - from);
  const auto distance = [](std::uint64_t low, std::uint64_t high) {
    return static_cast<double>(high - low);
  };
  return from <= to ? distance(from, to) : -distance(to, from);
}
inline double step_between(double from, double to) { return to - from; }

}  // namespace boxwin::detail
