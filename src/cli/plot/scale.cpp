#include "cli/plot/scale.hpp"

#include <fmt/format.h>

#include <array>
#include <chrono>

#include "base/numbers.hpp"

namespace boxwin::detail::plot {
namespace {

constexpr double kDay = 86400;
constexpr double kMonth = 30.44 * kDay;

/// 1, 2 or 5 times a power of ten, and at least `rough`.
double round_step(double rough) {
  const double unit = std::pow(10.0, std::floor(std::log10(rough)));
  for (const double factor : {1, 2, 5}) {
    if (rough <= factor * unit) return factor * unit;
  }
  return 10 * unit;
}

std::vector<double> multiples(double step, double low, double high) {
  constexpr int kMost = 40;
  std::vector<double> values;
  const double first = std::ceil(low / step);
  for (int i = 0; i < kMost && (first + i) * step <= high; ++i)
    values.push_back((first + i) * step + 0.0);
  return values;
}

std::vector<Tick> number_ticks(double low, double high, int count) {
  const double step = round_step(high / count - low / count);
  const double size = std::max(std::abs(low), std::abs(high));
  const auto digits = std::clamp<Index>(
      std::lround(std::floor(std::log10(size)) - std::floor(std::log10(step))) + 1, 7, 17);
  std::vector<Tick> ticks;
  for (const double value : multiples(step, low, high))
    ticks.push_back({value, fmt::format("{:.{}g}", value, digits)});
  return ticks;
}

/// `low` and `high` are logarithms.
std::vector<Tick> logarithmic_ticks(double low, double high, int count) {
  if (high - low < 0.8) return number_ticks(std::pow(10.0, low), std::pow(10.0, high), count);
  std::vector<Tick> ticks;
  const bool is_fine = 2 * (high - low) < count;
  for (const double decade : multiples(std::ceil((high - low) / count), low - 1, high)) {
    for (const double factor : {1.0, 3.0}) {
      const double value = factor * std::pow(10.0, decade);
      if ((factor == 1 || is_fine) && low <= std::log10(value) && std::log10(value) <= high)
        ticks.push_back({value, fmt::format("{:g}", value)});
    }
  }
  return ticks;
}

std::chrono::year_month_day date_at(double seconds) {
  return std::chrono::sys_days(std::chrono::days(std::lround(std::floor(seconds / kDay))));
}

std::string month_name(std::chrono::month month) {
  return std::string("JanFebMarAprMayJunJulAugSepOctNovDec")
      .substr(std::size_t{3} * (static_cast<unsigned>(month) - 1), 3);
}

/// A divisor of the year, or a round number of years.
int month_step(double rough) {
  for (const int step : {1, 2, 3, 6, 12}) {
    if (rough <= step) return step;
  }
  return 12 * static_cast<int>(round_step(rough / 12));
}

std::vector<Tick> month_ticks(double low, double high, double rough_months) {
  using namespace std::chrono;
  const int step = month_step(rough_months);
  std::vector<Tick> ticks;
  for (int months = static_cast<int>(date_at(low).year()) * 12 / step * step;; months += step) {
    const year_month_day date = year(months / 12) / (months % 12 + 1) / 1;
    const double value = kDay * static_cast<double>(sys_days(date).time_since_epoch().count());
    if (value > high) return ticks;
    if (value >= low)
      ticks.push_back({value, fmt::format("{}{}", step < 12 ? month_name(date.month()) + " " : "",
                                          months / 12)});
  }
}

std::vector<Tick> time_ticks(double low, double high, int count, bool has_date) {
  constexpr std::array<double, 18> kSteps = {1,     2,     5,    15,       30,       60,
                                             120,   300,   900,  1800,     3600,     7200,
                                             21600, 43200, kDay, 2 * kDay, 7 * kDay, 14 * kDay};
  const double rough = (high - low) / count;
  if (rough > kSteps.back()) return month_ticks(low, high, rough / kMonth);
  const double step = rough < 0.5 ? round_step(std::max(rough, 1e-3))
                                  : *std::lower_bound(kSteps.begin(), kSteps.end(), rough);
  std::vector<Tick> ticks;
  std::string last_day;
  for (const double value : multiples(step, low, high)) {
    const auto date = date_at(value);
    const std::string day = fmt::format("{} {} {}", static_cast<unsigned>(date.day()),
                                        month_name(date.month()), static_cast<int>(date.year()));
    const Index millis =
        std::lround(1000 * (has_date ? value - kDay * std::floor(value / kDay) : value));
    std::string label = fmt::format("{:02}:{:02}", millis / 3600000, millis / 60000 % 60);
    if (step < 60) label += fmt::format(":{:02}", millis / 1000 % 60);
    if (step < 1) label += fmt::format(".{:03}", millis % 1000);
    if (has_date && day != last_day) label = millis == 0 ? day : fmt::format("{} {}", day, label);
    last_day = day;
    ticks.push_back({value, label});
  }
  return ticks;
}

}  // namespace

Scale::Scale(Style style, double least, double greatest, double margin, double first_pixel,
             double last_pixel)
    : style(style),
      low(style == Style::logarithmic ? std::log10(least) : least),
      high(style == Style::logarithmic ? std::log10(greatest) : greatest),
      first_pixel(first_pixel),
      last_pixel(last_pixel) {
  constexpr double kLargest = std::numeric_limits<double>::max();
  constexpr double kYear9999 = 2.5e11;
  if (std::max(std::abs(low), std::abs(high)) > kYear9999 && style != Style::logarithmic)
    this->style = Style::number;
  const bool is_flat = high - low <= std::max(1e-14 * std::abs(low), 1e-300);
  const double room = is_flat ? std::max(0.5, 1e-3 * std::abs(low)) : margin * high - margin * low;
  low = std::max(low - room, -kLargest);
  high = std::min(high + room, kLargest);
}

double Scale::pixel(double value) const {
  if (style == Style::logarithmic) value = std::log10(value);
  // Halves, since the distance between two doubles may overflow.
  return first_pixel + (value / 2 - low / 2) / (high / 2 - low / 2) * (last_pixel - first_pixel);
}

std::vector<Tick> Scale::ticks(int count) const {
  if (style == Style::number) return number_ticks(low, high, count);
  if (style == Style::logarithmic) return logarithmic_ticks(low, high, count);
  return time_ticks(low, high, count, style == Style::date);
}

}  // namespace boxwin::detail::plot
