#include "frame/centuries.hpp"

#include <chrono>
#include <utility>

#include "series/times.hpp"

namespace boxwin::detail {
namespace {

constexpr double kLastGuessedYear = 2069;

class Calendar {
 public:
  explicit Calendar(std::int64_t unit) : day_(kSecondsPerDay * kNanosecondsPerSecond / unit) {}

  [[nodiscard]] double year_of(std::int64_t tick) const {
    return 1970 + static_cast<double>(tick) / static_cast<double>(day_) / 365.2425;
  }

  /// The same day and hour so many centuries on, or nothing where ticks cannot hold that.
  [[nodiscard]] std::int64_t moved(std::int64_t tick, int centuries) const {
    using namespace std::chrono;
    if (std::abs(year_of(tick) + 100 * centuries - 1970) * 366 * day_ > 9e18)
      return Times::kMissing;
    const sys_days day{days(tick / day_ - (tick % day_ < 0 ? 1 : 0))};
    return tick + (sys_days(year_month_day(day) + years(100 * centuries)) - day).count() * day_;
  }

 private:
  std::int64_t day_;
};

int centuries_between(double from, double to) {
  return static_cast<int>(std::lround((to - from) / 100));
}

/// The years so far.
struct Years {
  /// The centuries that bring a year nearest to the one before. After a leap, as where the next
  /// series starts, it rather lies among those so far.
  [[nodiscard]] int centuries_for(double year) const {
    constexpr double kLeap = 20;
    const int nearest = centuries_between(year, latest);
    const int amid = centuries_between(year, (least + greatest) / 2);
    const bool leaps = std::abs(year + 100 * nearest - latest) > kLeap;
    const double other = year + 100 * amid;
    return leaps && least - 1 <= other && other <= greatest + 1 ? amid : nearest;
  }

  void add(double year) { *this = {year, std::min(least, year), std::max(greatest, year)}; }

  double latest;
  double least = latest;
  double greatest = latest;
};

}  // namespace

void settle_centuries(std::span<std::int64_t> ticks, std::int64_t unit,
                      const std::function<bool(Index)>& is_guessed) {
  const Calendar calendar(unit);
  std::int64_t least = INT64_MAX;
  std::int64_t greatest = INT64_MIN;
  for (const std::int64_t tick : ticks) {
    least = is_missing(tick) ? least : std::min(least, tick);
    greatest = std::max(greatest, tick);
  }
  if (calendar.year_of(greatest) - calendar.year_of(least) < 50) return;

  std::vector<int> centuries(ticks.size());
  std::optional<Years> years;
  bool is_anchored = false;
  const auto move_earlier_rows = [&](std::size_t row, int by) {
    for (int& count : std::span(centuries).first(row)) count += by;
  };
  for (std::size_t row = 0; row < ticks.size(); ++row) {
    if (is_missing(ticks[row])) continue;
    const double year = calendar.year_of(ticks[row]);
    if (!years) years = {year};
    if (is_guessed(row)) {
      centuries[row] = years->centuries_for(year);
    } else if (!std::exchange(is_anchored, true)) {
      move_earlier_rows(row, -years->centuries_for(year));
      years = {year};
    }
    years->add(year + 100 * centuries[row]);
  }
  if (years && !is_anchored)
    move_earlier_rows(ticks.size(),
                      static_cast<int>(std::floor((kLastGuessedYear - years->greatest) / 100)));
  for (std::size_t row = 0; row < ticks.size(); ++row) {
    if (centuries[row] != 0 && !is_missing(ticks[row]))
      ticks[row] = calendar.moved(ticks[row], centuries[row]);
  }
}

}  // namespace boxwin::detail
