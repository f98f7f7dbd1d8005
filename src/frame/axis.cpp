#include "frame/axis.hpp"

#include <array>
#include <utility>

#include "frame/cells/number.hpp"
#include "frame/cells/text.hpp"

namespace boxwin::detail {
namespace {

using Type = Column::Type;
using Kind = Axis::Kind;
using Form = Axis::Form;

/// The name without its unit: "time" for "Time (s)" and "time_ms".
std::string stem_of(const Column& column) {
  const std::string name = lower_case(column.name);
  std::string_view stem = trim(std::string_view(name).substr(0, name.find_first_of("([/:")));
  drop_suffix(stem, {"_s", "_ms", "_us", "_ns", "_sec", "_min", "_h", "_nm", "_utc", " s", " ms"});
  return std::string(stem);
}

bool names_time(std::string_view stem) {
  return is_one_of(
      stem, {"time",      "t",     "ts",    "timestamp", "date",      "datetime",  "year", "yr",
             "day",       "week",  "month", "hour",      "seconds",   "elapsed",   "step", "epoch",
             "iteration", "iter",  "frame", "unixtime",  "wall time", "wall_time", "zeit", "datum",
             "jahr",      "temps", "fecha", "tiempo",    "mjd",       "jd"});
}

bool names_position(std::string_view stem) {
  return is_one_of(stem, {"x", "i", "n", "#", "index", "idx", "id", "row", "sample", "unnamed",
                          "wave", "wavelength", "wavenumber", "frequency", "freq", "depth",
                          "distance", "position", "channel"});
}

/// A column of numbers in the sample.
struct Sampled {
  Sampled(const Frame& frame, std::size_t column) {
    for (const Record& row : frame.sample) {
      const std::string_view cell = row.content(column);
      const std::optional<double> value =
          parse_number(cell, cell.find(',') == std::string_view::npos ? '.' : ',');
      if (!value) continue;
      if (count++ == 0) first = last = *value;
      const double step = *value - std::exchange(last, *value);
      rises += step > 0 ? 1 : 0;
      falls += step < 0 ? 1 : 0;
      if (step != 0) least_step = std::min(least_step, std::abs(step));
      greatest_step = std::max(greatest_step, std::abs(step));
      all_dates = all_dates && date_of_digits(*value);
    }
  }

  /// 20240131, or 202401.
  static std::optional<std::int64_t> date_of_digits(double value) {
    if (!(150001 <= value && value <= 22001231) || value != std::floor(value)) return std::nullopt;
    const int digits = static_cast<int>(value < 1e6 ? 100 * value + 1 : value);
    return digits >= 15000101 && digits <= 22001231
               ? seconds_at(digits / 10000, digits / 100 % 100, digits % 100)
               : std::nullopt;
  }

  /// Whether at most `exceptions` of its moves go against the rest.
  [[nodiscard]] bool runs_one_way(double exceptions) const {
    return std::min(rises, falls) <= exceptions * (rises + falls);
  }
  [[nodiscard]] bool steps_evenly() const {
    return count > 2 && std::max(rises, falls) == count - 1 && greatest_step <= 1.5 * least_step;
  }

  int count = 0;
  int rises = 0;
  int falls = 0;
  double first = 0.0;
  double last = 0.0;
  double least_step = kInfinity;
  double greatest_step = 0.0;
  bool all_dates = true;
};

Axis of_numbers(const Frame& frame, std::size_t column) {
  const Sampled sampled(frame, column);
  const std::string stem = stem_of(frame.columns[column]);
  if (sampled.all_dates && !names_position(stem) &&
      !is_one_of(stem, {"step", "iteration", "iter", "frame"}))
    return {Kind::date, Form::digits, {column}};
  for (const int digits : {0, 3, 6, 9}) {
    const double scale = std::pow(10.0, -digits);
    // Unix time, from 2001 to 2033, in seconds or their fractions.
    if (1e9 <= sampled.first * scale && sampled.first * scale <= 2e9 && !names_position(stem))
      return {Kind::date, Form::number, {column}, digits};
  }
  return {names_time(stem) ? Kind::elapsed : Kind::position, Form::number, {column}};
}

std::optional<Time> first_time(const Frame& frame, std::size_t column) {
  for (const Record& row : frame.sample) {
    for (const DateOrder order : {DateOrder::day_first, DateOrder::month_first}) {
      if (const auto time = parse_time(row.content(column), order)) return time;
    }
  }
  return std::nullopt;
}

Axis of_times(const Frame& frame, std::size_t column) {
  const Time time = first_time(frame, column).value_or(Time{});
  const std::size_t next = column + 1;
  if (!time.has_clock && next < frame.columns.size() && frame.columns[next].type == Type::time &&
      !first_time(frame, next).value_or(Time{}).has_date) {
    return {Kind::date, Form::date_and_clock, {column, next}};
  }
  return {time.has_date ? Kind::date : Kind::clock, Form::text, {column}};
}

/// The columns year, month and, as far as they go, day, hour and minute.
std::vector<std::size_t> calendar_columns(const Frame& frame,
                                          std::span<const std::size_t> numeric) {
  std::vector<std::size_t> found;
  const auto add = [&](Words names) {
    const auto column = std::find_if(numeric.begin(), numeric.end(), [&](std::size_t c) {
      return is_one_of(stem_of(frame.columns[c]), names);
    });
    if (column != numeric.end()) found.push_back(*column);
    return column != numeric.end();
  };
  if (!add({"year", "yr", "yyyy", "jahr"}) || !add({"month", "mon", "mo", "monat"})) return {};
  if (add({"day", "dy", "dd", "tag"}) && add({"hour", "hr", "hh"})) add({"minute"});
  return found;
}

std::optional<std::int64_t> read_calendar(const Record& record,
                                          const std::vector<std::size_t>& columns) {
  std::array<int, 5> parts = {0, 0, 1, 0, 0};
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const double part = parse_number(record.content(columns[i]), '.').value_or(-1);
    if (part < 0 || part > 9999) return std::nullopt;
    parts[i] = static_cast<int>(part);
  }
  const std::optional<std::int64_t> day = seconds_at(parts[0], parts[1], parts[2]);
  return day ? std::optional(*day + (3600 * parts[3] + 60 * parts[4])) : std::nullopt;
}

/// Whether a column of numbers counts the rows, by its name or because it `leads` the table.
bool counts_rows(const Frame& frame, std::size_t column, bool leads) {
  const std::string stem = stem_of(frame.columns[column]);
  if (!leads && !names_time(stem) && !names_position(stem)) return false;
  const Sampled sampled(frame, column);
  if (names_time(stem) && sampled.runs_one_way(stem.size() > 1 || leads ? 0.3 : 0.0)) return true;
  if (names_position(stem) && sampled.runs_one_way(0.02) && (column == 0 || sampled.steps_evenly()))
    return true;
  return leads && (sampled.steps_evenly() || (sampled.all_dates && sampled.runs_one_way(0.1)));
}

/// Finds the counters among the `numeric` columns. Without an axis, the busiest becomes it.
void add_counters(const Frame& frame, std::span<const std::size_t> numeric, bool has_series,
                  AxisColumns& found) {
  const bool is_settled = found.axis.has_value();
  int most_moves = -1;
  for (const std::size_t c : numeric) {
    // The last column of numbers that is left is a series, whatever its name.
    if (!has_series && found.counters.size() + 1 >= numeric.size()) break;
    if (std::find(found.counters.begin(), found.counters.end(), c) != found.counters.end())
      continue;
    if (!counts_rows(frame, c, c == 0 && !is_settled)) continue;
    found.counters.push_back(c);
    const Sampled sampled(frame, c);
    if (is_settled || sampled.rises + sampled.falls <= most_moves) continue;
    most_moves = sampled.rises + sampled.falls;
    found.axis = of_numbers(frame, c);
  }
}

}  // namespace

std::optional<Time> Axis::read_time(const Record& record, DateOrder order) const {
  const std::string_view cell = record.content(columns[0]);
  if (form == Form::number) return parse_unix_time(cell, unix_digits);
  if (form == Form::year_month_day || form == Form::digits) {
    const auto seconds = form == Form::digits ? Sampled::date_of_digits(number_or_nan(cell, '.'))
                                              : read_calendar(record, columns);
    return seconds ? std::optional(Time{*seconds}) : std::nullopt;
  }
  const std::optional<Time> time = parse_time(cell, order);
  if (!time || form != Form::date_and_clock) return time;
  std::optional<Time> clock = parse_time(record.content(columns[1]), order);
  if (clock) clock->seconds += time->seconds;
  return clock;
}

AxisColumns find_axis(const Frame& frame, std::optional<std::size_t> chosen,
                      std::span<const std::size_t> series, std::optional<std::size_t> by) {
  AxisColumns found;
  std::vector<std::size_t> numeric;
  for (std::size_t c = 0; c < frame.columns.size(); ++c) {
    if (chosen ? c != chosen
               : c == by || std::find(series.begin(), series.end(), c) != series.end())
      continue;
    if (frame.columns[c].type == Type::number) numeric.push_back(c);
    if (frame.columns[c].type == Type::time && !found.axis) found.axis = of_times(frame, c);
  }
  if (chosen) return numeric.empty() ? found : AxisColumns{of_numbers(frame, *chosen), {*chosen}};

  found.counters = calendar_columns(frame, numeric);
  if (!found.axis && !found.counters.empty())
    found.axis = {Kind::date, Form::year_month_day, found.counters};
  add_counters(frame, numeric, !series.empty(), found);
  return found;
}

}  // namespace boxwin::detail
