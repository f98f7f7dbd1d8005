#include "series/spacing.hpp"

namespace boxwin::detail {
namespace {

template <typename Visit>
void for_each_step(const Times& times, const Visit& visit) {
  visit_times(times, [&](auto all) {
    const typename decltype(all)::value_type* previous = nullptr;
    for (const auto& time : all) {
      if (is_missing(time)) continue;
      if (previous != nullptr) visit(step_between(*previous, time));
      previous = &time;
    }
  });
}

bool are_working_days(const Times& times) {
  if (times.unit == 0) return false;
  const auto working_days_before = [&](std::int64_t tick) {
    const double seconds = static_cast<double>(tick) * static_cast<double>(times.unit) / 1e9;
    const double day = std::floor(seconds / kSecondsPerDay) + 3;  // 1970 began on a Thursday.
    const double week = std::floor(day / 7);
    return 5 * week + std::min(5.0, day - 7 * week);
  };
  return std::adjacent_find(times.ticks.begin(), times.ticks.end(), [&](auto from, auto to) {
           return std::abs(working_days_before(to) - working_days_before(from)) != 1;
         }) == times.ticks.end();
}

}  // namespace

Spacing::Spacing(const Times& times) {
  constexpr std::size_t kMostSampled = 4096;
  // Months differ from each other by less than this, as do days when the clocks change.
  constexpr double kEvenEnough = 0.11;
  unknown = visit_times(times, [](auto all) {
    return std::count_if(all.begin(), all.end(), [](auto time) { return is_missing(time); });
  });
  double least = kInfinity;
  double greatest = -kInfinity;
  std::vector<double> sizes;
  Index rises = 0;
  Index falls = 0;
  for_each_step(times, [&](double step) {
    least = std::min(least, step);
    greatest = std::max(greatest, step);
    rises += step > 0 ? 1 : 0;
    falls += step < 0 ? 1 : 0;
    repeats += step == 0 ? 1 : 0;
    if (step != 0 && sizes.size() < kMostSampled) sizes.push_back(std::abs(step));
  });
  is_even = unknown == 0 && (greatest - least < kEvenEnough * std::max(-least, greatest) ||
                             are_working_days(times));
  if (sizes.empty()) return;
  descends = falls > 2 * rises;
  steps_back = descends ? rises : falls;
  usual_step = upper_median(sizes);
  for_each_step(times, [&](double step) {
    const double forward = descends ? -step : step;
    uneven += forward > 0 && std::abs(forward - usual_step) > kEvenEnough * usual_step ? 1 : 0;
  });
}

}  // namespace boxwin::detail
