#pragma once

#include <cstdint>
#include <span>

#include "base/numbers.hpp"

namespace boxwin::detail {

inline constexpr std::int64_t kNanosecondsPerSecond = 1'000'000'000;
inline constexpr std::int64_t kSecondsPerDay = 86400;

/// Where each sample lies along its axis: whole `ticks`, or else real `values`.
struct Times {
  /// The tick of a sample without a time, as in NumPy. Among `values` it is NaN.
  static constexpr std::int64_t kMissing = std::numeric_limits<std::int64_t>::min();

  std::span<const std::int64_t> ticks{};
  /// The nanoseconds in a tick, or 0 if ticks are plain numbers.
  std::int64_t unit = 0;
  std::span<const double> values{};
};

inline bool is_missing(std::int64_t tick) { return tick == Times::kMissing; }
inline bool is_missing(double value) { return std::isnan(value); }

/// Calls `use` with the ticks or the values, whichever there are.
template <typename Use>
auto visit_times(const Times& times, const Use& use) {
  return times.ticks.empty() ? use(times.values) : use(times.ticks);
}

/// to - from, which is exact before it is rounded, and cannot overflow.
inline double step_between(std::int64_t from, std::int64_t to) {
  const auto distance = [](std::uint64_t low, std::uint64_t high) {
    return static_cast<double>(high - low);
  };
  return from <= to ? distance(from, to) : -distance(to, from);
}
inline double step_between(double from, double to) { return to - from; }

}  // namespace boxwin::detail
