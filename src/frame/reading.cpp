#include "frame/reading.hpp"

#include <fmt/format.h>
#include "base/words.hpp"
#include "frame/cells/annotated.hpp"
#include "frame/cells/text.hpp"
#include "frame/column_names.hpp"
#include "frame/find_axis.hpp"
#include "frame/input_error.hpp"
#include "frame/roles.hpp"
#include "series/times.hpp"

namespace boxwin::detail {

namespace {

/// Most cells of a column of durations read as such.
Spelling spelling_of(const Frame& frame, std::size_t column) {
  if (frame.columns[column].type != Column::Type::time) return Spelling::number;
  Index lead = 0;
  bool has_hours = false;
  for (const Record& row : frame.sample) {
    const std::string_view cell = row.content(column);
    if (std::none_of(cell.begin(), cell.end(), is_digit)) continue;
    lead += std::isnan(stopwatch_seconds(cell)) ? -1 : 1;
    has_hours = has_hours || cell.find(':') != cell.rfind(':');
  }
  if (lead <= 0) return Spelling::number;
  return has_hours ? Spelling::hours : Spelling::minutes;
}

}  // namespace

Reading::Reading(Frame& frame, const ReadOptions& options)
    : frame_(frame), marks_(options.missing) {
  for (const Column& column : frame.columns) names.push_back(column.name);
  for (const std::string& name : options.columns) {
    const std::size_t column = find_column(names, name);
    if (std::find(wanted.begin(), wanted.end(), column) == wanted.end()) wanted.push_back(column);
  }
  if (options.by) by = find_column(names, *options.by);
  for (const std::optional<std::string>& name : options.beside) {
    if (name) named_beside_.push_back(find_column(names, *name));
  }
  if (options.time != std::vector<std::string>{"none"}) choose_axis(options);
  if (wanted.empty()) choose_series(frame.notes);
  if (wanted.empty())
    throw InputError(fmt::format("it has no column of numbers, only {}", list_names(names)));
  series_count = wanted.size();
  for (std::size_t k = 0; k < beside.size(); ++k) {
    if (!options.beside[k]) continue;
    beside[k] = wanted.size();
    wanted.push_back(named_beside_[wanted.size() - series_count]);
  }
  decimals =
      options.decimal ? std::vector(wanted.size(), *options.decimal) : frame.decimal_marks(wanted);
  for (const std::size_t column : wanted) spellings.push_back(spelling_of(frame, column));
  annotations_.resize(wanted.size());
}

void Reading::choose_axis(const ReadOptions& options) {
  std::vector<std::size_t> free;
  for (const std::string& name : options.time) free.push_back(find_column(names, name));
  for (std::size_t c = 0; options.time.empty() && c < names.size(); ++c) {
    if (!has_role(c) && std::find(wanted.begin(), wanted.end(), c) == wanted.end())
      free.push_back(c);
  }
  axis = find_axis(frame_, free, !options.time.empty(), !wanted.empty());
  for (std::size_t i = 0; i < options.time.size(); ++i) {
    require(axis && axis->uses(free[i]), "--time: column '{}' {}", printable(names[free[i]]),
            free.size() == 1 ? "holds neither times nor numbers"
                             : "does not make a time with the others: give a date and its clock, "
                               "or year, month, day and on");
  }
  if (!axis) return;
  const Axis& found = *axis;
  const auto any_row = [&](const auto& holds) {
    return std::any_of(frame_.sample.begin(), frame_.sample.end(), holds);
  };
  if (!found.has_ticks()) {
    const bool has_commas =
        frame_.allows_decimal_commas && any_row([&](const Record& row) {
          return row.content(found.columns[0]).find(',') != std::string_view::npos;
        });
    axis_decimal_ = options.decimal.value_or(has_commas ? ',' : '.');
    return;
  }
  if (options.date_order) {
    date_orders = {*options.date_order};
  } else if (found.has(Axis::Part::text)) {
    choose_date_orders(found);
  }
  // Microseconds reach every year, and nanoseconds only those from 1678 to 2261.
  const auto is_finer = [&](const Record& row) {
    return found.read_time(row, date_orders[0]).value_or(Time{}).nanoseconds % 1000 != 0;
  };
  const auto is_far = [&](const Record& row) {
    constexpr std::int64_t kNearTheLimit = 9'000'000'000;
    return std::abs(found.read_time(row, date_orders[0]).value_or(Time{}).seconds) > kNearTheLimit;
  };
  unit = (found.unix_digits == 9 || any_row(is_finer)) && !any_row(is_far) ? 1 : 1000;
}

void Reading::choose_date_orders(const Axis& found) {
  // ISO dates and those with a month's name read the same every way.
  const auto is_open = [&](const Record& row) {
    const std::string_view cell = row.content(found.columns[0]);
    const std::size_t mark = cell.find_first_of("/.-");
    return (mark < 3 && mark + 1 < cell.size() && is_digit(cell[mark + 1])) ||
           found.read_ticks(row, DateOrder::day_first, 1000) !=
               found.read_ticks(row, DateOrder::month_first, 1000);
  };
  if (std::none_of(frame_.sample.begin(), frame_.sample.end(), is_open)) return;
  auto fewest = std::ssize(frame_.sample) + 1;
  for (const DateOrder order :
       {DateOrder::day_first, DateOrder::month_first, DateOrder::year_first}) {
    const auto unknown = std::count_if(
        frame_.sample.begin(), frame_.sample.end(),
        [&](const Record& row) { return is_missing(found.read_ticks(row, order, 1000)); });
    if (unknown < fewest) date_orders.clear();
    if (unknown <= fewest) date_orders.push_back(order);
    fewest = std::min(fewest, unknown);
  }
}

double Reading::read_place(const Record& record) const {
  if (!axis) return kNaN;
  if (const std::size_t column = axis->columns[0]; !axis->has_ticks())
    return number_or_nan(record.content(column), record.decimal_of(column, axis_decimal_));
  const std::optional<Time> time = axis->read_time(record, date_orders[0]);
  return time ? static_cast<double>(time->seconds) + static_cast<double>(time->nanoseconds) / 1e9
              : kNaN;
}

constexpr std::string_view kDuration = "a duration";

void Reading::choose_series(std::vector<std::string>& notes) {
  std::vector<double> places;
  for (const Record& row : frame_.sample) places.push_back(read_place(row));
  std::optional<std::size_t> last_resort;
  bool has_numbers = false;
  for (std::size_t c = 0; c < names.size(); ++c) {
    if (has_role(c) || (axis && axis->uses(c))) continue;
    const Column& column = frame_.columns[c];
    std::string_view role = column.type == Column::Type::time ? "a time" : "text";
    if (column.type == Column::Type::number || column.type == Column::Type::unknown)
      role = role_of(frame_, c, axis, places);
    if (spelling_of(frame_, c) != Spelling::number) role = kDuration;
    if (column.is_index) role = "an index";
    if (column.type == Column::Type::number && !column.is_index) last_resort = c;
    if (role.empty()) {
      wanted.push_back(c);
      has_numbers = has_numbers || column.type == Column::Type::number;
    } else {
      passed.push_back({c, role});
    }
    if (!column.near_number.empty())
      notes.push_back(fmt::format(
          "Column '{}' was left out: '{}' is not a number, or not in the unit of the rest.",
          printable(column.name), printable(column.near_number)));
  }
  if (!has_numbers) make_do(last_resort);
}

/// The durations are the series, or else the last column of numbers, whatever it looks like.
void Reading::make_do(std::optional<std::size_t> last_resort) {
  const bool has_durations = std::any_of(passed.begin(), passed.end(),
                                         [&](const Passed& one) { return one.role == kDuration; });
  std::erase_if(passed, [&](const Passed& one) {
    const bool is_taken = has_durations ? one.role == kDuration : one.column == last_resort;
    if (is_taken) wanted.push_back(one.column);
    return is_taken;
  });
  std::sort(wanted.begin(), wanted.end());
}

double Reading::read_cell(std::size_t number, std::string_view cell) {
  if (marks_.has_word(cell)) return kNaN;
  const Column& column = frame_.columns[wanted[number]];
  const bool lacks_value =
      column.type == Column::Type::number && is_out_of_range(cell) && cell != column.name;
  const std::optional<Annotated> found = lacks_value ? Annotated{kNaN, Annotated::kOutOfRange}
                                                     : parse_annotated(cell, decimals[number]);
  if (!found || (!found->unit.empty() && found->unit != column.unit)) return kUnreadable;
  if ((annotations_[number] & found->kinds) != found->kinds) annotations_[number] |= found->kinds;
  return marks_.has_value(found->value) ? kNaN : found->value;
}

double Reading::read_duration(std::string_view cell) const {
  if (marks_.has_word(cell)) return kNaN;
  const double seconds = stopwatch_seconds(cell);
  return std::isnan(seconds) ? kUnreadable : seconds;
}

Parsers Reading::parsers() {
  Parsers parsers;
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    if (spellings[i] != Spelling::number) {
      parsers.values.emplace_back([this, column = wanted[i]](const Record& record) {
        return read_duration(record.content(column));
      });
      continue;
    }
    parsers.values.emplace_back(
        [this, i, column = wanted[i], decimal = decimals[i]](const Record& record) {
          const std::string_view cell = record.content(column);
          const double value = number_or_nan(cell, record.decimal_of(column, decimal));
          if (std::isnan(value)) return read_cell(i, cell);
          return marks_.has_value(value) ? kNaN : value;
        });
  }
  if (axis && axis->has_ticks()) {
    parsers.ticks = [this, &found = *axis](const Record& record) {
      const std::optional<Time> time = found.read_time(record, date_orders[0]);
      if (!time) return Times::kMissing;
      if (time->zone[0] != 0) zones.add(time->zone.data());
      return time->ticks(unit);
    };
  } else if (axis) {
    parsers.values.emplace_back([this](const Record& record) {
      const double place = read_place(record);
      return std::isfinite(place) ? place : kUnreadable;
    });
  }
  return parsers;
}

std::vector<std::string> Reading::notes_on_cells(std::size_t number) const {
  std::vector<std::string> notes;
  const auto add = [&](unsigned kind, const std::string& note) {
    if ((annotations_[number] & kind) != 0) notes.push_back(note);
  };
  add(Annotated::kFootnote, "Footnote marks after numbers were ignored.");
  add(Annotated::kBelow, "A value below a bound was read as half of it: <1 as 0.5.");
  add(Annotated::kAbove, "A value above a bound was read as that bound: >90 as 90.");
  add(Annotated::kOutOfRange,
      "Words such as High and Low, for values out of range, were read as missing: the line "
      "understates the extremes there.");
  add(Annotated::kScaled,
      "K, M and B after a number were read as thousands, millions and billions.");
  add(Annotated::kUnit,
      fmt::format("The numbers are in '{}'.", printable(frame_.columns[wanted[number]].unit)));
  return notes;
}

bool Reading::has_impossible_time(const Record& record) const {
  return axis && has_impossible_hour(record.content(axis->columns[0]), date_orders[0]);
}

std::string Reading::complaint_of_time(const Record& record, std::size_t line) const {
  return fmt::format("line {}: '{}' has more hours than a day; mend it, or give --time none", line,
                     printable(record.content(axis.value_or(Axis{.columns = {0}}).columns[0])));
}

std::string Reading::complaint(std::size_t number, const Record& record, std::size_t line) const {
  const std::string_view cell = record.content(wanted[number]);
  const bool by_other_mark = parse_number(cell, decimals[number] == '.' ? ',' : '.').has_value();
  return fmt::format(
      "line {}, column '{}': '{}' is not a {}; {}", line, printable(names[wanted[number]]),
      printable(cell), spellings[number] == Spelling::number ? "number" : "duration",
      by_other_mark
          ? fmt::format("the column's decimal mark is '{}' (--decimal sets it)", decimals[number])
          : "if it stands for missing, name it with --missing");
}

}  // namespace boxwin::detail
