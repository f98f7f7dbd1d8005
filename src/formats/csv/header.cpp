// The part of Layout that picks the header from among the lines above the rows.
#include <fmt/format.h>

#include <map>
#include <set>

#include "formats/csv/layout.hpp"
#include "frame/cells/annotated.hpp"
#include "frame/cells/text.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail {
namespace {

using Type = Column::Type;

bool is_unit(std::string_view cell) {
  if (cell.starts_with('[') || cell.starts_with('(') || cell.starts_with("°")) return true;
  if (cell.size() <= 6 && cell.find_first_of("/%^") != std::string_view::npos) return true;
  return is_known_unit(cell);
}

/// As in "t bx by bz", where "by" joins nothing.
bool is_mostly_symbols(const Record& record) {
  const auto is_symbol = [](std::string_view word) {
    return word.size() <= 2 || word.find('_') != std::string_view::npos;
  };
  return 2 * std::count_if(record.cells.begin(), record.cells.end(), is_symbol) >
         std::ssize(record.cells);
}

/// Words that no list of names has, or an end that none has.
bool is_sentence(const Record& record, Dialect dialect) {
  if (std::string_view first = record.content(0);
      drop_suffix(first, {":", "="}) && !record.content(1).empty())
    return true;
  const bool by_blanks = dialect.separator == Dialect::kBlanks;
  // Prose puts a blank after each comma.
  for (std::size_t c = 1; !by_blanks && c < record.cells.size(); ++c) {
    if (dialect.separator != ',' || !record.cells[c].starts_with(' ')) return false;
  }
  if (!by_blanks && record.cells.size() == 1) return false;
  const std::string line = fmt::format(" {} ", lower_case(trim(record.text)));
  const Words telling = {" the ",  " is ",   " are ",   " was ", " were ", " has ", " have ",
                         " been ", " this ", " these ", " und ", " der ",  " die "};
  const Words joining = {" of ", " by ", " for ", " from ", " with ", " and "};
  const auto holds = [&](std::string_view word) { return line.find(word) != std::string::npos; };
  const std::string_view last = record.content(record.cells.size() - 1);
  return std::any_of(telling.begin(), telling.end(), holds) ||
         (last.size() > 6 && last.ends_with('.')) || last.ends_with(':') ||
         (by_blanks && !is_mostly_symbols(record) &&
          std::any_of(joining.begin(), joining.end(), holds));
}

bool is_rule(const Record& record) {
  return record.text.find_first_not_of(record.is_typed ? "-=_+|:;,#*% \t\"" : "-=_+|:;,#*% \t") ==
         std::string_view::npos;
}

/// A line of units, or of dashes.
bool only_adorns(const Record& record) {
  if (is_rule(record)) return true;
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
  first.remove_prefix(std::min(first.size(), first.find_first_not_of("#%/@!; ")));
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

/// Whether the columns of numbers hold at least three years that run one way.
bool are_years(const Record& record, const std::vector<Column>& columns) {
  std::vector<double> years;
  for (std::size_t c = 0; c < columns.size(); ++c) {
    if (columns[c].type != Type::number) continue;
    const double year = years.emplace_back(parse_number(record.content(c), '.').value_or(0));
    if (year < 1700 || year > 2200 || year != std::floor(year)) return false;
  }
  return years.size() > 2 && (std::is_sorted(years.begin(), years.end(), std::less_equal()) ||
                              std::is_sorted(years.begin(), years.end(), std::greater_equal()));
}

/// Where the cells of each column lie in a line, if all rows agree on it.
std::vector<Range> places_of(std::span<const Record> rows, std::size_t width) {
  std::vector<Range> places(width, {static_cast<Index>(kLongestLine), 0});
  for (const Record& row : rows.first(std::min<std::size_t>(rows.size(), 50))) {
    for (std::size_t c = 0; row.cells.size() == width && c < width; ++c) {
      const std::string_view cell = trim(row.cells[c]);
      const Index first = cell.data() - row.text.data();
      if (!cell.empty())
        places[c] = {std::min(places[c].first, first),
                     std::max(places[c].last, first + std::ssize(cell))};
    }
  }
  const auto overlap = [](Range left, Range right) {
    return left.last > right.first || right.size() <= 0;
  };
  return std::adjacent_find(places.begin(), places.end(), overlap) == places.end()
             ? places
             : std::vector<Range>();
}

/// The words of a line, each under the column that it is nearest to.
std::vector<std::string> words_by_place(const Record& record, const std::vector<Range>& places) {
  std::vector<std::string> names(places.size());
  const Record words = uncommented(record);
  for (const std::string_view word : words.cells) {
    const Index first = word.data() - record.text.data();
    const auto distance = [&](Range place) {
      return std::max(place.first, first) - std::min(place.last, first + std::ssize(word));
    };
    std::string& name =
        names[std::min_element(places.begin(), places.end(),
                               [&](Range a, Range b) { return distance(a) < distance(b); }) -
              places.begin()];
    name.append(name.empty() ? 0 : 1, ' ').append(trim(word));
  }
  return names;
}

/// Whether the second row starts with the number after the first row's.
bool counts_up(std::span<const Record> rows) {
  const auto number = [&](std::size_t row) {
    return row < rows.size() ? parse_number(rows[row].content(0), '.').value_or(0) : 0;
  };
  return number(1) == number(0) + 1;
}

}  // namespace

/// Names that are numbers: pandas' 0, 1, 2, or years. Only years outrank another header.
bool Layout::is_numbered_header(const Record& first, const Record& second, bool has_other) const {
  if (columns[0].type == Type::text && are_years(first, columns) && !are_years(second, columns))
    return true;
  if (has_other) return false;
  const std::optional<double> start = start_of_count(first, columns);
  if (!start || start_of_count(second, columns)) return false;
  if (columns[0].type == Type::text) return 1500 <= *start && *start <= 2200;
  const std::string_view below = second.content(0);
  return *start == 0 &&
         (first.content(0).empty() ||
          (columns.size() > 2 && !std::all_of(below.begin(), below.end(), is_digit)));
}

bool Layout::could_be_header(const Record& record) const {
  if (record.filled_width() == 0 || record.text.starts_with("```") || is_sentence(record, dialect_))
    return false;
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
  // Names behind a comment mark stand right above the rows, or above a line of units.
  int comments_left = 2;
  const Record* best = nullptr;
  for (auto record = above.rbegin(); record != above.rend(); ++record) {
    if (record->filled_width() > 0 && (is_rule(*record) || adorns_header(*record)) &&
        best == nullptr)
      continue;
    const bool commented = record->filled_width() > 0 && looks_like_comment(*record, *missing_);
    if (!could_be_header(*record) || (commented && comments_left-- <= 0)) {
      comments_left -= commented ? 2 : 0;
      if (best == nullptr && (record->filled_width() == 0 || commented || only_adorns(*record)))
        continue;
      break;
    }
    if (best == nullptr || outranks(*record, *best)) {
      best = &*record;
    } else if (commented || weigh(*record).numbers > 0 ||
               record->filled_width() > std::max(columns.size(), best->filled_width())) {
      break;
    }
  }
  return best != nullptr ? best : find_names_among_comments(above);
}

/// Remarks may follow the names. Between blanks, any remark could have as many words as there are
/// columns.
const Record* Layout::find_names_among_comments(std::span<const Record> above) const {
  if (dialect_.separator == Dialect::kBlanks || columns.size() < 3) return nullptr;
  const auto found = std::find_if(above.rbegin(), above.rend(), [&](const Record& record) {
    return record.filled_width() > 0 && looks_like_comment(record, *missing_) &&
           could_be_header(record) && distinct_names(uncommented(record)) == columns.size() &&
           weigh(record).numbers == 0;
  });
  return found == above.rend() ? nullptr : &*found;
}

bool Layout::outranks(const Record& upper, const Record& lower) const {
  const bool lower_is_comment = looks_like_comment(lower, *missing_);
  if (looks_like_comment(upper, *missing_) && !lower_is_comment && !only_adorns(lower))
    return false;
  const auto is_number = [&](std::string_view cell) {
    return kind_of(trim(cell), *missing_) == CellKind::number;
  };
  const auto last_used = std::find_if(columns.rbegin(), columns.rend(), [](const Column& column) {
    return column.type != Type::unknown;
  });
  const std::size_t widest =
      std::max<std::size_t>(columns.rend() - last_used, lower.filled_width()) +
      (looks_like_comment(upper, *missing_) ? 1 : 0);
  // A line with values in it, or with more cells than the table, is metadata.
  if (std::any_of(upper.cells.begin(), upper.cells.end(), is_number) ||
      (upper.filled_width() > widest && !only_adorns(lower)))
    return false;
  const std::size_t names = distinct_names(upper);
  const std::size_t lower_names = distinct_names(lower);
  const bool is_weak = only_adorns(lower) || lower_is_comment;
  return names > lower_names ||
         (names == lower_names && (is_weak || (columns.size() > 2 && !only_adorns(upper))));
}

/// Where names repeat or are empty, the line above or below the header holds their other half.
void Layout::complete_names(std::span<const Record> above) {
  const auto own = std::find_if(above.begin(), above.end(), [&](const Record& record) {
    return header && record.text.data() == header->text.data();
  });
  if (own == above.end() || header_lacks_first || distinct_names(*own) >= columns.size() ||
      looks_like_comment(*own, *missing_))
    return;
  // Above units, the names may be the numbers of channels.
  const auto is_half = [&](const Record& record) {
    return record.cells.size() == own->cells.size() && record.filled_width() > 1 &&
           !is_rule(record) && !is_sentence(record, dialect_) &&
           (weigh(record).numbers == 0 ||
            (only_adorns(*own) && weigh(record).first == CellKind::word));
  };
  const bool is_upper = own + 1 != above.end() && is_half(own[1]);
  if (!is_upper && (own == above.begin() || !is_half(own[-1]))) return;
  const Record& upper = is_upper ? *own : own[-1];
  const Record& lower = is_upper ? own[1] : *own;
  std::map<std::string_view, int> uses;
  for (std::size_t c = 0; c < columns.size(); ++c) ++uses[own->content(c)];
  const auto is_unnamed = [&](std::size_t c) {
    return columns[c].type == Type::number &&
           (own->content(c).empty() || uses[own->content(c)] > 1);
  };
  std::size_t unnamed = 0;
  while (unnamed < columns.size() && !is_unnamed(unnamed)) ++unnamed;
  if (unnamed == columns.size()) return;
  std::string spanning;
  for (std::size_t c = 0; c < columns.size(); ++c) {
    // A spreadsheet leaves the rest of a merged cell empty.
    if (!upper.content(c).empty()) spanning = upper.label(c);
    if (lower.content(c).empty() ||
        (is_unit(lower.content(c)) && uses[own->content(c)] == 1 && !own->content(c).empty()))
      continue;
    columns[c].name = trim(spanning + " " + lower.label(c));
    names_are_composed = true;
  }
}

/// Between blanks, names may hold blanks or stand on two lines. Then their places tell whose they
/// are.
const Record* Layout::name_by_places(std::span<const Record> above, int least_lines) {
  const std::vector<Range> places = places_of(rows, columns.size());
  if (places.size() < 2) return nullptr;
  const Record* top = nullptr;
  std::vector<std::string> names(columns.size());
  int lines = 0;
  for (auto record = above.rbegin(); record != above.rend() && lines < 2; ++record) {
    if (top == nullptr && (record->filled_width() == 0 || only_adorns(*record))) continue;
    // Names are spread over their columns, as the words of a title are not.
    const bool is_spread = trim(record->text).find("  ") != std::string_view::npos;
    if (!is_spread || is_rule(*record) || is_sentence(*record, dialect_) ||
        record->text.find_first_of(":=") != std::string_view::npos)
      break;
    const std::vector<std::string> words = words_by_place(*record, places);
    if (2 * std::count(words.begin(), words.end(), "") > std::ssize(words)) break;
    for (std::size_t c = 0; c < names.size(); ++c)
      names[c] = std::string(trim(words[c] + " " + names[c]));
    top = &*record;
    ++lines;
  }
  if (lines < least_lines || std::count(names.begin() + 1, names.end(), "") > 0) return nullptr;
  for (std::size_t c = 0; c < names.size(); ++c)
    columns[c].name = names[c].empty() ? "1" : names[c];
  names_are_composed = true;
  return top;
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
    columns[c].has_name = !columns[c].name.empty();
    if (!columns[c].has_name) columns[c].name = std::to_string(c + 1);
  }
}

bool Layout::seems_transposed() const {
  constexpr std::size_t kFewestColumns = 6;
  std::size_t numeric = 0;
  std::size_t dated = 0;
  for (const Column& column : columns) {
    if (column.type == Type::time && columns[0].type == Type::time) return false;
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
  return times_across || (!header && row_count == 1 && numeric >= kFewestColumns / 2);
}

}  // namespace boxwin::detail
