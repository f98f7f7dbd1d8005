#include "frame/roles.hpp"

#include <array>
#include <chrono>

#include "frame/cells/text.hpp"
#include "frame/find_axis.hpp"
#include "frame/sampled.hpp"
#include "series/keys.hpp"
#include "series/times.hpp"

namespace boxwin::detail {
namespace {

/// In fewer rows than this, a pattern may be chance.
constexpr int kTellingRows = 6;

bool is_identifier(const Frame& frame, std::size_t column, const Sampled& sampled) {
  if (!sampled.is_whole) return false;
  const std::string stem = stem_of(frame.columns[column]);
  if (names_identifier(frame.columns[column].name, stem)) return true;
  if (std::string_view word = stem;
      drop_suffix(word, {"_index", " index", "_number", " number", "#"}) &&
      is_one_of(word, {"step", "cycle", "cyc", "segment", "lap", "trial", "run"}))
    return true;
  // Long digits that keep their leading zeros are a name, where they mostly repeat.
  const std::string_view cell = frame.sample[0].content(column);
  return cell.size() > 4 && cell[0] == '0' && is_digit(cell[1]) &&
         4 * (sampled.rises + sampled.falls) < sampled.count;
}

bool is_counter(const std::string& stem, const Sampled& sampled) {
  const bool is_named =
      is_one_of(stem, {"record", "rec", "recnum", "no", "no.", "nr", "seq", "sequence", "line",
                       "obs", "counter", "rownames", "scan", "number"});
  if ((is_named || names_position(stem)) && sampled.is_whole && sampled.falls == 0 &&
      2 * sampled.rises >= sampled.count && sampled.greatest - sampled.least <= 2 * sampled.rises)
    return true;
  // With such a name, it may number stretches of rows.
  return sampled.count >= kTellingRows && sampled.is_whole && sampled.first >= 0 &&
         sampled.first <= 1 && sampled.falls == 0 &&
         (sampled.rises == sampled.count - 1 || is_named || stem == "index") &&
         sampled.greatest - sampled.least == sampled.rises;
}

/// Whether it holds one part of the time in every row, once `before` seconds are taken off.
bool repeats_the_time(const Sampled& sampled, std::span<const double> seconds, int before) {
  // A constant says too little, unless it is the year.
  std::array<bool, 6> may_be;
  may_be.fill(sampled.least < sampled.greatest);
  may_be[0] = sampled.least > 1500;
  for (std::size_t row = 0; row < seconds.size(); ++row) {
    if (std::isnan(seconds[row] + sampled.values[row]) || std::abs(seconds[row]) > 3e11) continue;
    using namespace std::chrono;
    const sys_seconds time{std::chrono::seconds(std::llround(seconds[row]) - before)};
    const sys_days day = floor<days>(time);
    const year_month_day date(day);
    const hh_mm_ss clock(time - day);
    const std::array<std::int64_t, 6> parts = {static_cast<int>(date.year()),
                                               static_cast<unsigned>(date.month()),
                                               static_cast<unsigned>(date.day()),
                                               (day - sys_days(date.year() / 1 / 1)).count() + 1,
                                               clock.hours().count(),
                                               clock.minutes().count()};
    for (std::size_t p = 0; p < parts.size(); ++p)
      may_be[p] = may_be[p] && sampled.values[row] == static_cast<double>(parts[p]);
  }
  return std::find(may_be.begin(), may_be.end(), true) != may_be.end();
}

bool is_part_of_date(const std::string& stem, const Sampled& sampled,
                     std::span<const double> seconds) {
  if (!sampled.is_whole_within(0, 2200)) return false;
  const bool is_named =
      part_named(stem) || is_one_of(stem, {"week", "weekday", "wday", "dow", "day_of_week",
                                           "dayofweek", "day_of_month", "mnth"});
  // "min" and "mm" may as well be a minimum and millimetres, and "hr" a heart rate.
  if (is_named && (stem.size() > 3 || is_one_of(stem, {"day", "doy", "dow", "yr"}))) return true;
  // A stamp may end its period, whose year and month are then those of the moment before.
  return sampled.count >= kTellingRows &&
         (repeats_the_time(sampled, seconds, 0) || repeats_the_time(sampled, seconds, 1));
}

/// Whether it moves with the time: by its name, or at the rate of some unit of time.
bool tells_time(const std::string& stem, const Sampled& sampled, std::span<const double> places,
                bool are_seconds) {
  if (names_time(stem) && sampled.runs_one_way(stem.size() > 1 ? 0.3 : 0.0) &&
      (stem.size() > 1 || sampled.steps_evenly()))
    return true;
  if (!are_seconds || sampled.count < kTellingRows || sampled.least == sampled.greatest)
    return false;
  constexpr double kDay = kSecondsPerDay;
  const bool is_large = sampled.least > 1500;
  for (const double unit : {1e-9, 1e-6, 1e-3, 1.0, 60.0, 3600.0, kDay, 365.2425 * kDay}) {
    double least = kInfinity;
    double greatest = -kInfinity;
    for (std::size_t row = 0; row < places.size(); ++row) {
      least = std::min(least, sampled.values[row] * unit - places[row]);
      greatest = std::max(greatest, sampled.values[row] * unit - places[row]);
    }
    // Months are not twelfths of a year.
    const double slack = unit > kDay ? 5 * kDay : 0.0;
    const double range = (sampled.greatest - sampled.least) * unit;
    if ((is_large || sampled.first == 0) && 2 * (sampled.rises + sampled.falls) >= sampled.count &&
        greatest - least < std::min(0.2 * range, slack + 0.002 * range))
      return true;
  }
  return false;
}

}  // namespace

std::string_view role_of(const Frame& frame, std::size_t column, const std::optional<Axis>& axis,
                         std::span<const double> places) {
  const Sampled sampled(frame, column);
  if (sampled.count == 0) return {};
  const std::string stem = stem_of(frame.columns[column]);
  const bool has_dates = axis && axis->kind == Axis::Kind::date;
  if (is_identifier(frame, column, sampled)) return "an identifier";
  if (has_dates && is_part_of_date(stem, sampled, places)) return "a part of the date";
  if (is_counter(stem, sampled) || sampled.counts_up()) return "a counter";
  if (axis && tells_time(stem, sampled, places, axis->has_ticks())) return "a time";
  if (axis && is_running_clock(frame.columns[column], sampled)) return "a time";
  return names_position(stem) && stem != "x" && stem != "n" && sampled.steps_evenly() ? "a counter"
                                                                                      : "";
}

}  // namespace boxwin::detail
