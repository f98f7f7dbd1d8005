#include "frame/groups.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>
#include <unordered_map>

#include "frame/cells/text.hpp"
#include "series/spacing.hpp"

namespace boxwin::detail {
namespace {

double seconds_per_tick(const Table& table) {
  return table.unit == 0 ? 1.0 : static_cast<double>(table.unit) / kNanosecondsPerSecond;
}

/// Rounded, for pictures and hints.
double place_of(const Table& table, Index row) {
  return visit_times(table.times(), [&](auto times) {
    return is_missing(times[row]) ? kNaN
                                  : static_cast<double>(times[row]) * seconds_per_tick(table);
  });
}

std::vector<LabelledGroup> split_by(const Table& table, std::size_t column) {
  std::vector<LabelledGroup> groups;
  std::unordered_map<std::string, std::size_t> numbers;
  Record record;
  for (Index row = 0; row < table.size; ++row) {
    table.frame->split(row, record);
    const auto [entry, is_new] = numbers.try_emplace(record.label(column), groups.size());
    if (is_new) groups.emplace_back().label = entry->first;
    groups[entry->second].rows.push_back(row);
    ++groups[entry->second].size;
  }
  return groups;
}

/// Whether a column's labels tell rows of the same time apart or, without times, take turns.
bool separates_series(const Table& table, std::span<const Record> records,
                      std::span<const Index> rows, std::size_t column) {
  std::set<std::string_view> labels;
  std::set<std::pair<std::string_view, double>> pairs;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const std::string_view label = records[i].content(column);
    if (label.empty()) return false;
    labels.insert(label);
    if (table.axis && !std::isnan(place_of(table, rows[i])) &&
        !pairs.emplace(label, place_of(table, rows[i])).second)
      return false;
  }
  if (labels.size() < 2 || 2 * labels.size() > rows.size()) return false;
  for (std::size_t i = labels.size(); !table.axis && i < rows.size(); ++i) {
    if (records[i].content(column) != records[i - labels.size()].content(column)) return false;
  }
  return table.axis || !parse_number(*labels.begin(), '.');
}

/// The rows to look for groups in: the first ones, and those from where time first steps back.
std::vector<Index> telling_rows(const Table& table, bool descends) {
  constexpr Index kRows = 1000;
  constexpr Index kMostCells = 200'000;
  const Index count = std::clamp<Index>(kMostCells / std::ssize(table.names), 4, kRows);
  Index turn = 1;
  const auto step_to = [&](Index row) { return place_of(table, row) - place_of(table, row - 1); };
  while (table.axis && turn < table.size && !(descends ? step_to(turn) > 0 : step_to(turn) < 0))
    ++turn;
  std::vector<Index> rows;
  for (Index row = 0; row < std::min(table.size, count); ++row) rows.push_back(row);
  for (Index row = std::max(count, turn); table.axis && row < std::min(table.size, turn + count);
       ++row)
    rows.push_back(row);
  return rows;
}

void suggest_groups(const Table& table, LabelledGroup& group) {
  const std::vector<Index> rows = telling_rows(table, group.is_reversed);
  std::vector<Record> records(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) table.frame->split(rows[i], records[i]);
  std::set<double> times;
  for (const Index row : rows) {
    if (table.axis && !std::isnan(place_of(table, row))) times.insert(place_of(table, row));
  }
  // A few repeated times, as when the clocks go back, make no groups.
  if (5 * times.size() > 4 * rows.size()) return;
  for (std::size_t column = 0; column < table.names.size(); ++column) {
    if (!separates_series(table, records, rows, column)) continue;
    const std::string name = printable(table.names[column]);
    const bool is_one_word = std::all_of(
        name.begin(), name.end(), [](char c) { return is_letter(c) || is_digit(c) || c == '_'; });
    group.notes.push_back(
        fmt::format("The rows seem to hold several series, which are mixed here; --by {} smooths "
                    "each on its own.",
                    is_one_word ? name : "'" + name + "'"));
    return;
  }
}

/// Returns whether times repeat or step back.
bool put_in_order(const Table& table, Axis::Kind kind, LabelledGroup& group) {
  std::vector<std::int64_t> ticks;
  std::vector<double> places;
  const Spacing spacing(table.unit != 0
                            ? Times{group.gather(table.ticks.data(), ticks), table.unit}
                            : Times{.values = group.gather(table.places.data(), places)});
  const bool is_time = kind != Axis::Kind::position;
  group.step = spacing.usual_step * seconds_per_tick(table);
  group.is_reversed = spacing.descends && is_time;
  if (group.is_reversed)
    group.notes.emplace_back("The rows run newest first; they are taken in time order.");

  std::vector<std::string> flaws;
  const auto add = [&](Index count, std::string_view what) {
    if (count > 0)
      flaws.push_back(
          fmt::format("{} {}", what, count == 1 ? "once" : fmt::format("{} times", count)));
  };
  add(spacing.steps_back, "steps back");
  add(spacing.repeats, "has a duplicate");
  add(spacing.uneven, "takes an uneven step");
  if (!flaws.empty()) {
    group.notes.push_back(fmt::format("{} {}. Windows count samples, not {}.",
                                      is_time ? "Time" : "The axis", fmt::join(flaws, ", "),
                                      is_time ? "time" : "distance"));
  }
  return spacing.repeats + spacing.steps_back > 0;
}

}  // namespace

std::vector<double> LabelledGroup::places(const Table& table) const {
  std::vector<double> places(size);
  for (Index i = 0; i < size; ++i) places[i] = place_of(table, row(i));
  return places;
}

std::vector<LabelledGroup> find_groups(const Table& table) {
  std::vector<LabelledGroup> groups =
      table.by ? split_by(table, *table.by) : std::vector<LabelledGroup>(1);
  if (!table.by) groups[0].size = table.size;
  for (LabelledGroup& group : groups) {
    const bool may_be_mixed = !table.axis || put_in_order(table, table.axis->kind, group);
    if (may_be_mixed && !table.by) suggest_groups(table, group);
  }
  return groups;
}

}  // namespace boxwin::detail
