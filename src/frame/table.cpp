#include "frame/table.hpp"

#include <fmt/core.h>

#include "boxwin/options.hpp"
#include "frame/cells/number.hpp"
#include "frame/cells/text.hpp"
#include "frame/column_names.hpp"
#include "frame/input_error.hpp"
#include "frame/sentinel.hpp"
#include "series/spacing.hpp"

namespace boxwin::detail {
namespace {

using Type = Column::Type;

auto tick_parser(const Axis& axis, DateOrder order, std::int64_t unit) {
  return [axis, order, unit](const Record& record) {
    const std::optional<Time> time = axis.read_time(record, order);
    return time ? time->ticks(unit) : Times::kMissing;
  };
}

/// The steps from a frame to a finished table.
class Reader {
 public:
  Reader(Table& table, const ReadOptions& options)
      : table_(table), frame_(*table.frame), options_(options), missing_(options.missing) {}

  void read(const Workers& workers) {
    for (const Column& column : frame_.columns) table_.names.push_back(column.name);
    choose_columns();
    Parsed parsed = frame_.parse(make_parsers(), workers);
    table_.size = parsed.size;
    take_series(parsed.values);
    if (!table_.axis) return;
    table_.ticks = std::move(parsed.ticks);
    if (!table_.axis->has_ticks()) table_.places = std::move(parsed.values.back());
    settle_times(*table_.axis);
  }

 private:
  void choose_columns() {
    for (const std::string& name : options_.columns) {
      const std::size_t column = find_column(table_.names, name);
      if (std::find(wanted_.begin(), wanted_.end(), column) == wanted_.end())
        wanted_.push_back(column);
    }
    if (options_.by) table_.by = find_column(table_.names, *options_.by);
    AxisColumns found;
    if (options_.time != "none") {
      const auto chosen =
          options_.time ? std::optional(find_column(table_.names, *options_.time)) : std::nullopt;
      found = find_axis(frame_, chosen, wanted_, table_.by);
      if (chosen && !found.axis)
        throw OptionError(fmt::format("--time: column '{}' holds neither times nor numbers",
                                      printable(table_.names[*chosen])));
      table_.axis = found.axis;
    }
    if (!wanted_.empty()) return;

    std::vector<std::string> counters;
    for (std::size_t c = 0; c < frame_.columns.size(); ++c) {
      const Column& column = frame_.columns[c];
      if (c == table_.by) continue;
      if (std::find(found.counters.begin(), found.counters.end(), c) != found.counters.end()) {
        counters.push_back(column.name);
      } else if (column.type == Type::number || column.type == Type::unknown) {
        wanted_.push_back(c);
      } else if (!column.near_number.empty()) {
        frame_.notes.push_back(fmt::format("Column '{}' was left out: '{}' is not a number.",
                                           printable(column.name), printable(column.near_number)));
      }
    }
    if (!counters.empty() && !options_.time)
      frame_.notes.push_back(
          fmt::format("Taken for the axis, not for a series: {}.", list_names(counters)));
  }

  Parsers make_parsers() {
    marks_ = options_.decimal ? std::vector(wanted_.size(), *options_.decimal)
                              : frame_.decimal_marks(wanted_);
    Parsers parsers;
    for (std::size_t i = 0; i < wanted_.size(); ++i) {
      parsers.values.emplace_back(
          [column = wanted_[i], mark = marks_[i], &missing = missing_](const Record& record) {
            const std::string_view cell = record.content(column);
            const double value = number_or_nan(cell, mark);
            if (!std::isnan(value)) return missing.has_value(value) ? kNaN : value;
            return missing.has_word(cell) ? kNaN : kUnreadable;
          });
    }
    if (table_.axis) add_axis_parser(*table_.axis, parsers);
    return parsers;
  }

  void add_axis_parser(const Axis& axis, Parsers& parsers) {
    if (axis.has_ticks()) {
      const DateOrder order = first_date_order(axis);
      // Microseconds reach every year, and nanoseconds only those from 1678 to 2261.
      const auto is_finer = [&](const Record& row) {
        return axis.read_time(row, order).value_or(Time{}).nanoseconds % 1000 != 0;
      };
      table_.unit =
          axis.unix_digits == 9 || std::any_of(frame_.sample.begin(), frame_.sample.end(), is_finer)
              ? 1
              : 1000;
      parsers.ticks = tick_parser(axis, order, table_.unit);
      return;
    }
    const std::size_t column = axis.columns[0];
    const auto has_comma = [&](const Record& row) {
      return row.content(column).find(',') != std::string_view::npos;
    };
    const bool commas = frame_.allows_decimal_commas &&
                        std::any_of(frame_.sample.begin(), frame_.sample.end(), has_comma);
    parsers.values.emplace_back(
        [column, mark = options_.decimal.value_or(commas ? ',' : '.')](const Record& record) {
          const double value = number_or_nan(record.content(column), mark);
          return std::isfinite(value) ? value : kUnreadable;
        });
  }

  /// The order under which more of the sample's dates exist. Notes whether that settles nothing.
  DateOrder first_date_order(const Axis& axis) {
    if (options_.date_order) return *options_.date_order;
    const auto day_first = tick_parser(axis, DateOrder::day_first, 1000);
    const auto month_first = tick_parser(axis, DateOrder::month_first, 1000);
    int lead = 0;
    bool differ = false;
    for (const Record& row : frame_.sample) {
      const std::int64_t by_day = day_first(row);
      const std::int64_t by_month = month_first(row);
      lead += static_cast<int>(is_missing(by_month)) - static_cast<int>(is_missing(by_day));
      differ = differ || by_day != by_month;
    }
    // ISO dates read the same both ways, as does 01/01/2024 however long it lasts.
    const std::string_view first = frame_.sample[0].content(axis.columns[0]);
    const bool is_text = axis.form == Axis::Form::text || axis.form == Axis::Form::date_and_clock;
    order_is_open_ = lead == 0 && is_text && (differ || first.find_first_of("/.-") < 3);
    return lead < 0 ? DateOrder::month_first : DateOrder::day_first;
  }

  [[noreturn]] void refuse_cell(Index row, std::size_t column, char mark) const {
    Record record;
    frame_.split(row, record);
    const std::string_view cell = record.content(column);
    const bool by_other_mark = parse_number(cell, mark == '.' ? ',' : '.').has_value();
    const std::string hint =
        by_other_mark ? fmt::format("the column's decimal mark is '{}' (--decimal sets it)", mark)
                      : "if it stands for missing, name it with --missing";
    throw InputError(fmt::format("line {}, column '{}': '{}' is not a number; {}",
                                 frame_.line_of(row), printable(table_.names[column]),
                                 printable(cell), hint));
  }

  void take_series(std::vector<Buffer<double>>& columns) {
    for (std::size_t i = 0; i < wanted_.size(); ++i) {
      const std::span values(columns[i].data(), table_.size);
      if (options_.columns.empty() && frame_.columns[wanted_[i]].type == Type::unknown) {
        // It was empty in the sample; the rest of it shows whether it is a series.
        const auto numbers = std::count_if(values.begin(), values.end(),
                                           [](double value) { return !std::isnan(value); });
        if (numbers <
                std::max<Index>(1, std::count_if(values.begin(), values.end(), is_unreadable)) &&
            wanted_.size() > 1)
          continue;
      }
      const auto typo = std::find_if(values.begin(), values.end(), is_unreadable);
      if (typo != values.end()) refuse_cell(typo - values.begin(), wanted_[i], marks_[i]);
      SeriesColumn& series =
          table_.series.emplace_back(SeriesColumn{wanted_[i], marks_[i], std::move(columns[i])});
      if (auto note = note_on_sentinel(values)) series.notes.push_back(*note);
    }
    if (table_.series.empty())
      throw InputError(
          fmt::format("it has no column of numbers, only {}", list_names(table_.names)));
  }

  /// Where all of the sample's days could be months, the whole column decides.
  void settle_date_order(const Axis& axis) {
    const auto parse = tick_parser(axis, DateOrder::month_first, table_.unit);
    Buffer<std::int64_t> other(table_.size);
    Record record;
    for (Index row = 0; row < table_.size; ++row) {
      frame_.split(row, record);
      other.data()[row] = parse(record);
    }
    const Spacing by_day(table_.times());
    const Spacing by_month({{other.data(), static_cast<std::size_t>(table_.size)}, table_.unit});
    const bool is_month_first =
        std::pair(by_month.unknown, by_month.flaws()) < std::pair(by_day.unknown, by_day.flaws());
    if (is_month_first) table_.ticks = std::move(other);
    if (by_day.unknown == by_month.unknown) {
      frame_.notes.push_back(fmt::format(
          "The dates could be read either way, and were read {} first; --date-order settles it.",
          is_month_first ? "month" : "day"));
    }
  }

  void settle_times(const Axis& axis) {
    if (order_is_open_) settle_date_order(axis);
    Index unknown = 0;
    Index first = 0;
    for (Index row = 0; row < table_.size; ++row) {
      if (!visit_times(table_.times(), [row](auto times) { return is_missing(times[row]); }))
        continue;
      if (unknown++ == 0) first = row;
      frame_.confirm_row(row);
    }
    if (unknown > 0) {
      frame_.notes.push_back(
          fmt::format("Rows without a readable '{}' ({}, first on line {}) stay where they stand.",
                      printable(table_.names[axis.columns[0]]), unknown, frame_.line_of(first)));
    }
  }

  Table& table_;
  Frame& frame_;
  const ReadOptions& options_;
  MissingMarks missing_;
  std::vector<std::size_t> wanted_;
  std::vector<char> marks_;
  bool order_is_open_ = false;
};

}  // namespace

Table Table::read(std::unique_ptr<Frame> frame, const ReadOptions& options,
                  const Workers& workers) {
  Table table;
  table.frame = std::move(frame);
  Reader(table, options).read(workers);
  return table;
}

Times Table::times() const {
  if (!axis) return {};
  const auto count = static_cast<std::size_t>(size);
  return axis->has_ticks() ? Times{{ticks.data(), count}, unit}
                           : Times{.values = {places.data(), count}};
}

}  // namespace boxwin::detail
