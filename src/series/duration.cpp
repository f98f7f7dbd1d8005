#include "series/duration.hpp"

#include <array>
#include <cctype>
#include <cmath>

#include "base/words.hpp"
#include "series/times.hpp"

namespace boxwin::detail {
namespace {

struct Unit {
  std::int64_t nanoseconds;
  std::string_view symbol;
  /// In lower case, between blanks.
  std::string_view spellings;
};

constexpr std::int64_t kSecond = kNanosecondsPerSecond;
constexpr std::int64_t kDay = kSecondsPerDay * kSecond;
constexpr std::array<Unit, 8> kUnits = {{
    {7 * kDay, "", " w wk week weeks "},
    {kDay, "d", " d day days "},
    {3600 * kSecond, "h", " h hr hrs hour hours "},
    {60 * kSecond, "min", " m t min mins minute minutes "},
    {kSecond, "s", " s sec secs second seconds "},
    {1'000'000, "ms", " ms msec millisecond milliseconds "},
    {1000, "us", " us µs μs usec microsecond microseconds "},
    {1, "ns", " ns nsec nanosecond nanoseconds "},
}};

/// About 285 years, which nanoseconds still hold.
constexpr double kLongest = 9e18;

bool is_decimal(char c) { return c == '.' || ('0' <= c && c <= '9'); }

/// Takes the leading characters that `belongs` accepts, and the blanks after them.
template <typename Belongs>
std::string_view take_while(std::string_view& text, const Belongs& belongs) {
  const std::string_view taken =
      text.substr(0, std::find_if_not(text.begin(), text.end(), belongs) - text.begin());
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(' ', taken.size())));
  return taken;
}

std::string key_of(std::string_view word) {
  std::string key = fmt::format(" {} ", word);
  for (char& letter : key)
    letter = 'A' <= letter && letter <= 'Z' ? static_cast<char>(letter + 32) : letter;
  return key;
}

/// 0 if it is no unit of the calendar.
std::int64_t months_in(std::string_view word) {
  const auto is_among = [key = key_of(word)](std::string_view words) {
    return words.find(key) != std::string_view::npos;
  };
  if (is_among(" mo mon month months ")) return 1;
  if (is_among(" q quarter quarters ")) return 3;
  return is_among(" y yr yrs year years ") ? 12 : 0;
}

/// 0 if there is no such unit.
std::int64_t nanoseconds_in(std::string_view name, std::string_view word) {
  const std::string key = key_of(word);
  require(word != "M" && word != "MS" &&
              std::string_view(" me qe qs ye ys a ").find(key) == std::string_view::npos,
          "{}: '{}' is ambiguous. For months and years give '1mo' or '1y', and for minutes '1min'",
          name, word);
  for (const Unit& unit : kUnits) {
    if (unit.spellings.find(key) != std::string_view::npos) return unit.nanoseconds;
  }
  return 0;
}

}  // namespace

Span parse_duration(std::string_view name, std::string_view text) {
  std::string_view rest = text;
  const bool is_negative =
      take_while(rest, [](char c) { return c == ' ' || c == '-'; }).ends_with('-');
  std::int64_t total = 0;
  std::int64_t months = 0;
  do {
    const std::string_view digits = take_while(rest, is_decimal);
    const std::string_view word =
        take_while(rest, [](char c) { return c != ' ' && !is_decimal(c); });
    if (months_in(word) > 0) {
      require(!digits.empty() && digits.size() < 5 && digits.find('.') == std::string_view::npos,
              "{} needs a whole number of months or years, under 285 years, not '{}'", name, text);
      months += months_in(word) * std::stoi(std::string(digits));
      continue;
    }
    const std::int64_t unit = nanoseconds_in(name, word);
    require(unit > 0 && !digits.empty() && digits != "." && digits.find('.') == digits.rfind('.'),
            "{} needs a whole number of samples, or a duration such as '7D', '90min' or '1h30m', "
            "not '{}'",
            name, text);
    const std::string_view before_point = digits.substr(0, digits.find('.'));
    std::int64_t whole = 0;
    for (const char digit : before_point) {
      require((10.0 * whole + (digit - '0') + 1) * unit + total < kLongest,
              "{} must be under 285 years", name);
      whole = 10 * whole + (digit - '0');
    }
    double fraction = 0.0;
    for (std::size_t i = digits.size(); i > before_point.size() + 1; --i)
      fraction = (fraction + (digits[i - 1] - '0')) / 10;
    total += whole * unit + std::llround(fraction * static_cast<double>(unit));
    require(total < kLongest, "{} must be under 285 years", name);
  } while (!rest.empty());
  require(months == 0 || total == 0,
          "{} must be in months and years, or else in days and less, unlike '{}'", name, text);
  if (months > 0) return Span::of_months(is_negative ? -months : months);
  return std::chrono::nanoseconds(is_negative ? -total : total);
}

std::vector<Span> round_spans(double least, double greatest, bool durations) {
  constexpr std::array kTenths = {10, 12, 15, 20, 25, 30, 40, 50, 60, 80};
  std::vector<Span> spans;
  const auto add = [&](const Span& span) {
    if (span.size > greatest && !spans.empty() && spans.back().size >= greatest) return;
    if (span.size <= least) spans.clear();
    spans.push_back(span);
  };
  if (!durations) {
    for (auto power = static_cast<int>(std::floor(std::log10(least))) - 1;
         power < std::min(306.0, std::log10(greatest)); ++power) {
      for (const int tenths : kTenths)
        add(power < 0 ? tenths / std::pow(10.0, -power) : tenths * std::pow(10.0, power));
    }
    return spans;
  }
  const auto add_all = [&](std::int64_t unit, std::initializer_list<int> counts) {
    for (const int count : counts) add(std::chrono::nanoseconds(unit * count));
  };
  add_all(1, {1, 2, 3, 4, 6, 8});
  for (std::int64_t tenth = 1; tenth < kSecond / 10; tenth *= 10) {
    for (const int tenths : kTenths) add_all(tenth, {tenths});
  }
  for (const std::int64_t unit : {kSecond, 60 * kSecond})
    add_all(unit / 4, {4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 40, 48, 60, 80, 100, 120, 160, 200});
  add_all(900 * kSecond,
          {4, 5, 6, 8, 10, 12, 16, 20, 26, 32, 40, 48, 60, 72, 96, 120, 144, 192, 240});
  add_all(kDay,
          {3, 4, 5, 6, 7, 9, 11, 14, 17, 21, 28, 35, 42, 50, 60, 75, 90, 120, 150, 180, 220, 270});
  add_all(73 * kDay, {5,   6,   8,   10,  12,  15,  20,  25,  30,  40,  50,   60,  75,
                      100, 125, 150, 200, 250, 300, 400, 500, 625, 750, 1000, 1250});
  return spans;
}

}  // namespace boxwin::detail

namespace boxwin {

using namespace detail;

std::string describe(const Span& span) {
  if (!span.duration) return fmt::format("{:.12g}", span.size);
  if (span.months != 0)
    return span.months % 12 == 0 ? counted(span.months / 12, "year")
                                 : counted(span.months, "month");
  std::int64_t rest = span.duration->count();
  if (rest <= 0 || rest >= kLongest) return fmt::format("{:g} s", span.size);
  std::string words;
  for (const Unit& unit : std::span(kUnits).subspan(1)) {
    if (rest >= unit.nanoseconds)
      words +=
          fmt::format("{}{} {}", words.empty() ? "" : " ", rest / unit.nanoseconds, unit.symbol);
    rest %= unit.nanoseconds;
  }
  return words;
}

}  // namespace boxwin
