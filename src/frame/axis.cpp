#include "frame/axis.hpp"

#include <array>
#include <tuple>

#include "frame/cells/number.hpp"
#include "frame/cells/text.hpp"
#include "series/times.hpp"

namespace boxwin::detail {
namespace {

using Part = Axis::Part;

/// The parts of a time, as they are gathered from its columns.
struct Fields {
  /// Returns false if the cell is no such part.
  bool add(Part part, std::string_view cell) {
    double value = number_or_nan(cell, cell.find(',') == std::string_view::npos ? '.' : ',');
    if (std::isnan(value) && part == Part::month && drop_suffix(cell, {".", ""}))
      value = month_named(lower_case(cell));
    if (std::isnan(value) && part == Part::quarter && drop_prefix(cell, {"Q", "q"}))
      value = number_or_nan(cell, '.');
    if (!(0 <= value && value < 1e14) ||
        (value != std::floor(value) && part != Part::second && part != Part::hour))
      return false;
    const auto whole = static_cast<std::int64_t>(value);
    switch (part) {
      case Part::year:
        year = whole < 100 ? full_year(whole) : whole;
        break;
      case Part::month:
        month = whole;
        break;
      case Part::quarter:
        month = 3 * whole - 2;
        break;
      case Part::day:
        day = whole;
        break;
      case Part::day_of_year:
        return add_seconds(value - 1, kSecondsPerDay, 365) && whole > 0;
      case Part::hour:
        return add_seconds(value, 3600, 24);
      case Part::minute:
        return add_seconds(value, 60, 59);
      case Part::second:
        return value < 61 && add_seconds(std::min(value, 59 + kInLeapSecond / 1e9), 1, 60);
      case Part::clock_digits:
        return add_clock(whole);
      case Part::minute_digits:
        return add_clock(100 * whole);
      case Part::month_digits:
        return add_digits(100 * whole + 1);
      case Part::short_digits:
        return whole < 1'000'000 && add_digits(10000 * full_year(whole / 10000) + whole % 10000);
      default:
        return add_digits(whole);
    }
    return true;
  }

  std::int64_t full_year(std::int64_t digits) {
    has_short_year = true;
    return digits + (digits < 69 ? 2000 : 1900);
  }

  bool add_seconds(double count, double each, double most) {
    seconds += count * each;
    return count <= most;
  }

  bool add_clock(std::int64_t hhmmss) {
    const std::int64_t hours = hhmmss / 10000;
    return add_seconds(hours, 3600, 24) && add_seconds(hhmmss / 100 % 100, 60, 59) &&
           add_seconds(hhmmss % 100, 1, 59);
  }

  /// yyyymmdd, and as much of hhmmss as there is.
  bool add_digits(std::int64_t digits) {
    if (digits >= 100'000'000) {
      while (digits < 10'000'000'000'000) digits *= 100;
      if (!add_clock(digits % 1'000'000)) return false;
      digits /= 1'000'000;
    }
    std::tie(year, month, day) = std::tuple(digits / 10000, digits / 100 % 100, digits % 100);
    return 1500 <= year && year <= 2200;
  }

  /// 0 where the date is written out.
  std::int64_t year = 0;
  std::int64_t month = 1;
  std::int64_t day = 1;
  double seconds = 0.0;
  bool has_short_year = false;
};

}  // namespace

std::optional<Time> Axis::read_time(const Record& record, DateOrder order) const {
  if (parts[0] == Part::number) return parse_unix_time(record.content(columns[0]), unix_digits);
  if (parts[0] == Part::text && parts.size() == 1)
    return parse_time(record.content(columns[0]), order);
  Time time;
  Fields fields{.year = any_year};
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const std::string_view cell = record.content(columns[i]);
    if (parts[i] != Part::text) {
      if (!fields.add(parts[i], cell)) return std::nullopt;
      continue;
    }
    const std::optional<Time> written = parse_time(cell, order);
    if (!written) return std::nullopt;
    time.seconds += written->seconds;
    time.nanoseconds += written->nanoseconds;
    fields.has_short_year = fields.has_short_year || written->has_short_year;
    if (written->has_clock) time.zone = written->zone;
  }
  time.has_short_year = fields.has_short_year;
  if (fields.year > 0) {
    const auto narrow = [](std::int64_t part) {
      return static_cast<int>(std::min<std::int64_t>(part, 99999));
    };
    const std::optional<std::int64_t> day =
        seconds_at(narrow(fields.year), narrow(fields.month), narrow(fields.day));
    if (!day) return std::nullopt;
    time.seconds += *day;
  }
  time.seconds += static_cast<std::int64_t>(fields.seconds);
  time.nanoseconds += 1000 * std::llround(1e6 * (fields.seconds - std::floor(fields.seconds)));
  return time;
}

std::int64_t Axis::read_ticks(const Record& record, DateOrder order, std::int64_t unit) const {
  const std::optional<Time> time = read_time(record, order);
  return time ? time->ticks(unit) : Times::kMissing;
}

}  // namespace boxwin::detail
