#include "frame/cells/time.hpp"

#include <array>
#include <charconv>
#include <chrono>
#include <string>

#include "frame/cells/number.hpp"
#include "frame/cells/text.hpp"
#include "frame/cells/zones.hpp"

namespace boxwin::detail {
namespace {

/// A run of digits.
struct Field {
  int value = 0;
  int digits = 0;
};

Field take_field(std::string_view& text) {
  constexpr int kMostDigits = 9;
  Field field;
  for (; !text.empty() && is_digit(text[0]) && field.digits < kMostDigits; text.remove_prefix(1)) {
    field = {10 * field.value + text[0] - '0', field.digits + 1};
  }
  return field;
}

/// The digits after a decimal mark, in units of `10^-places`.
std::int64_t take_fraction(std::string_view& text, int places) {
  std::int64_t fraction = 0;
  for (; !text.empty() && is_digit(text[0]); text.remove_prefix(1)) {
    if (places-- > 0) fraction = 10 * fraction + text[0] - '0';
  }
  while (places-- > 0) fraction *= 10;
  return fraction;
}

bool take(std::string_view& text, char wanted) {
  if (!text.starts_with(wanted)) return false;
  text.remove_prefix(1);
  return true;
}

std::string take_word(std::string_view& text) {
  const std::size_t length = std::find_if_not(text.begin(), text.end(), is_letter) - text.begin();
  std::string word = lower_case(text.substr(0, length));
  text.remove_prefix(length);
  return word;
}

bool is_filler(const std::string& word) {
  constexpr std::string_view kWeekdays =
      " monday tuesday wednesday thursday friday saturday sunday";
  return is_one_of(word, {"t", "z", "st", "nd", "rd", "th", "at", "of", "de", "年", "月", "日"}) ||
         (word.size() >= 3 && kWeekdays.find(' ' + word) != std::string_view::npos);
}

/// A time of day, or the hours of a stopwatch.
struct Clock {
  /// After the hour and its colon.
  bool take_written(std::string_view& text, int hour) {
    const Field minute = take_field(text);
    const bool has_seconds = take(text, ':');
    const Field second = has_seconds ? take_field(text) : Field{0, 2};
    return minute.digits == 2 && second.digits == 2 &&
           take_rest(text, {hour, minute.value, second.value}, has_seconds ? 1 : 60);
  }

  /// After hh, hhmm or hhmmss.
  bool take_compact(std::string_view& text, Field field) {
    const int unit = field.digits == 6 ? 1 : 60 * (field.digits == 4 ? 1 : 60);
    for (; field.digits < 6; field.digits += 2) field.value *= 100;
    return field.digits == 6 &&
           take_rest(text, {field.value / 10000, field.value / 100 % 100, field.value % 100}, unit);
  }

  /// As it is written, and what the zone adds to make that UTC.
  std::int64_t seconds = 0;
  std::int64_t nanoseconds = 0;
  std::int64_t shift = 0;
  decltype(Time::zone) zone{};

 private:
  /// Decimals are those of the last part that is written, which has `unit` seconds.
  bool take_rest(std::string_view& text, std::array<std::int64_t, 3> parts, int unit) {
    const auto [hour, minute, second] = parts;
    if (minute > 59 || second > 60) return false;
    if (text.size() > 1 && (text[0] == '.' || text[0] == ',') && is_digit(text[1])) {
      text.remove_prefix(1);
      nanoseconds = unit * take_fraction(text, 9);
    }
    seconds = 3600 * hour + 60 * minute + std::min<std::int64_t>(second, 59) +
              nanoseconds / kNanosecondsPerSecond;
    nanoseconds = second == 60 ? kInLeapSecond : nanoseconds % kNanosecondsPerSecond;
    return take_ending(text, hour);
  }

  /// AM or PM, and a zone. An offset outranks a name.
  bool take_ending(std::string_view& text, std::int64_t hour) {
    std::optional<int> offset;
    for (std::string_view rest = text; !text.empty(); text = rest) {
      take(rest, ' ');
      if (rest.starts_with('+') || rest.starts_with('-')) {
        if (offset = take_offset(rest); !offset) return false;
      } else if (const std::string word = take_word(rest); word == "am" || word == "pm") {
        seconds += 3600 * (hour % 12 - hour + (word == "pm" ? 12 : 0));
      } else if (may_name_zone(word)) {
        word.copy(zone.data(), zone.size() - 1);
      } else {
        break;
      }
    }
    if (offset) zone = {};
    shift = std::int64_t{-60} * (zone[0] != 0 ? offset_of_zone(zone.data()) : offset).value_or(0);
    return true;
  }

  static bool may_name_zone(const std::string& word) {
    return offset_of_zone(word) || (3 <= word.size() && word.size() <= 5 && word.back() == 't' &&
                                    month_named(word) == 0 && !is_filler(word));
  }

  /// In minutes.
  static std::optional<int> take_offset(std::string_view& text) {
    const int sign = text[0] == '+' ? 1 : -1;
    text.remove_prefix(1);
    const Field field = take_field(text);
    if (field.digits == 0 || field.digits > 4) return std::nullopt;
    if (field.digits > 2) return sign * (field.value / 100 * 60 + field.value % 100);
    return sign * (field.value * 60 + (take(text, ':') ? take_field(text).value : 0) % 60);
  }
};

/// The parts of a cell, before it is known which is the day.
struct Parts {
  bool scan(std::string_view text);
  bool take_number(std::string_view& text);
  bool add_word(const std::string& word);
  [[nodiscard]] std::optional<std::int64_t> date(DateOrder order) const;
  [[nodiscard]] std::optional<std::int64_t> date_of_two() const;
  [[nodiscard]] std::optional<std::int64_t> day_of_week(int day) const;
  [[nodiscard]] std::optional<Time> time(DateOrder order) const;

  std::array<Field, 3> fields{};
  int count = 0;
  int month = 0;
  /// 'm', 'q' or 'w' as in 1995M01, 2020-Q1 and 2020-W05.
  char period = 0;
  /// What stands between the first two fields.
  char punctuation = 0;
  /// Whether ISO 8601's T has just been read.
  bool expects_clock = false;
  std::optional<Clock> clock;
};

bool Parts::add_word(const std::string& word) {
  if (is_one_of(word, {"m", "q", "w"}) && period == 0) {
    period = word[0];
    return true;
  }
  expects_clock = word == "t" && count > 0;
  if (is_filler(word)) return true;
  if (month != 0) return false;
  month = month_named(word);
  return month != 0;
}

bool Parts::take_number(std::string_view& text) {
  const Field field = take_field(text);
  // After a compact date a colon only stands before the clock: 20240131:1200.
  if (!clock && take(text, ':') && field.digits != 8)
    return clock.emplace().take_written(text, field.value);
  // 20240131T12, and 20240131 1200.
  const bool is_compact = count == 1 && fields[0].digits == 8 && field.digits > 2;
  if (!clock && (expects_clock || is_compact)) return clock.emplace().take_compact(text, field);
  if (count == 3) return false;
  fields[count++] = field;
  return true;
}

bool Parts::scan(std::string_view text) {
  while (!text.empty()) {
    if (is_digit(text[0])) {
      if (!take_number(text)) return false;
    } else if (is_letter(text[0])) {
      if (!add_word(take_word(text))) return false;
    } else if (text[0] == '-' || text[0] == ' ' || text[0] == '_' || text[0] == '/' ||
               text[0] == '.' || text[0] == ',') {
      if (count == 1 && punctuation == 0) punctuation = text[0];
      text.remove_prefix(1);
    } else {
      return false;
    }
  }
  return true;
}

/// Two-digit years turn at 69, as in POSIX.
int year_of(Field field) {
  if (field.digits == 4) return field.value;
  return field.digits == 2 ? field.value + (field.value < 69 ? 2000 : 1900) : -1;
}

/// 2024-W05-1. ISO week 1 is the one with 4 January.
std::optional<std::int64_t> Parts::day_of_week(int day) const {
  using namespace std::chrono;
  const bool year_leads = fields[0].digits == 4;
  const Field year = fields[year_leads ? 0 : 1];
  const Field other = fields[year_leads ? 1 : 0];
  const int week = other.digits == 3 ? other.value / 10 : other.value;
  if (other.digits == 3) day = other.value % 10;
  if (year.digits != 4 || week > 53 || day < 1 || day > 7) return std::nullopt;
  const sys_days fourth = std::chrono::year(year.value) / January / 4;
  const sys_days monday = fourth - (weekday(fourth) - Monday) + weeks(week - 1);
  return kSecondsPerDay * (monday.time_since_epoch().count() + day - 1);
}

/// 2024-031.
std::optional<std::int64_t> day_of_year(int year, int day) {
  const std::optional<std::int64_t> start = seconds_at(year, 1, 1);
  if (!start || day < 1 || day > (std::chrono::year(year).is_leap() ? 366 : 365))
    return std::nullopt;
  return *start + kSecondsPerDay * (day - 1);
}

std::optional<std::int64_t> Parts::date_of_two() const {
  const bool year_leads = fields[0].digits == 4;
  const Field year = fields[year_leads ? 0 : 1];
  const Field other = fields[year_leads ? 1 : 0];
  if (other.digits == 3 && year_leads && punctuation == '-' && period == 0 && month == 0)
    return day_of_year(year.value, other.value);
  if (other.digits > 2) return std::nullopt;
  if (month != 0) return seconds_at(year_of(year), month, other.value);
  if (year.digits != 4) return std::nullopt;
  if (period == 'q') return seconds_at(year.value, 3 * other.value - 2, 1);
  return period == 'm' || punctuation == '-' || punctuation == '/'
             ? seconds_at(year.value, other.value, 1)
             : std::nullopt;
}

std::optional<std::int64_t> Parts::date(DateOrder order) const {
  const auto [a, b, c] = fields;
  if (count == 1 && month != 0) return seconds_at(year_of(a), month, 1);
  if (count == 1 && a.digits == 8 && clock)
    return seconds_at(a.value / 10000, a.value / 100 % 100, a.value % 100);
  if (count == 1 && a.digits == 7 && clock) return day_of_year(a.value / 1000, a.value % 1000);
  if (period == 'w' && count > 1 && month == 0) return day_of_week(count == 3 ? c.value : 1);
  if (count == 2) return date_of_two();
  if (count != 3 || month != 0 || period != 0 || punctuation == ' ' || punctuation == ',' ||
      b.digits > 2)
    return std::nullopt;
  if (a.digits == 4) return seconds_at(a.value, b.value, c.value);
  if (order == DateOrder::year_first)
    return c.digits > 2 ? std::nullopt : seconds_at(year_of(a), b.value, c.value);
  return order == DateOrder::day_first ? seconds_at(year_of(c), b.value, a.value)
                                       : seconds_at(year_of(c), a.value, b.value);
}

std::optional<Time> Parts::time(DateOrder order) const {
  const Clock of_day = clock.value_or(Clock{});
  const bool has_date = count > 0 || month != 0 || !clock;
  const std::optional<std::int64_t> day = has_date ? date(order) : 0;
  if (!day) return std::nullopt;
  const auto is_short = [](Field field) { return field.digits < 4; };
  return Time{
      .seconds = *day + of_day.seconds + of_day.shift,
      .nanoseconds = of_day.nanoseconds,
      .has_date = has_date,
      .has_clock = clock.has_value(),
      .has_short_year = has_date && std::all_of(fields.begin(), fields.end(), is_short),
      .is_plain = of_day.shift == 0 && period == 0 && (clock || count + (month != 0 ? 1 : 0) == 3),
      .zone = of_day.zone,
      .offset = static_cast<std::int32_t>(-of_day.shift)};
}

bool is_past_midnight(const Parts& parts) {
  return parts.count > 0 && parts.clock && parts.clock->seconds > kSecondsPerDay;
}

std::optional<Time> parse_instant(std::string_view cell, DateOrder order) {
  constexpr std::size_t kLongest = 64;
  Parts parts;
  if (cell.size() > kLongest || !parts.scan(cell) || is_past_midnight(parts)) return std::nullopt;
  return parts.time(order);
}

/// The start of a/b or a - b, where b is a time or a duration such as PT1H.
std::optional<Time> parse_interval(std::string_view cell, DateOrder order) {
  constexpr std::size_t kLongest = 128;
  if (cell.size() > kLongest) return std::nullopt;
  for (std::size_t at = 4; at + 3 < cell.size(); ++at) {
    std::string_view end = cell.substr(at);
    if (!drop_prefix(end, {"/", " - ", "--", "-", " – ", "–", " to "})) continue;
    std::optional<Time> start = parse_instant(cell.substr(0, at), order);
    if (!start || !(end.starts_with('P') || parse_instant(end, order))) continue;
    start->is_plain = false;
    return start;
  }
  return std::nullopt;
}

/// A shortcut for "2024-01-31 12:00:00", with which most long files start each row.
std::optional<std::int64_t> iso_seconds(std::string_view cell) {
  if (cell.size() == 20 && cell.back() == 'Z') cell.remove_suffix(1);
  if (cell.size() != 19 || cell[4] != '-' || cell[7] != '-' ||
      (cell[10] != ' ' && cell[10] != 'T') || cell[13] != ':' || cell[16] != ':')
    return std::nullopt;
  constexpr std::size_t kPairsAt[] = {0, 2, 5, 8, 11, 14, 17};
  std::array<int, std::size(kPairsAt)> pairs;
  bool all_digits = true;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const unsigned tens = cell[kPairsAt[i]] - '0';
    const unsigned ones = cell[kPairsAt[i] + 1] - '0';
    all_digits = all_digits && std::max(tens, ones) <= 9;
    pairs[i] = static_cast<int>(10 * tens + ones);
  }
  const auto [century, year, month, day, hour, minute, second] = pairs;
  if (!all_digits || hour > 23 || minute > 59 || second > 59) return std::nullopt;
  // Most rows have the day of the one before.
  thread_local int known_day = -1;
  thread_local std::int64_t known_start = 0;
  if (const int digits = ((100 * century + year) * 100 + month) * 100 + day; digits != known_day) {
    const auto start = seconds_at(100 * century + year, month, day);
    if (!start) return std::nullopt;
    known_day = digits;
    known_start = *start;
  }
  return known_start + (3600 * hour + 60 * minute + second);
}

}  // namespace

int month_named(const std::string& word) {
  constexpr std::array<std::string_view, 12> kNames = {
      " january januar jänner janvier enero gennaio januari janeiro",
      " february februar février febrero febbraio februari fevereiro",
      " march märz mrz mars marzo maart mrt março",
      " april avril abril aprile",
      " may mai mayo maggio mei maio",
      " june juni juin junio giugno junho",
      " july juli juillet julio luglio julho",
      " august août agosto augustus",
      " september septembre septiembre settembre setembro",
      " october oktober octobre octubre ottobre outubro",
      " november novembre noviembre novembro",
      " december dezember décembre diciembre dicembre dezembro"};
  for (int month = 0; month < 12 && word.size() >= 3; ++month) {
    if (kNames[month].find(' ' + word) != std::string_view::npos) return month + 1;
  }
  return 0;
}

std::optional<std::int64_t> seconds_at(int year, int month, int day) {
  if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31)
    return std::nullopt;
  const std::chrono::year_month_day date = std::chrono::year(year) / month / day;
  if (!date.ok()) return std::nullopt;
  return kSecondsPerDay * std::chrono::sys_days(date).time_since_epoch().count();
}

std::optional<Time> parse_time(std::string_view cell, DateOrder order) {
  if (const auto seconds = iso_seconds(cell)) return Time{*seconds, 0, true, true};
  // A zone in brackets adds nothing to its offset.
  if (cell.ends_with(']')) cell = trim(cell.substr(0, cell.find('[')));
  // Without a date, 10:00-11:00 is an hour and not a zone.
  const bool is_two_clocks = cell.size() == 11 && cell[2] == ':' && cell[5] == '-';
  const std::optional<Time> instant = is_two_clocks ? std::nullopt : parse_instant(cell, order);
  return instant ? instant : parse_interval(cell, order);
}

bool has_impossible_hour(std::string_view cell, DateOrder order) {
  Parts parts;
  return parts.scan(cell) && is_past_midnight(parts) && parts.date(order);
}

std::optional<Time> parse_unix_time(std::string_view cell, int digits) {
  std::int64_t per_second = 1;
  for (int i = 0; i < digits; ++i) per_second *= 10;
  const std::int64_t unit = kNanosecondsPerSecond / per_second;
  std::int64_t count = 0;
  const auto [stop, error] = std::from_chars(cell.data(), cell.data() + cell.size(), count);
  std::string_view rest = cell.substr(stop - cell.data());
  const std::int64_t fraction = drop_prefix(rest, {".", ","}) ? take_fraction(rest, 9 - digits) : 0;
  if (error == std::errc() && rest.empty() && count >= 0)
    return Time{count / per_second, count % per_second * unit + fraction, true, true};
  // Only a spelling such as 1.7e9 is rounded.
  const double seconds =
      parse_number(cell, '.').value_or(parse_number(cell, ',').value_or(kNaN)) / per_second;
  if (!(std::abs(seconds) < 1e12)) return std::nullopt;
  return Time{std::llround(std::floor(seconds)),
              std::llround(1e9 * (seconds - std::floor(seconds))), true, true};
}

std::int64_t Time::ticks(std::int64_t unit) const {
  const bool is_fine = unit == 1;
  if (std::abs(seconds) > (is_fine ? 9'223'372'000 : 9'223'372'000'000)) return Times::kMissing;
  return is_fine ? seconds * kNanosecondsPerSecond + nanoseconds
                 : seconds * 1'000'000 + nanoseconds / 1000;
}

}  // namespace boxwin::detail
