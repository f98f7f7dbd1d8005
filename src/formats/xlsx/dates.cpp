#include "formats/xlsx/dates.hpp"

#include <fmt/format.h>
#include <chrono>
#include <cmath>

#include "frame/cells/text.hpp"

namespace boxwin::detail {

namespace {

NumberStyle built_in_style(int number) {
  if (number == 22) return NumberStyle::date_and_clock;
  if (number == 46) return NumberStyle::duration;
  if ((18 <= number && number <= 21) || number == 32 || number == 33 || number == 45 ||
      number == 47)
    return NumberStyle::clock;
  const bool is_date = (14 <= number && number <= 17) || (27 <= number && number <= 36) ||
                       (50 <= number && number <= 58);
  return is_date ? NumberStyle::date : NumberStyle::plain;
}

/// What is quoted, escaped or in brackets is shown as it is.
std::string without_literals(const std::string& code) {
  std::string letters;
  for (std::size_t i = 0; i < code.size(); ++i) {
    if (code[i] == '"' || code[i] == '[') {
      i = std::min(code.size(), code.find(code[i] == '[' ? ']' : '"', i + 1));
    } else if (code[i] == '\\' || code[i] == '_' || code[i] == '*') {
      ++i;
    } else {
      letters += code[i];
    }
  }
  return letters;
}

}  // namespace

NumberStyle style_of_format(int number, std::string_view code) {
  if (code.empty()) return built_in_style(number);
  const std::string lower = lower_case(code);
  if (std::string_view rest = lower;
      drop_prefix(rest, {"[h]", "[hh]", "[m]", "[mm]", "[s]", "[ss]"}))
    return NumberStyle::duration;
  const std::string letters = without_literals(lower);
  const auto has = [&](std::string_view any) {
    return letters.find_first_of(any) != std::string::npos;
  };
  if (has("#?") || letters.starts_with('0') || letters.starts_with("general"))
    return NumberStyle::plain;
  if (has("hs")) return has("yd") ? NumberStyle::date_and_clock : NumberStyle::clock;
  return has("ydm") ? NumberStyle::date : NumberStyle::plain;
}

std::string spell_date(double days, NumberStyle style, bool counts_from_1904) {
  constexpr std::int64_t kDay = 86'400'000;
  if (style == NumberStyle::plain || !(-600'000 < days && days < 2'900'000)) return "";
  // A clock that runs past midnight counts on. Only a far larger number hides a date.
  constexpr double kFirstDate = 1000;
  if (style == NumberStyle::clock && 0 <= days && days < kFirstDate) style = NumberStyle::duration;
  const std::int64_t all = std::llround(days * kDay);
  const std::int64_t whole = (all - (all < 0 ? kDay - 1 : 0)) / kDay;
  const std::int64_t of_day = style == NumberStyle::duration && all > 0 ? all : all - whole * kDay;
  std::string clock = fmt::format("{:02}:{:02}:{:02}", of_day / 3'600'000, of_day / 60'000 % 60,
                                  of_day / 1000 % 60);
  if (of_day % 1000 != 0) clock += fmt::format(".{:03}", of_day % 1000);
  if (style == NumberStyle::duration) return all < 0 ? "" : clock;
  using namespace std::chrono;
  // Excel counts a 29 February 1900, which never was.
  const sys_days start = counts_from_1904
                             ? sys_days(1904y / 1 / 1)
                             : sys_days(1899y / 12 / (0 < whole && whole < 60 ? 31 : 30));
  const year_month_day date(start + std::chrono::days(whole));
  const std::string day =
      fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()),
                  static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
  return style == NumberStyle::date && of_day == 0 ? day : day + " " + clock;
}

}  // namespace boxwin::detail
