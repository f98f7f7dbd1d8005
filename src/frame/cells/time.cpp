#include "frame/cells/time.hpp"

#include <array>
#include <charconv>
#include <chrono>
#include <string>

#include "frame/cells/number.hpp"
#include "frame/cells/text.hpp"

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

/// What follows a clock: AM or PM, and a zone. Returns the seconds that they add.
std::optional<std::int64_t> take_clock_ending(std::string_view& text, int hour) {
  std::int64_t shift = 0;
  while (!text.empty()) {
    std::string_view rest = text;
    take(rest, ' ');
    if (rest.starts_with('+') || rest.starts_with('-')) {
      const int sign = rest[0] == '+' ? -1 : 1;
      rest.remove_prefix(1);
      const Field zone = take_field(rest);
      if (zone.digits == 0 || zone.digits > 4) return std::nullopt;
      const int minutes =
          zone.digits > 2 ? zone.value / 100 * 60 + zone.value % 100
                          : zone.value * 60 + (take(rest, ':') ? take_field(rest).value : 0) % 60;
      shift += std::int64_t{60} * sign * minutes;
    } else if (const std::string word = take_word(rest); word == "am" || word == "pm") {
      shift += std::int64_t{3600} * (hour % 12 - hour + (word == "pm" ? 12 : 0));
    } else if (word != "z" && word != "utc" &&
               !(word.size() >= 3 && word.size() <= 4 && word.back() == 't' &&
                 month_named(word) == 0)) {
      break;
    }
    text = rest;
  }
  return shift;
}

/// After the hour and its colon.
std::optional<std::int64_t> take_clock(std::string_view& text, int hour,
                                       std::int64_t& nanoseconds) {
  const Field minute = take_field(text);
  const Field second = take(text, ':') ? take_field(text) : Field{0, 2};
  if (minute.digits != 2 || second.digits != 2 || minute.value > 59 || second.value > 60)
    return std::nullopt;
  const std::int64_t seconds = 3600 * hour + 60 * minute.value + second.value;
  if (text.size() > 1 && (text[0] == '.' || text[0] == ',') && is_digit(text[1])) {
    text.remove_prefix(1);
    nanoseconds = take_fraction(text, 9);
  }
  const std::optional<std::int64_t> shift = take_clock_ending(text, hour);
  return shift ? std::optional(seconds + *shift) : std::nullopt;
}

/// The parts of a cell, before it is known which is the day.
struct Parts {
  bool scan(std::string_view text);
  bool take_number(std::string_view& text);
  bool add_word(const std::string& word);
  [[nodiscard]] std::optional<std::int64_t> date(DateOrder order) const;
  [[nodiscard]] std::optional<std::int64_t> date_of_two() const;

  std::array<Field, 3> fields{};
  int count = 0;
  int month = 0;
  /// 'm', 'q' or 'w' as in 1995M01, 2020-Q1 and 2020-W05.
  char period = 0;
  /// What stands between the first two fields.
  char punctuation = 0;
  std::optional<std::int64_t> clock;
  std::int64_t nanoseconds = 0;
};

bool Parts::add_word(const std::string& word) {
  if (is_one_of(word, {"m", "q", "w"}) && period == 0) {
    period = word[0];
    return true;
  }
  if (is_filler(word)) return true;
  if (month != 0) return false;
  month = month_named(word);
  return month != 0;
}

bool Parts::take_number(std::string_view& text) {
  const Field field = take_field(text);
  // After a compact date a colon only stands before the clock: 20240131:1200.
  if (!clock && take(text, ':') && field.digits != 8) {
    clock = field.digits > 3 ? std::nullopt : take_clock(text, field.value, nanoseconds);
    return clock.has_value();
  }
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

std::optional<std::int64_t> Parts::date_of_two() const {
  const bool year_leads = fields[0].digits == 4;
  const Field year = fields[year_leads ? 0 : 1];
  const Field other = fields[year_leads ? 1 : 0];
  if (other.digits > 2) return std::nullopt;
  if (month != 0) return seconds_at(year_of(year), month, other.value);
  if (year.digits != 4) return std::nullopt;
  if (period == 'q') return seconds_at(year.value, 3 * other.value - 2, 1);
  if (period != 'w') {
    return period == 'm' || punctuation == '-' || punctuation == '/'
               ? seconds_at(year.value, other.value, 1)
               : std::nullopt;
  }
  // ISO week 1 is the one with 4 January.
  using namespace std::chrono;
  const sys_days fourth = std::chrono::year(year.value) / January / 4;
  const sys_days monday = fourth - (weekday(fourth) - Monday) + weeks(other.value - 1);
  return kSecondsPerDay * monday.time_since_epoch().count();
}

std::optional<std::int64_t> Parts::date(DateOrder order) const {
  const auto [a, b, c] = fields;
  if (count == 1 && month != 0) return seconds_at(year_of(a), month, 1);
  if (count == 1 && a.digits == 8 && clock)
    return seconds_at(a.value / 10000, a.value / 100 % 100, a.value % 100);
  // 20240131T120000, and 20240131 1200.
  if (count == 2 && a.digits == 8 && !clock && (b.digits == 4 || b.digits == 6)) {
    const int digits = b.digits == 4 ? 100 * b.value : b.value;
    const auto day = seconds_at(a.value / 10000, a.value / 100 % 100, a.value % 100);
    return day ? std::optional(*day +
                               (digits / 10000 * 3600 + digits / 100 % 100 * 60 + digits % 100))
               : std::nullopt;
  }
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
  if (!all_digits || minute > 59 || second > 59) return std::nullopt;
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
  constexpr std::size_t kLongest = 64;
  if (const auto seconds = iso_seconds(cell)) return Time{*seconds, 0, true, true};
  // A zone's name adds nothing to its offset, and an interval counts from its start.
  if (cell.ends_with(']')) cell = trim(cell.substr(0, cell.find('[')));
  if (cell.size() > 20 && cell[cell.size() / 2] == '/' && cell[4] == '-')
    cell = cell.substr(0, cell.size() / 2);
  Parts parts;
  if (cell.size() > kLongest || !parts.scan(cell)) return std::nullopt;
  if (parts.count == 0 && parts.month == 0 && parts.clock)
    return Time{*parts.clock, parts.nanoseconds, false, true};
  const std::optional<std::int64_t> date = parts.date(order);
  if (!date) return std::nullopt;
  return Time{*date + parts.clock.value_or(0), parts.nanoseconds, true, parts.clock.has_value()};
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
