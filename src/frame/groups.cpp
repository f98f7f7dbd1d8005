#include "frame/groups.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <set>
#include <unordered_map>
#include <utility>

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
    groups[entry->second].append({row, row + 1});
  }
  return groups;
}

/// Whether a column's labels tell apart rows of the same time, or of which each label's own run one
/// way; or, without times, whether they take turns.
bool separates_series(const Table& table, std::span<const Record> records,
                      std::span<const Index> rows, std::size_t column) {
  struct Seen {
    double latest = kNaN;
    Index rises = 0;
    Index falls = 0;
    Index repeats = 0;
  };
  std::map<std::string_view, Seen> labels;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const std::string_view label = records[i].content(column);
    if (label.empty()) return false;
    Seen& seen = labels[label];
    const double place = table.axis ? place_of(table, rows[i]) : kNaN;
    const double step = place - std::exchange(seen.latest, place);
    seen = {place, seen.rises + (step > 0 ? 1 : 0), seen.falls + (step < 0 ? 1 : 0),
            seen.repeats + (step == 0 ? 1 : 0)};
  }
  if (labels.size() < 2 || 2 * labels.size() > rows.size()) return false;
  if (table.axis) {
    const bool is_series =
        std::any_of(table.series.begin(), table.series.end(),
                    [&](const SeriesColumn& one) { return one.column == column; });
    return std::all_of(labels.begin(), labels.end(), [&](const auto& entry) {
      const Seen& seen = entry.second;
      return seen.repeats == 0 ||
             (!is_series && seen.rises + seen.falls > 0 && std::min(seen.rises, seen.falls) == 0);
    });
  }
  for (std::size_t i = labels.size(); i < rows.size(); ++i) {
    if (records[i].content(column) != records[i - labels.size()].content(column)) return false;
  }
  return !parse_number(labels.begin()->first, '.');
}

/// Whether a column's labels change often, and the first series with them far more than otherwise.
bool explains_series(const Table& table, std::span<const Record> records,
                     std::span<const Index> rows, std::size_t column) {
  std::map<std::string_view, double> latest;
  double previous = kNaN;
  double across = 0.0;
  double within = 0.0;
  std::size_t changes = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const double value = table.series[0].values.data()[rows[i]];
    if (!std::isfinite(value)) continue;
    const auto [entry, is_new] = latest.try_emplace(records[i].content(column), value);
    if (!is_new && records[i].content(column) != records[i - 1].content(column)) {
      ++changes;
      across += std::abs(value - previous);
      within += std::abs(value - entry->second);
    }
    previous = entry->second = value;
  }
  return changes > std::max<std::size_t>(10, rows.size() / 5) && 5 * latest.size() < rows.size() &&
         across > 4 * within;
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

/// Returns whether it found a column to suggest.
bool suggest_groups(const Table& table, bool descends, LabelledGroup& group) {
  const std::vector<Index> rows = telling_rows(table, descends);
  std::vector<Record> records(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) table.frame->split(rows[i], records[i]);
  std::set<double> times;
  for (const Index row : rows) {
    if (table.axis && !std::isnan(place_of(table, row))) times.insert(place_of(table, row));
  }
  // A few repeated times, as when the clocks go back, make no groups.
  const bool repeats_times = 5 * times.size() <= 4 * rows.size();
  for (std::size_t column = 0; column < table.names.size(); ++column) {
    if (table.axis && table.axis->uses(column)) continue;
    const auto is_passed = [&](const Passed& one) { return one.column == column; };
    if (!(repeats_times && separates_series(table, records, rows, column)) &&
        !(std::any_of(table.passed.begin(), table.passed.end(), is_passed) &&
          explains_series(table, records, rows, column)))
      continue;
    const std::string name = printable(table.names[column]);
    const bool is_one_word = std::all_of(
        name.begin(), name.end(), [](char c) { return is_letter(c) || is_digit(c) || c == '_'; });
    group.notes.push_back(
        fmt::format("The rows seem to hold several series, which are mixed here; --by {} smooths "
                    "each on its own.",
                    is_one_word ? name : "'" + name + "'"));
    return true;
  }
  return false;
}

std::string describe_flaws(const Spacing& spacing, bool is_time) {
  std::vector<std::string> flaws;
  const auto add = [&](Index count, std::string_view what) {
    if (count > 0)
      flaws.push_back(
          fmt::format("{} {}", what, count == 1 ? "once" : fmt::format("{} times", count)));
  };
  add(spacing.steps_back, "steps back");
  add(spacing.repeats, "has a duplicate");
  add(spacing.uneven, "takes an uneven step");
  if (flaws.empty()) return "";
  return fmt::format("{} {}. This window counts samples; {}.", is_time ? "Time" : "The axis",
                     fmt::join(flaws, ", "),
                     is_time ? "--span measures time" : "--span measures along the axis");
}

/// Whether dates only step back as a local clock does in autumn, so that the rows are in order.
bool only_clocks_go_back(const Table& table, const LabelledGroup& group) {
  for (Index i = 1; i < group.size; ++i) {
    const double back = place_of(table, group.row(i - 1)) - place_of(table, group.row(i));
    if (back > 0 && (back < 1800 || back > 3600)) return false;
  }
  return true;
}

/// Whether the rows are one year whose months come from different years, as designers' weather is.
bool is_typical_year(const Table& table, const LabelledGroup& group, const Spacing& spacing) {
  constexpr double kYear = 365.25 * kSecondsPerDay;
  if (spacing.steps_back > 11 ||
      spacing.usual_step * seconds_per_tick(table) * static_cast<double>(group.size) > 1.01 * kYear)
    return false;
  for (Index i = 1; i < group.size; ++i) {
    const double back = place_of(table, group.row(i - 1)) - place_of(table, group.row(i));
    if (back > 0 &&
        (back < kYear / 2 || std::abs(std::remainder(back, kYear)) > 3 * kSecondsPerDay))
      return false;
  }
  return true;
}

/// Rows without a time keep their positions.
void sort_by_time(const Table& table, LabelledGroup& group) {
  Group timed = group;
  timed.sort_by(table.times());
  std::vector<Index> rows(group.size);
  for (Index i = 0, next = 0; i < group.size; ++i)
    rows[i] = std::isnan(place_of(table, group.row(i))) ? group.row(i) : timed.row(next++);
  group.rows = std::move(rows);
}

void put_in_order(const Table& table, Axis::Kind kind, LabelledGroup& group) {
  Spacing spacing(GroupTimes(group, table.times()).get());
  const bool is_time = kind != Axis::Kind::position;
  const bool is_mixed =
      !table.by && !spacing.is_even && suggest_groups(table, spacing.descends, group);
  const bool is_reversed = spacing.descends && is_time;
  if (is_reversed) group.reverse();
  if (kind == Axis::Kind::date && spacing.steps_back > 0 && !is_mixed &&
      !only_clocks_go_back(table, group) && !is_typical_year(table, group, spacing)) {
    sort_by_time(table, group);
    group.notes.push_back(fmt::format(
        "Time steps back {} in the file; the rows are taken in time order.",
        spacing.steps_back == 1 ? "once" : fmt::format("{} times", spacing.steps_back)));
    spacing = Spacing(GroupTimes(group, table.times()).get());
  } else if (is_reversed) {
    group.notes.emplace_back("The rows run newest first; they are taken in time order.");
  }
  group.step = spacing.usual_step * seconds_per_tick(table);
  group.is_even = spacing.is_even;
  group.seems_mixed = is_mixed;
  group.flaws = describe_flaws(spacing, is_time);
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
    if (table.axis) {
      put_in_order(table, table.axis->kind, group);
    } else if (!table.by) {
      suggest_groups(table, false, group);
    }
  }
  return groups;
}

}  // namespace boxwin::detail
