#include "frame/table.hpp"

#include <fmt/format.h>

#include <array>
#include <tuple>

#include "base/sort_by.hpp"
#include "boxwin/options.hpp"
#include "frame/cells/number.hpp"
#include "frame/cells/text.hpp"
#include "frame/centuries.hpp"
#include "frame/column_names.hpp"
#include "frame/input_error.hpp"
#include "frame/sentinel.hpp"
#include "series/spacing.hpp"

namespace boxwin::detail {
namespace {

/// The steps from a frame to a finished table.
class Reader {
 public:
  Reader(Table& table, const ReadOptions& options)
      : table_(table),
        frame_(*table.frame),
        reading_(frame_, options),
        are_chosen_(!options.columns.empty()) {}

  void read(const Workers& workers) {
    Parsed parsed = frame_.parse(reading_.parsers(), workers);
    table_.size = parsed.size;
    table_.names = reading_.names;
    table_.axis = reading_.axis;
    table_.unit = reading_.unit;
    table_.by = reading_.by;
    table_.passed = reading_.passed;
    take_series(parsed.values);
    if (!table_.axis) return;
    table_.ticks = std::move(parsed.ticks);
    if (!table_.axis->has_ticks()) table_.places = std::move(parsed.values.back());
    table_.date_order = reading_.date_orders[0];
    if (reading_.date_orders.size() > 1) settle_date_order(*table_.axis);
    if (table_.axis->kind == Axis::Kind::date) follow_centuries(*table_.axis);
    note_unknown_times(*table_.axis);
    if (auto note = reading_.zones.note()) frame_.notes.push_back(*note);
  }

 private:
  /// What only the whole column shows: why it is no series, or nothing.
  [[nodiscard]] std::string_view role_by_values(std::span<const double> values,
                                                std::size_t column) const {
    constexpr Index kTellingRows = 4;
    const auto is_number = [](double value) { return !std::isnan(value); };
    if (frame_.columns[column].type == Column::Type::unknown) {
      const auto numbers = std::count_if(values.begin(), values.end(), is_number);
      const auto words = std::count_if(values.begin(), values.end(), is_unreadable);
      if (numbers < std::max<Index>(1, words)) return words > 0 ? "text" : "empty";
    }
    const auto first = std::find_if(values.begin(), values.end(), is_number);
    const auto differs = [&](double value) {
      return is_unreadable(value) || (is_number(value) && value != *first);
    };
    const bool is_constant = first != values.end() &&
                             std::none_of(values.begin(), values.end(), differs) &&
                             std::count_if(first, values.end(), is_number) >= kTellingRows;
    return is_constant ? "a constant" : "";
  }

  [[nodiscard]] bool has_typed_numbers(std::size_t column) const {
    return std::any_of(frame_.sample.begin(), frame_.sample.end(),
                       [&](const Record& row) { return row.is_typed_value(column); });
  }

  SeriesColumn checked(std::size_t number, Buffer<double> column) {
    const std::span values(column.data(), table_.size);
    if (const Index typo =
            std::find_if(values.begin(), values.end(), is_unreadable) - values.begin();
        typo < table_.size) {
      Record record;
      frame_.split(typo, record);
      throw InputError(reading_.complaint(number, record, frame_.line_of(typo)));
    }
    const std::size_t place = reading_.wanted[number];
    SeriesColumn series{place, has_typed_numbers(place) ? '.' : reading_.decimals[number],
                        std::move(column), reading_.notes_on_cells(number),
                        reading_.spellings[number]};
    if (auto note = note_on_sentinel(values)) series.notes.push_back(*note);
    return series;
  }

  void take_series(std::vector<Buffer<double>>& columns) {
    const std::vector<std::size_t>& wanted = reading_.wanted;
    std::vector<std::string_view> roles(reading_.series_count);
    for (std::size_t i = 0; !are_chosen_ && roles.size() > 1 && i < roles.size(); ++i)
      roles[i] =
          role_by_values({columns[i].data(), static_cast<std::size_t>(table_.size)}, wanted[i]);
    const bool has_series = std::find(roles.begin(), roles.end(), "") != roles.end();
    for (std::size_t i = 0; i < roles.size(); ++i) {
      if (!roles[i].empty() && (has_series || roles[i] != "a constant")) {
        table_.passed.push_back({wanted[i], roles[i]});
      } else {
        table_.series.push_back(checked(i, std::move(columns[i])));
      }
    }
    for (std::size_t k = 0; k < table_.beside.size(); ++k) {
      if (const std::optional<std::size_t> i = reading_.beside[k])
        table_.beside[k] = checked(*i, std::move(columns[*i]));
    }
    if (table_.series.empty())
      throw InputError(
          fmt::format("it has no column of numbers, only {}", list_names(table_.names)));
  }

  /// Where the first dates can be read in several orders, all dates decide: first by how many
  /// exist, and then by how evenly they step.
  void settle_date_order(const Axis& axis) {
    const auto flaws_of = [this](const Buffer<std::int64_t>& ticks) {
      constexpr double kMonths = 300.0 * kSecondsPerDay * kNanosecondsPerSecond;
      const Spacing spacing({{ticks.data(), static_cast<std::size_t>(table_.size)}, table_.unit});
      // Days in the wrong place make years, and nobody writes yearly data with two digits for
      // those.
      return std::tuple(spacing.unknown, spacing.flaws(),
                        spacing.usual_step * static_cast<double>(table_.unit) > kMonths);
    };
    auto least = flaws_of(table_.ticks);
    DateOrder& best = table_.date_order;
    std::vector<Index> unknown{std::get<0>(least)};
    Record record;
    for (const DateOrder order : std::span(reading_.date_orders).subspan(1)) {
      Buffer<std::int64_t> ticks(table_.size);
      for (Index row = 0; row < table_.size; ++row) {
        frame_.split(row, record);
        ticks.data()[row] = axis.read_ticks(record, order, table_.unit);
      }
      const auto flaws = flaws_of(ticks);
      unknown.push_back(std::get<0>(flaws));
      if (flaws >= least) continue;
      std::tie(least, best) = std::pair(flaws, order);
      table_.ticks = std::move(ticks);
    }
    constexpr std::array kWords = {"day", "month", "year"};
    if (std::count(unknown.begin(), unknown.end(), std::get<0>(least)) > 1)
      frame_.notes.push_back(
          fmt::format("The dates could be read in more than one way, and were read {} first; "
                      "--date-order settles it.",
                      kWords.at(static_cast<std::size_t>(best))));
  }

  void follow_centuries(const Axis& axis) const {
    Record record;
    settle_centuries(
        {table_.ticks.data(), static_cast<std::size_t>(table_.size)}, table_.unit, [&](Index row) {
          frame_.split(row, record);
          return axis.read_time(record, table_.date_order).value_or(Time{}).has_short_year;
        });
  }

  void note_unknown_times(const Axis& axis) {
    Index unknown = 0;
    Index first = 0;
    Record record;
    visit_times(table_.times(), [&](auto times) {
      for (Index row = 0; row < table_.size; ++row) {
        if (!is_missing(times[row])) continue;
        if (unknown++ == 0) first = row;
        frame_.confirm_row(row);
        frame_.split(row, record);
        if (reading_.has_impossible_time(record))
          throw InputError(reading_.complaint_of_time(record, frame_.line_of(row)));
      }
    });
    if (unknown > 0) {
      frame_.notes.push_back(
          fmt::format("Rows without a readable '{}' ({}, first on line {}) stay where they stand.",
                      printable(table_.names[axis.columns[0]]), unknown, frame_.line_of(first)));
    }
  }

  Table& table_;
  Frame& frame_;
  Reading reading_;
  bool are_chosen_;
};

}  // namespace

Table Table::read(std::unique_ptr<Frame> frame, const ReadOptions& options,
                  const Workers& workers) {
  Table table;
  table.frame = std::move(frame);
  table.decimal = options.decimal;
  Reader(table, options).read(workers);
  return table;
}

std::vector<Times::Shift> Table::shifts() const {
  std::vector<Times::Shift> all;
  Record record;
  for (Index row = 0; axis && axis->has_ticks() && row < size; ++row) {
    frame->split(row, record);
    if (const std::optional<Time> time = axis->read_time(record, date_order))
      all.push_back({time->seconds, time->offset});
  }
  sort_by(all, &Times::Shift::since);
  all.erase(std::unique(all.begin(), all.end(),
                        [](Times::Shift a, Times::Shift b) { return a.offset == b.offset; }),
            all.end());
  return all;
}

Times Table::times() const {
  if (!axis) return {};
  const auto count = static_cast<std::size_t>(size);
  return axis->has_ticks() ? Times{{ticks.data(), count}, unit}
                           : Times{.values = {places.data(), count}};
}

}  // namespace boxwin::detail
