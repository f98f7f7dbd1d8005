#include "series/months.hpp"

#include <chrono>

namespace boxwin::detail {
namespace {

std::int64_t divide_down(std::int64_t a, std::int64_t b) { return a / b - (a % b < 0 ? 1 : 0); }

/// At a second of UTC, or of the clock itself.
std::int64_t offset_at(std::span<const Times::Shift> shifts, std::int64_t second, bool is_local) {
  const auto next =
      std::partition_point(shifts.begin(), shifts.end(), [=](const Times::Shift& shift) {
        return shift.since + (is_local ? shift.offset : 0) <= second;
      });
  return shifts.empty() ? 0 : next[next == shifts.begin() ? 0 : -1].offset;
}

}  // namespace

std::int64_t add_months(std::int64_t tick, std::int64_t months, const Times& times) {
  using namespace std::chrono;
  const bool is_fine = times.unit < kNanosecondsPerSecond;
  const std::int64_t ratio =
      is_fine ? kNanosecondsPerSecond / times.unit : times.unit / kNanosecondsPerSecond;
  // Beyond the calendar's 30,000 years, all stays where it is.
  constexpr double kFarthest = 9e11;
  if (std::abs(static_cast<double>(tick)) * static_cast<double>(times.unit) > 1e9 * kFarthest)
    return tick;
  const std::int64_t second = is_fine ? divide_down(tick, ratio) : tick * ratio;
  const std::int64_t local = second + offset_at(times.shifts, second, false);
  const sys_days day{days(divide_down(local, kSecondsPerDay))};
  year_month_day date = year_month_day(day) + std::chrono::months(months);
  if (!date.ok()) date = date.year() / date.month() / last;
  const std::int64_t moved = local + (sys_days(date) - day).count() * kSecondsPerDay;
  const std::int64_t apart = moved - offset_at(times.shifts, moved, true) - second;
  const std::int64_t by = is_fine ? apart * ratio : divide_down(apart, ratio);
  return by < 0 ? std::max(tick, INT64_MIN + 2 - by) + by : std::min(tick, INT64_MAX - 1 - by) + by;
}

}  // namespace boxwin::detail
