#include "formats/csv/layout.hpp"

#include <map>
#include <utility>

#include "frame/cells/text.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail {

using Type = Column::Type;

namespace {

/// Its type is that of most of its cells.
Column column_from(std::span<const Record* const> records, std::size_t column,
                   const MissingMarks& missing) {
  std::map<CellKind, std::size_t> count;
  std::string_view near_number;
  std::size_t near_numbers = 0;
  for (const Record* record : records) {
    const std::string_view cell = record->content(column);
    const CellKind kind = kind_of(cell, missing);
    ++count[kind];
    // "5 minutes" is a word where titles are told from rows, but a column of such deserves a note.
    const bool looks_numeric =
        kind == CellKind::near_number ||
        (kind == CellKind::word && is_digit(cell[cell[0] == '-' && cell.size() > 1 ? 1 : 0]));
    if (looks_numeric && near_numbers++ == 0) near_number = cell;
  }
  const std::size_t times = count[CellKind::time];
  const std::size_t numbers = count[CellKind::number];
  const std::size_t others = count[CellKind::near_number] + count[CellKind::word];
  if (times > 0 && times >= std::max(others, numbers)) return {"", Type::time};
  if (numbers > 0 && numbers >= others) return {"", Type::number};
  if (others == 0) return {};
  return {"", Type::text, 2 * near_numbers > others ? near_number : ""};
}

}  // namespace

/// What a record has in the columns that should hold numbers or times.
struct Layout::Evidence {
  int numbers = 0;
  int times = 0;
  int missing = 0;
  int typos = 0;
  int words = 0;
  /// The kind of cell in the first such column.
  CellKind first = CellKind::empty;
};

Layout::Layout(std::span<const Record> sample, const MissingMarks& missing) : missing_(&missing) {
  find_types(sample);
  std::size_t first = find_first_row(sample);
  if (first == sample.size()) throw InputError("it holds no rows of numbers");

  const Record* names = find_header(sample.first(first));
  if (names == nullptr && first + 1 < sample.size() &&
      is_numbered_header(sample[first], sample[first + 1]))
    names = &sample[first++];
  if (is_one_column && names != nullptr) {
    // Below the header an empty line is a sample, unless the header was a title that stands apart.
    const bool is_title = std::count(names->text.begin(), names->text.end(), ' ') > 3;
    while (!is_title && sample[first - 1].filled_width() == 0) --first;
  }
  if (names != nullptr) header = *names;
  for (const Record& record : sample.first(first)) {
    if (&record != names && record.filled_width() > 0) preamble.push_back(record);
  }
  rows = sample.subspan(first);
  name_columns();
  refuse_if_transposed();
}

/// By majority, among the records that hold a number.
void Layout::find_types(std::span<const Record> sample) {
  std::vector<const Record*> numeric;
  std::map<std::size_t, std::size_t> rows_of_width;
  for (const Record& record : sample) {
    if (looks_like_comment(record, *missing_) && record.text.find(' ') < 2) continue;
    for (std::size_t c = 0; c < record.cells.size(); ++c) {
      const CellKind kind = kind_of(record.content(c), *missing_);
      if (kind != CellKind::number && kind != CellKind::missing) continue;
      numeric.push_back(&record);
      ++rows_of_width[record.cells.size()];
      break;
    }
  }
  std::pair<std::size_t, std::size_t> commonest;
  for (const auto& [width, count] : rows_of_width) commonest = std::max(commonest, {count, width});
  columns.resize(commonest.second);

  std::erase_if(numeric,
                [&](const Record* record) { return record->cells.size() < columns.size(); });
  for (std::size_t c = 0; c < columns.size(); ++c) {
    columns[c] = column_from(numeric, c, *missing_);
  }
  const auto is_used = [](const Column& column) { return column.type != Type::unknown; };
  is_one_column = !columns.empty() && std::none_of(columns.begin() + 1, columns.end(), is_used);
}

Layout::Evidence Layout::weigh(const Record& record) const {
  Evidence evidence;
  bool is_first = true;
  for (std::size_t c = 0; c < columns.size(); ++c) {
    if (columns[c].type == Type::text) continue;
    const CellKind kind = kind_of(record.content(c), *missing_);
    if (columns[c].type == Type::unknown && kind != CellKind::missing && !(is_one_column && c == 0))
      continue;
    evidence.numbers += kind == CellKind::number ? 1 : 0;
    evidence.missing += kind == CellKind::missing ? 1 : 0;
    evidence.typos += kind == CellKind::near_number ? 1 : 0;
    const bool is_time = kind == CellKind::time && columns[c].type == Type::time;
    evidence.times += is_time ? 1 : 0;
    evidence.words += kind == CellKind::word || (kind == CellKind::time && !is_time) ? 1 : 0;
    if (std::exchange(is_first, false)) evidence.first = kind;
  }
  return evidence;
}

bool Layout::is_row(const Record& record) const {
  if (record.filled_width() == 0)
    return is_one_column && record.text.find('"') != std::string_view::npos;
  if (is_comment(record) || is_summary(record)) return false;
  const Evidence evidence = weigh(record);
  if (evidence.words == 0) {
    const bool is_full = record.cells.size() >= columns.size();
    const bool is_label = columns[0].type == Type::text && is_full &&
                          evidence.first == CellKind::empty && record.cells.size() > 1 &&
                          record.content(0).size() < 20 && header;
    return evidence.numbers + evidence.times > 0 ||
           (is_full && evidence.missing + evidence.typos > 0) || is_label;
  }
  return evidence.times > 0 || evidence.first == CellKind::number ||
         (columns[0].type == Type::text && evidence.numbers > evidence.words);
}

bool Layout::is_comment(const Record& record) const {
  if (!looks_like_comment(record, *missing_)) return false;
  // A label may start as a comment does: #12.
  const bool is_label = columns[0].type == Type::text && record.cells.size() == columns.size() &&
                        record.text.find(' ') != 1;
  return !is_label || weigh(record).numbers == 0;
}

bool Layout::is_summary(const Record& record) const {
  if (columns[0].type == Type::text &&
      std::count_if(rows.begin(), rows.end(),
                    [&](const Record& row) { return row.content(0) == record.content(0); }) > 1)
    return false;
  std::string_view first = record.content(0);
  drop_suffix(first, {":"});
  return is_one_of(lower_case(first), {"total", "totals", "grand total", "subtotal", "sum", "mean",
                                       "average", "summe", "gesamt", "totaal", "totale"});
}

bool Layout::repeats_heading(const Record& record) const {
  const auto repeats = [&](const Record& line) { return trim(line.text) == trim(record.text); };
  constexpr std::size_t kMostCompared = 50;
  const std::span last = std::span(preamble).last(std::min(preamble.size(), kMostCompared));
  return (header && repeats(*header)) || std::any_of(last.begin(), last.end(), repeats);
}

std::size_t Layout::find_first_row(std::span<const Record> sample) const {
  if (columns.empty()) return sample.size();
  const auto is_full_row = [&](const Record& record) {
    if (record.cells.size() < columns.size() || !is_row(record)) return false;
    const Evidence evidence = weigh(record);
    return evidence.words == 0 && (is_one_column || evidence.numbers + evidence.missing > 0);
  };
  std::size_t first = std::find_if(sample.begin(), sample.end(), is_full_row) - sample.begin();
  if (first == sample.size())
    first = std::find_if(sample.begin(), sample.end(),
                         [&](const Record& record) { return is_row(record); }) -
            sample.begin();

  // Rows that are short, empty or mistyped may come before it. Below a header they are rows.
  std::size_t top = first;
  for (std::size_t i = first; i-- > 0;) {
    const Record& record = sample[i];
    if (record.filled_width() == 0 || is_comment(record)) continue;
    const Evidence evidence = weigh(record);
    const bool has_only_labels = record.cells.size() >= columns.size() &&
                                 evidence.first == CellKind::empty && evidence.words == 0 &&
                                 columns[0].type == Type::text;
    if (!is_row(record) && !has_only_labels && evidence.numbers == 0)
      return could_be_header(record) ? top : first;
    top = i;
    if (is_row(record) && record.cells.size() >= columns.size() &&
        (evidence.words == 0 || evidence.times > 0))
      first = i;
  }
  return first;
}

}  // namespace boxwin::detail
