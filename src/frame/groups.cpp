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

double place_of(const Table& table, Index row) {
  const double seconds =
      table.unit == 0 ? 1.0 : static_cast<double>(table.unit) / kNanosecondsPerSecond;
  return visit_times(table.times(), [&](auto times) {
    return is_missing(times[row]) ? kNaN : static_cast<double>(times[row]) * seconds;
  });
}

namespace {

Grouping split_by(const Table& table, std::size_t column) {
  Grouping groups;
  std::unordered_map<std::string, std::int64_t> numbers;
  Record record;
  for (Index row = 0; row < table.size; ++row) {
    table.frame->split(row, record);
    const auto [entry, is_new] = numbers.try_emplace(record.label(column), groups.labels.size());
    if (is_new) groups.labels.push_back(entry->first);
    groups.codes.push_back(entry->second);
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

/// Whether rows of one time always have one label, which then parts none of them.
bool follows_time(const Table& table, std::span<const Record> records, std::span<const Index> rows,
                  std::size_t column) {
  std::map<double, std::string_view> labels;
  for (std::size_t i = 0; table.axis && i < rows.size(); ++i) {
    const double place = place_of(table, rows[i]);
    if (!std::isnan(place) && labels.try_emplace(place, records[i].content(column)).first->second !=
                                  records[i].content(column))
      return false;
  }
  return table.axis.has_value();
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

std::optional<Note> suggest_groups(const Table& table, bool descends) {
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
    if ((table.axis && table.axis->uses(column)) ||
        (repeats_times && follows_time(table, records, rows, column)))
      continue;
    const auto is_passed = [&](const Passed& one) { return one.column == column; };
    if (!(repeats_times && separates_series(table, records, rows, column)) &&
        !(std::any_of(table.passed.begin(), table.passed.end(), is_passed) &&
          explains_series(table, records, rows, column)))
      continue;
    const std::string name = printable(table.names[column]);
    const bool is_one_word = std::all_of(
        name.begin(), name.end(), [](char c) { return is_letter(c) || is_digit(c) || c == '_'; });
    return remark("mixed_series",
                  "The rows seem to hold several series, which are mixed here; --by {} smooths "
                  "each on its own.",
                  is_one_word ? name : "'" + name + "'");
  }
  return {};
}

}  // namespace

Grouping find_groups(const Table& table) {
  if (table.by) return split_by(table, *table.by);
  const Spacing spacing(table.times());
  if (table.axis && spacing.is_even) return {};
  return {.codes = {}, .labels = {}, .hint = suggest_groups(table, spacing.descends)};
}

}  // namespace boxwin::detail
