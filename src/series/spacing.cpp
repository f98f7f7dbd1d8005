#include "series/spacing.hpp"
#include <array>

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

/// Whole days on at most six days of the week, of which few are left out. Days are counted from the
/// first time, so its zone does not matter.
bool are_working_days(const Times& times) {
  constexpr double kLongestBreak = 11;
  constexpr double kClockChange = 0.1;
  std::array<Index, 7> on_weekday = {1};
  double days = 0;
  for (std::size_t i = 1; i < times.ticks.size(); ++i) {
    const double step = std::abs(step_between(times.ticks[i - 1], times.ticks[i])) *
                        static_cast<double>(times.unit) / 1e9 / kSecondsPerDay;
    const double whole = std::round(step);
    if (whole < 1 || whole > kLongestBreak || std::abs(step - whole) > kClockChange) return false;
    days += whole;
    ++on_weekday.at(std::lround(days) % 7);
  }
  // An odd Saturday does not make the week longer.
  const Index most = *std::max_element(on_weekday.begin(), on_weekday.end());
  const auto worked = static_cast<double>(std::count_if(
      on_weekday.begin(), on_weekday.end(), [most](Index count) { return 5 * count >= most; }));
  // Under a week of days may be any days, so it must hold a whole weekend.
  return (worked == 5 || (days > 20 && worked == 6) || (worked == 4 && days == 5)) &&
         days * worked / 7 <= 1.1 * static_cast<double>(times.size()) + 1;
}

/// Most times rise by one step throughout, which is quick to see. Else 0.
template <typename Time>
double only_step(std::span<const Time> all) {
  if (all.size() < 2 || is_missing(all[0]) || !(all[0] < all[1])) return 0.0;
  const double step = step_between(all[0], all[1]);
  const auto differs = [step](Time from, Time to) { return step_between(from, to) != step; };
  return std::adjacent_find(all.begin(), all.end(), differs) == all.end() ? step : 0.0;
}

}  // namespace

Spacing::Spacing(const Times& times) {
  constexpr std::size_t kMostSampled = 4096;
  // A step this far from the usual one is nearer to a skipped or a doubled sample.
  constexpr double kEvenEnough = 0.5;
  constexpr double kClearShareOfSteps = 0.1;
  constexpr double kClearShareOfRange = 0.25;
  usual_step = visit_times(times, [](auto all) { return only_step(all); });
  if (usual_step > 0) return;
  const std::size_t stride = times.size() / kMostSampled | 1;
  std::vector<double> sizes;
  Index rises = 0;
  Index falls = 0;
  std::size_t until_next = 0;
  for_each_step(times, [&](double step) {
    rises += step > 0 ? 1 : 0;
    falls += step < 0 ? 1 : 0;
    repeats += step == 0 ? 1 : 0;
    if (step == 0 || until_next-- > 0) return;
    sizes.push_back(std::abs(step));
    until_next = stride - 1;
  });
  unknown = visit_times(times, [](auto all) {
    return std::count_if(all.begin(), all.end(), [](auto time) { return is_missing(time); });
  });
  is_even = unknown + repeats == 0;
  if (sizes.empty()) return;
  descends = falls > 2 * rises;
  steps_back = descends ? rises : falls;
  usual_step = upper_median(sizes);
  double range = 0.0;
  double in_uneven = 0.0;
  for_each_step(times, [&](double step) {
    const double forward = descends ? -step : step;
    const bool is_uneven =
        forward > 0 && std::abs(forward - usual_step) >= kEvenEnough * usual_step;
    uneven += is_uneven ? 1 : 0;
    in_uneven += is_uneven ? forward : 0.0;
    range += forward;
  });
  const bool runs_one_way = unknown + steps_back == 0;
  if (uneven > 0 && runs_one_way && are_working_days(times)) uneven = 0;
  is_even = unknown + flaws() == 0;
  calls_for_span = runs_one_way && uneven > 0 &&
                   (uneven > kClearShareOfSteps * static_cast<double>(rises + falls) ||
                    in_uneven > kClearShareOfRange * range);
}

}  // namespace boxwin::detail
