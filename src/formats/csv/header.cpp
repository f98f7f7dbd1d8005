// The part of Layout that picks the header from among the lines above the rows.
#include <fmt/core.h>

#include <set>

#include "formats/csv/layout.hpp"
#include "frame/cells/text.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail {
namespace {

using Type = Column::Type;

bool is_unit(std::string_view cell) {
  if (cell.starts_with('[') || cell.starts_with('(') || cell.starts_with("°")) return true;
  if (cell.size() <= 6 && cell.find_first_of("/%^") != std::string_view::npos) return true;
  return is_one_of(lower_case(cell),
                   {"s",   "ms",  "sec", "min", "h",    "m",   "mm",  "cm",     "km",   "nm",
                    "g",   "kg",  "mv",  "ma",  "kw",   "kwh", "hz",  "pa",     "hpa",  "kpa",
                    "bar", "ppm", "db",  "deg", "degc", "usd", "eur", "counts", "unit", "units"}) ||
         is_one_of(cell, {"V", "K", "W", "C", "F"});
}

/// A line of units, or of dashes.
bool only_adorns(const Record& record) {
  if (record.text.find_first_not_of("-=_+|:;, \t") == std::string_view::npos) return true;
  for (std::size_t c = record.cells.size() > 1 ? 1 : 0; c < record.cells.size(); ++c) {
    if (!record.content(c).empty() && record.content(c) != "-" && !is_unit(record.content(c)))
      return false;
  }
  return true;
}

std::size_t distinct_names(const Record& record) {
  std::set<std::string_view> names;
  for (std::size_t c = 0; c < record.cells.size(); ++c) names.insert(record.content(c));
  return names.size() - names.count("");
}

/// A record without the mark that made it a comment, as in "# time value".
Record uncommented(Record record) {
  std::string_view& first = record.cells[0];
  first = trim(first);
  if (first.size() == 1 && record.text.find_first_of(",;|") != std::string_view::npos)
    return record;  // A column named #.
  first.remove_prefix(std::min(first.size(), first.find_first_not_of("#%/ ")));
  if (first.empty()) record.cells.erase(record.cells.begin());
  return record;
}

/// The first of the whole numbers that count up by one across the columns of numbers.
std::optional<double> start_of_count(const Record& record, const std::vector<Column>& columns) {
  std::optional<double> start;
  double counted = 0;
  for (std::size_t c = record.content(0).empty() ? 1 : 0; c < columns.size(); ++c) {
    if (columns[c].type != Type::number) continue;
    const std::string_view cell = record.content(c);
    const double value = parse_number(cell, '.').value_or(-1);
    if (!std::all_of(cell.begin(), cell.end(), is_digit) ||
        value != start.value_or(value) + counted++ || value < 0)
      return std::nullopt;
    start = start.value_or(value);
  }
  return counted > 1 || record.content(0).empty() ? start : std::nullopt;
}

/// Whether the second row starts with the number after the first row's.
bool counts_up(std::span<const Record> rows) {
  const auto number = [&](std::size_t row) {
    return row < rows.size() ? parse_number(rows[row].content(0), '.').value_or(0) : 0;
  };
  return number(1) == number(0) + 1;
}

}  // namespace

/// Names that are numbers: pandas' 0, 1, 2, or years.
bool Layout::is_numbered_header(const Record& first, const Record& second) const {
  const std::optional<double> start = start_of_count(first, columns);
  if (!start || start_of_count(second, columns)) return false;
  if (columns[0].type == Type::text) return 1500 <= *start && *start <= 2200;
  const std::string_view below = second.content(0);
  return *start == 0 &&
         (first.content(0).empty() ||
          (columns.size() > 2 && !std::all_of(below.begin(), below.end(), is_digit)));
}

bool Layout::could_be_header(const Record& record) const {
  if (record.filled_width() == 0 || record.text.starts_with("```")) return false;
  if (looks_like_comment(record, *missing_))
    return !is_one_column && uncommented(record).cells.size() == columns.size();
  if (is_one_column) return true;
  const auto last_used = std::find_if(columns.rbegin(), columns.rend(), [](const Column& column) {
    return column.type != Type::unknown;
  });
  const auto needed = static_cast<std::size_t>(columns.rend() - last_used);
  const bool lacks_first = record.filled_width() + 1 == needed && record.cells.size() < needed &&
                           (needed > 2 || record.text.starts_with('"'));
  return record.filled_width() > 1 ? record.cells.size() >= needed || lacks_first : lacks_first;
}

/// Of the lines just above the rows, the one with the most names. Among equals, the upper one names
/// the columns and the lower gives units; but above one or two columns, a title is as wide.
const Record* Layout::find_header(std::span<const Record> above) const {
  const Record* best = nullptr;
  for (auto record = above.rbegin(); record != above.rend(); ++record) {
    const bool commented = record->filled_width() > 0 && looks_like_comment(*record, *missing_);
    if (!could_be_header(*record)) {
      if (best == nullptr && (record->filled_width() == 0 || commented || only_adorns(*record)))
        continue;
      break;
    }
    if (best == nullptr) {
      best = &*record;
      continue;
    }
    if (commented || record->filled_width() > std::max(columns.size(), best->filled_width())) break;
    const std::size_t names = distinct_names(*record);
    const std::size_t best_names = distinct_names(*best);
    const bool is_weak = only_adorns(*best) || looks_like_comment(*best, *missing_);
    if (names > best_names ||
        (names == best_names && (is_weak || (columns.size() > 2 && !only_adorns(*record)))))
      best = &*record;
  }
  return best;
}

void Layout::name_columns() {
  if (header && looks_like_comment(*header, *missing_)) header = uncommented(*header);
  std::size_t width = header ? header->filled_width() : columns.size();
  for (std::size_t c = width; c < columns.size(); ++c) {
    if (columns[c].type != Type::unknown) width = c + 1;
  }
  header_lacks_first = header && header->cells.size() + 1 == width;
  // Row names are words or count up. Else a name is missing, and nothing says which.
  if (header && header_lacks_first && columns[0].type == Type::number && !counts_up(rows)) {
    throw InputError(fmt::format(
        "the header '{}' has {} names for {} columns: mend it, or leave it out with --skip",
        printable(header->text), width - 1, width));
  }
  columns.resize(width);
  is_one_column = is_one_column && (width == 1 || !header);
  for (std::size_t c = 0; c < width; ++c) {
    if (header && (c > 0 || !header_lacks_first))
      columns[c].name = header->label(c - (header_lacks_first ? 1 : 0));
    if (columns[c].name.empty()) columns[c].name = std::to_string(c + 1);
  }
}

void Layout::refuse_if_transposed() const {
  constexpr std::size_t kFewestColumns = 6;
  std::size_t numeric = 0;
  std::size_t dated = 0;
  for (const Column& column : columns) {
    if (column.type == Type::time) return;
    const double year = parse_number(column.name, '.').value_or(0);
    numeric += column.type == Type::number ? 1 : 0;
    dated += header && ((1500 <= year && year <= 2200) ||
                        kind_of(column.name, *missing_) == CellKind::time)
                 ? 1
                 : 0;
  }
  const auto row_count = std::count_if(rows.begin(), rows.end(),
                                       [](const Record& row) { return row.filled_width() > 0; });
  const bool times_across = dated >= kFewestColumns && 2 * dated > columns.size();
  if (times_across || (!header && row_count == 1 && numeric >= kFewestColumns / 2)) {
    throw InputError(
        "its series run along the rows, but boxwin reads them down the columns: transpose the "
        "table");
  }
}

}  // namespace boxwin::detail
