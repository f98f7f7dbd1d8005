// Each separator is tried on a sample. The one under which it reads most like a table wins.
#include "formats/csv/sniff.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <set>
#include <tuple>

#include "formats/csv/blocks.hpp"
#include "frame/cells/cell_kind.hpp"
#include "frame/cells/text.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail {
namespace {

using namespace std::string_view_literals;

/// Of equals, the earlier one wins.
constexpr std::string_view kMarks = "\t;|,";

/// A sample under one dialect.
struct Trial {
  Trial(std::string_view text, std::size_t from, Dialect tried, const Marks& missing);

  [[nodiscard]] bool fits_its_header() const { return header_width == width; }

  Dialect dialect;
  /// The records that hold a number.
  std::vector<Record> rows;
  /// The commonest number of cells among them, and how many have it.
  std::size_t width = 0;
  std::size_t regular_rows = 0;
  /// Of their cells: the characters that are not understood, and the numbers.
  std::size_t strange_characters = 0;
  std::size_t numbers = 0;
  /// The number of cells in the line of words just above them, or 0.
  std::size_t header_width = 0;
};

/// As a header is, and a row that was cut in the wrong places is not.
bool is_mostly_words(std::string_view line) {
  return std::count_if(line.begin(), line.end(), is_digit) <=
         2 * std::count_if(line.begin(), line.end(), is_letter);
}

Trial::Trial(std::string_view text, std::size_t from, Dialect tried, const Marks& missing)
    : dialect(tried) {
  std::map<std::size_t, std::size_t> rows_of_width;
  std::map<std::size_t, std::size_t> header_of_width;
  std::size_t last_header = 0;
  for (Record& record : sample_records(text, from, tried)) {
    if (record.filled_width() == 0 || looks_like_comment(record, missing)) continue;
    std::size_t row_numbers = 0;
    std::size_t row_strange = 0;
    for (std::size_t column = 0; column < record.cells.size(); ++column) {
      const CellKind kind = kind_of(record.content(column), missing);
      row_numbers += kind == CellKind::number ? 1 : 0;
      row_strange += kind >= CellKind::near_number ? record.content(column).size() : 0;
    }
    numbers += row_numbers;
    strange_characters += row_strange;
    if (row_numbers == 0) {
      if (row_strange > 0 && is_mostly_words(record.text)) last_header = record.cells.size();
      continue;
    }
    ++rows_of_width[record.cells.size()];
    header_of_width.emplace(record.cells.size(), last_header);
    rows.push_back(std::move(record));
  }
  for (const auto& [cells, count] : rows_of_width) {
    if (count >= regular_rows) std::tie(width, regular_rows) = std::pair(cells, count);
  }
  header_width = header_of_width[width];
}

/// Whether the separator splits most of the lines that hold numbers.
bool is_table(const Trial& trial, std::size_t most_rows) {
  const auto split = std::count_if(trial.rows.begin(), trial.rows.end(),
                                   [](const Record& row) { return row.cells.size() > 1; });
  return split > 0 && 2 * static_cast<std::size_t>(split) > most_rows;
}

/// Without a header, 12,5 is one number or two.
bool comma_separates(const Trial& by_comma, std::optional<char> decimal) {
  if (decimal) return *decimal != ',';
  if (by_comma.header_width > 0) return by_comma.header_width > 1;
  bool counts_up = by_comma.rows.size() > 2;
  bool all_thousands = true;
  double previous = -HUGE_VAL;
  for (const Record& row : by_comma.rows) {
    if (row.cells.size() == 1 || (row.content(1).size() > 1 && row.content(1)[0] == '0'))
      return false;
    const double first = parse_number(row.content(0), '.').value_or(previous);
    counts_up = counts_up && (std::isinf(previous) || first == previous + 1);
    all_thousands = all_thousands && row.content(1).size() == 3;
    previous = first;
  }
  if (counts_up) return true;
  throw InputError(fmt::format(
      "'{}' may be two columns or one number: give --separator , for two, or {} for one",
      printable(by_comma.rows[0].text),
      all_thousands ? "--separator none and --decimal" : "--decimal ,"));
}

/// Among the ways to split at blanks, the one that the header agrees with.
Trial best_by_blanks(std::string_view text, std::size_t from, const Marks& missing) {
  using Joins = Dialect::Joins;
  Trial plain(text, from, {Dialect::kBlanks}, missing);
  if (plain.fits_its_header() || plain.header_width == 0) return plain;
  for (const Joins joins : {Joins::date_and_clock, Joins::single_spaces}) {
    Trial joined(text, from, {Dialect::kBlanks, joins}, missing);
    if (joined.width > 1 && joined.fits_its_header() && joined.regular_rows >= plain.regular_rows)
      return joined;
  }
  return plain;
}

/// 12 345 is one number only under a header of one name, or among shorter ones.
bool blanks_group_digits(const Trial& blanks, const Trial& whole) {
  return whole.rows.size() >= blanks.rows.size() &&
         (blanks.header_width == 1 || blanks.regular_rows < blanks.rows.size());
}

/// Without any numbers, the header alone shows the separator.
Dialect by_first_line(std::string_view text) {
  const std::size_t mark = kMarks.find_first_of(text.substr(0, text.find_first_of("\r\n")));
  return {mark == std::string_view::npos ? Dialect::kOneColumn : kMarks[mark]};
}

/// Whether blanks separate, and the other mark is only a decimal comma or part of a text.
bool reads_better(const Trial& blanks, const Trial& by_mark) {
  if (blanks.strange_characters >= by_mark.strange_characters) return false;
  const bool is_whole = blanks.fits_its_header() && blanks.regular_rows == blanks.rows.size();
  if (is_whole && blanks.rows.size() > by_mark.regular_rows) return true;
  return by_mark.dialect.separator == ',' && !by_mark.fits_its_header() &&
         (is_whole || blanks.numbers >= by_mark.numbers);
}

}  // namespace

std::vector<Record> sample_records(std::string_view text, std::size_t from, Dialect dialect) {
  constexpr std::size_t kMostRecords = 2000;
  constexpr std::size_t kFewestRecords = 20;
  constexpr std::size_t kEnoughBytes = 1 << 19;
  std::vector<Record> records;
  RecordReader reader(text, from, dialect);
  Record record;
  // Only records with digits count, so that a long preamble or gap does not use the sample up.
  for (std::size_t counted = 0; counted < kMostRecords && reader.next(record);) {
    records.push_back(record);
    counted += std::any_of(record.text.begin(), record.text.end(), is_digit) &&
                       !record.text.starts_with('#')
                   ? 1
                   : 0;
    const std::size_t bytes = reader.offset() - from;
    if (bytes > kEnoughBytes && (records.size() >= kFewestRecords || bytes > 8 * kEnoughBytes) &&
        records.size() > 2)
      break;
  }
  return records;
}

namespace {

/// Whether any line has two tabs between its cells.
bool has_inner_gap(std::string_view text, std::size_t from) {
  const auto lines = sample_records(text, from, {Dialect::kOneColumn});
  return std::any_of(lines.begin(), lines.end(), [](const Record& line) {
    return trim(line.text).find("\t\t") != std::string_view::npos;
  });
}

/// Several tabs in a row may only line the columns up.
bool is_padded(const Trial& tabs, const Trial& blanks, bool has_gap) {
  const bool only_blanks_fit = blanks.fits_its_header() && !tabs.fits_its_header() &&
                               blanks.regular_rows == tabs.regular_rows && has_gap;
  return (blanks.regular_rows > tabs.regular_rows || only_blanks_fit) &&
         (blanks.fits_its_header() || blanks.header_width == 0);
}

Dialect dialect_of(std::string_view text, std::size_t from, std::optional<char> separator,
                   std::optional<char> decimal, const Marks& missing) {
  if (separator)
    return *separator == Dialect::kBlanks ? best_by_blanks(text, from, missing).dialect
                                          : Dialect{*separator};
  std::vector<Trial> marks;
  for (const char mark : kMarks) marks.emplace_back(text, from, Dialect{mark}, missing);
  const Trial blanks = best_by_blanks(text, from, missing);
  const Trial whole(text, from, {Dialect::kOneColumn}, missing);

  std::size_t most_rows = whole.rows.size();
  for (const Trial& trial : marks) most_rows = std::max(most_rows, trial.rows.size());
  const Trial* best = nullptr;
  for (const Trial& trial : marks) {
    if (is_table(trial, most_rows) &&
        (best == nullptr || trial.strange_characters < best->strange_characters))
      best = &trial;
  }

  const bool blanks_split = is_table(blanks, std::max(most_rows, blanks.rows.size()));
  const bool each_line_is_a_number =
      !whole.rows.empty() && (best == nullptr || whole.rows.size() >= best->rows.size());
  if (best == nullptr) {
    if (blanks_split && !blanks_group_digits(blanks, whole)) return blanks.dialect;
    return whole.rows.empty() ? by_first_line(text.substr(from)) : whole.dialect;
  }
  if (best->dialect.separator == ',' && each_line_is_a_number && !comma_separates(*best, decimal)) {
    return whole.dialect;
  }
  if (blanks_split && reads_better(blanks, *best)) return blanks.dialect;
  const bool is_by_blanks = best->dialect.separator == '\t' && blanks_split &&
                            is_padded(*best, blanks, has_inner_gap(text, from));
  return is_by_blanks ? blanks.dialect : best->dialect;
}

/// The lines of the heaviest block under a dialect.
struct Found {
  Found(std::string_view text, std::size_t from, Dialect dialect, const Marks& marks) {
    const std::vector<Record> records = sample_records(text, from, dialect);
    lines = std::count_if(records.begin(), records.end(), [&](const Record& record) {
      return record.filled_width() > 0 && !looks_like_comment(record, marks);
    });
    const std::vector<Block> blocks =
        find_blocks(records, marks, dialect.separator == Dialect::kBlanks);
    if (blocks.empty()) return;
    const Block& block = heaviest(blocks);
    weight = block.weight();
    for (const std::size_t index : block.rows) rows.insert(records[index].text.data());
    std::size_t last = 0;
    while (last + 1 < block.rows.size() && block.rows[last + 1] == block.rows[last] + 1) ++last;
    const std::string_view end = records[block.rows[last]].text;
    first_part = {records[block.heading.value_or(block.rows[0])].text.data(),
                  end.data() + end.size()};
  }

  std::size_t lines = 0;
  double weight = 0.0;
  std::set<const char*> rows;
  /// With its heading.
  std::string_view first_part;
};

}  // namespace

Dialect sniff_dialect(std::string_view text, std::size_t from, std::optional<char> separator,
                      std::optional<char> decimal, const Marks& missing) {
  const Dialect of_all = dialect_of(text, from, separator, decimal, missing);
  const Found found(text, from, of_all, missing);
  if (separator || 4 * found.rows.size() > 3 * found.lines) return of_all;
  // Much of the text is something else, which may have outvoted the table.
  std::optional<Found> best;
  for (const char mark : "\t;|, "sv) {
    Found other(text, from, {mark}, missing);
    const auto shared = std::count_if(other.rows.begin(), other.rows.end(),
                                      [&](const char* row) { return found.rows.contains(row); });
    if (2 * shared < std::ssize(other.rows) && other.rows.size() > found.rows.size() &&
        other.weight > (best ? best->weight : found.weight))
      best = std::move(other);
  }
  return best ? dialect_of(best->first_part, 0, separator, decimal, missing) : of_all;
}

std::vector<std::size_t> fixed_widths(std::span<const Record> sample) {
  std::map<std::vector<std::size_t>, std::size_t> rows_by_ends;
  std::size_t rows = 0;
  for (const Record& record : sample) {
    if (record.cells.empty() || is_mostly_words(record.text)) continue;
    ++rows;
    if (record.text.find("  ") == std::string_view::npos ||
        record.text.find('\t') != std::string_view::npos)
      continue;
    std::vector<std::size_t> ends;
    for (const std::string_view cell : record.cells)
      ends.push_back(cell.data() + cell.size() - record.text.data());
    ++rows_by_ends[ends];
  }
  // The layout of the most cells, if the other rows' cells end only where its own do.
  std::vector<std::size_t> cuts;
  for (const auto& [ends, count] : rows_by_ends) {
    if (count > 1 && ends.size() > cuts.size()) cuts = ends;
  }
  std::size_t agreeing = 0;
  for (const auto& [ends, count] : rows_by_ends)
    agreeing += std::includes(cuts.begin(), cuts.end(), ends.begin(), ends.end()) ? count : 0;
  return 4 * agreeing > 3 * rows ? cuts : std::vector<std::size_t>();
}

}  // namespace boxwin::detail
