#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "series/times.hpp"

namespace boxwin::detail {

enum class DateOrder { day_first, month_first, year_first };

struct Time {
  /// In a unit of 1 or 1000 nanoseconds, or Times::kMissing if that cannot hold it.
  [[nodiscard]] std::int64_t ticks(std::int64_t unit) const;

  /// Since 1970, in UTC if the cell names a zone; since midnight if it has no date.
  std::int64_t seconds = 0;
  std::int64_t nanoseconds = 0;
  bool has_date = true;
  bool has_clock = false;
  /// Whether its century is a guess.
  bool has_short_year = false;
  /// Whether a day and a clock say all of it: it is no month, interval or time in another zone.
  bool is_plain = true;
  /// The zone's name in lower case, if one stands there without an offset. Zeros fill it.
  std::array<char, 6> zone{};
  /// How many seconds its clock is ahead of UTC.
  std::int32_t offset = 0;
};

/// A leap second stands at the very end of the second before it, and so keeps its place.
inline constexpr std::int64_t kInLeapSecond = 999'999'000;

/// A date, a time of day or both, in the common spellings. `order` settles 01/02/2024.
/// A bare number is never a time.
std::optional<Time> parse_time(std::string_view cell, DateOrder order);

/// Whether a cell would be a date and a time, if a day had more hours.
bool has_impossible_hour(std::string_view cell, DateOrder order);

/// The number, from 1, of a month's name in lower case, or 0. It may be short or long, and English,
/// German, French, Spanish, Italian, Dutch or Portuguese.
int month_named(const std::string& word);

/// The start of a day, if the calendar has it.
std::optional<std::int64_t> seconds_at(int year, int month, int day);

/// A count of seconds since 1970, or of units of `10^-digits` seconds, with all its decimals.
std::optional<Time> parse_unix_time(std::string_view cell, int digits);

}  // namespace boxwin::detail
