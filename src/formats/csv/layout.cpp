#include "formats/csv/layout.hpp"

#include <map>
#include <set>
#include <utility>

#include "frame/cells/text.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail {

using Type = Column::Type;

namespace {

/// The units that the cells of a column carry.
struct Units {
  void add(std::string_view cell) {
    const std::optional<Annotated> found = read_either_way(cell);
    if (!found || found->unit.empty()) return;
    if (carried++ == 0) first = found->unit;
    if (found->unit != first && other.empty()) other = cell;
  }

  std::size_t carried = 0;
  std::string_view first;
  /// A cell with another one.
  std::string_view other;
};

/// Its type is that of most of its cells.
Column column_from(std::span<const Record* const> records, std::size_t column,
                   const Marks& missing) {
  std::map<CellKind, std::size_t> count;
  std::string_view near_number;
  std::size_t near_numbers = 0;
  Units units;
  for (const Record* record : records) {
    const std::string_view cell = record->content(column);
    const CellKind kind = kind_of(cell, missing);
    ++count[kind];
    if (kind != CellKind::time && !cell.empty() && !is_digit(cell.back())) units.add(cell);
    const bool looks_numeric =
        kind == CellKind::near_number ||
        (kind == CellKind::word && is_digit(cell[cell[0] == '-' && cell.size() > 1 ? 1 : 0]));
    if (looks_numeric && near_numbers++ == 0) near_number = cell;
  }
  const std::size_t times = count[CellKind::time];
  const std::size_t numbers = count[CellKind::number];
  const std::size_t others = count[CellKind::near_number] + count[CellKind::word];
  if (times > 0 && times >= std::max(others, numbers)) return {"", Type::time};
  // One unit on a few numbers is a typo, and one on most of them is the column's.
  if (2 * units.carried > numbers + others)
    return units.other.empty() ? Column{"", Type::number, "", units.first}
                               : Column{"", Type::text, units.other};
  if (numbers > 0 && numbers >= others) return {"", Type::number};
  if (others == 0) return {};
  return {"", Type::text, 2 * near_numbers > others ? near_number : ""};
}

/// Another block with a heading of its own, of at least a third of the table's weight.
std::string_view rival_of(const Block& table, const std::vector<Block>& blocks,
                          std::span<const Record> sample) {
  for (const Block& block : blocks) {
    if (!block.heading || block.rows.size() < 3 || 3 * block.weight() < table.weight() ||
        &block == &table)
      continue;
    if (!table.heading || sample[*block.heading].text != sample[*table.heading].text)
      return sample[*block.heading].text;
  }
  return {};
}

}  // namespace

Layout::Layout(std::span<const Record> sample, const Marks& missing, Dialect dialect, Header given)
    : missing_(&missing), dialect_(dialect), given_(given) {
  const Record* names = given == Header::first_line ? sample.data() : nullptr;
  if (names != nullptr) sample = sample.subspan(1);
  const std::vector<Block> blocks =
      find_blocks(sample, missing, dialect.separator == Dialect::kBlanks);
  if (blocks.empty()) throw InputError("it holds no rows of numbers");
  const auto is_next = std::find_if(blocks.begin(), blocks.end(),
                                    [](const Block& block) { return block.rows.size() > 1; });
  const Block& table = names != nullptr && is_next != blocks.end() ? *is_next : heaviest(blocks);
  if (given == Header::unknown) rival = rival_of(table, blocks, sample);
  find_types(sample, table);
  if (dialect.origin == Dialect::Origin::records) {
    rows = sample;
    own_rows.assign(sample.begin(), sample.end());
    take_names({}, names, false);
    runs_along_rows = seems_transposed();
    return;
  }
  std::size_t first = find_first_row(sample, table);
  while (first < sample.size() && (first > 0 || names != nullptr) && adorns_header(sample[first]))
    ++first;
  if (first == sample.size()) throw InputError("it holds no rows of numbers");
  if (given == Header::unknown) {
    names = find_header(sample.first(first));
    if (first + 1 < sample.size() &&
        is_numbered_header(sample[first], sample[first + 1], names != nullptr))
      names = &sample[first++];
  }
  // Below the header of one column an empty line is a sample, unless that was a title that stands
  // apart.
  const bool counts_blanks = is_one_column && names != nullptr &&
                             std::count(names->text.begin(), names->text.end(), ' ') <= 3;
  while (counts_blanks && first > 0 && sample[first - 1].filled_width() == 0) --first;
  take_rows(sample, first, table);
  take_names(sample.first(first), names, given == Header::unknown);
  header ? note_words_among_numbers() : set_settings_aside();
  runs_along_rows = seems_transposed();
}

void Layout::take_rows(std::span<const Record> sample, std::size_t first, const Block& table) {
  rows = sample.subspan(first);
  for (std::size_t i = first; i <= std::max(first, table.rows.back()); ++i) {
    const bool is_like =
        sample[i].cells.size() == sample[table.rows[0]].cells.size() && is_row(sample[i]);
    if (i == first || is_like || std::binary_search(table.rows.begin(), table.rows.end(), i))
      own_rows.push_back(sample[i]);
  }
}

void Layout::take_names(std::span<const Record> above, const Record* names, bool may_compose) {
  if (may_compose && dialect_.separator == Dialect::kBlanks) {
    // With a name for each column, those that repeat may have their other half above.
    const bool is_full = names != nullptr && names->cells.size() >= columns.size();
    const bool is_enough =
        is_full && std::set(names->cells.begin(), names->cells.end()).size() >= columns.size();
    if (const Record* placed = is_enough ? nullptr : name_by_places(above, is_full ? 2 : 1))
      names = placed;
  }
  if (names != nullptr) header = *names;
  for (const Record& record : above) {
    if (&record != names && record.filled_width() > 0) preamble.push_back(record);
  }
  if (names_are_composed) return;
  name_columns();
  if (may_compose) complete_names(above);
}

/// The types come from the rows that are most alike, and the others may hold numbers in a column of
/// text.
void Layout::note_words_among_numbers() {
  for (std::size_t c = 0; c < columns.size(); ++c) {
    const auto holds = [&](CellKind kind) {
      return [&, kind](const Record& row) { return kind_of(row.content(c), *missing_) == kind; };
    };
    if (columns[c].type != Type::text || !columns[c].near_number.empty()) continue;
    const auto word = std::find_if(own_rows.begin(), own_rows.end(), holds(CellKind::word));
    const auto numbers = std::count_if(rows.begin(), rows.end(), holds(CellKind::number));
    if (word != own_rows.end() && numbers >= 10 && 4 * numbers > std::ssize(rows))
      columns[c].near_number = word->content(c);
  }
}

/// An oscilloscope writes its settings to the left of the first rows, a name and a value on each.
void Layout::set_settings_aside() {
  const auto gap = std::find_if(columns.begin(), columns.end(),
                                [](const Column& column) { return column.type == Type::unknown; });
  if (gap == columns.begin() || gap == columns.end() || columns[0].type != Type::text) return;
  const auto is_bare = [&](const Record& row) {
    return row.content(0).empty() &&
           row.filled_width() > static_cast<std::size_t>(gap - columns.begin());
  };
  if (3 * std::count_if(rows.begin(), rows.end(), is_bare) < std::ssize(rows)) return;
  for (auto column = columns.begin(); column != gap; ++column) *column = {column->name, Type::text};
}

/// A row of dashes in place of units, or of widths such as 5s and 14n.
bool Layout::adorns_header(const Record& record) const {
  const auto all_cells = [&](const auto& holds) {
    return record.filled_width() > 1 &&
           std::all_of(record.cells.begin(), record.cells.end(), [&](std::string_view cell) {
             return holds(record.is_typed ? Record::unwrapped(cell) : trim(cell));
           });
  };
  const bool has_key =
      columns[0].type == Type::time || record.text.find("---") != std::string_view::npos;
  return (has_key && all_cells([](std::string_view cell) {
            return cell.find_first_not_of("-=") == std::string_view::npos;
          })) ||
         all_cells([](std::string_view cell) {
           drop_prefix(cell, {"#"});
           return drop_suffix(cell, {"s", "d", "n"}) && !cell.empty() && cell.size() < 4 &&
                  std::all_of(cell.begin(), cell.end(), is_digit);
         });
}

/// By majority, among the rows of the table.
void Layout::find_types(std::span<const Record> sample, const Block& table) {
  std::vector<const Record*> members;
  std::size_t width = kMostColumns;
  for (const std::size_t index : table.rows) {
    members.push_back(&sample[index]);
    width = std::min(width, sample[index].cells.size());
  }
  columns.resize(width);
  for (std::size_t c = 0; c < columns.size(); ++c) columns[c] = column_from(members, c, *missing_);
  const auto is_used = [](const Column& column) { return column.type != Type::unknown; };
  is_one_column = !columns.empty() && std::none_of(columns.begin() + 1, columns.end(), is_used);
}

Layout::Evidence Layout::weigh(const Record& record) const {
  Evidence evidence;
  bool is_first = true;
  for (std::size_t c = 0; c < columns.size(); ++c) {
    if (columns[c].type == Type::text) continue;
    const bool has_unit = !columns[c].unit.empty() && read_either_way(record.content(c));
    const CellKind kind = has_unit ? CellKind::number : kind_of(record.content(c), *missing_);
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

/// Whether a line that starts with a label is shaped like the rows, though it lacks numbers: by a
/// mark for missing, by their other labels, or by a label like theirs.
bool Layout::lacks_only_values(const Record& record, const Evidence& evidence) const {
  if (own_rows.empty() || columns[0].type != Type::text || record.cells.size() < 2 ||
      evidence.words > evidence.numbers)
    return false;
  const auto shape_of = [](const Record& line) {
    std::string shape(line.content(0));
    std::erase_if(shape, is_digit);
    return shape;
  };
  const auto is_like = [&, shape = shape_of(record)](const Record& row) {
    return shape_of(row) == shape;
  };
  if (is_like(own_rows.front()) || is_like(own_rows.back())) return true;
  if (evidence.words > 0) return false;
  return evidence.missing > 0 ||
         (record.filled_width() > 1 && record.filled_width() == own_rows.back().filled_width());
}

bool Layout::is_row(const Record& record) const {
  if (dialect_.origin == Dialect::Origin::records) return true;
  if (record.filled_width() == 0)
    return is_one_column && record.text.find('"') != std::string_view::npos;
  if (is_comment(record) || is_summary(record)) return false;
  const Evidence evidence = weigh(record);
  if (lacks_only_values(record, evidence)) return true;
  // "Source: the water board, 2024" is no label with one value.
  if (record.cells.size() < columns.size() && columns[0].type == Type::text &&
      record.content(0).find(": ") != std::string_view::npos)
    return false;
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
  if (missing_->starts_comment(record.text) || record.is_typed) return true;
  // A label may start as a comment does: #12.
  const bool is_label = columns[0].type == Type::text && record.cells.size() == columns.size() &&
                        record.text.find(' ') != 1;
  return !is_label || weigh(record).numbers == 0 || adorns_header(record);
}

bool Layout::is_summary(const Record& record) const {
  std::string_view first = record.content(0);
  drop_suffix(first, {":"});
  if (!is_one_of(lower_case(first), {"total", "totals", "grand total", "subtotal", "sum", "mean",
                                     "average", "summe", "gesamt", "totaal", "totale"}))
    return false;
  // Unless it is a label like any other.
  return columns[0].type != Type::text ||
         std::count_if(rows.begin(), rows.end(),
                       [&](const Record& row) { return row.content(0) == record.content(0); }) < 2;
}

bool Layout::repeats_heading(const Record& record) const {
  const auto repeats = [&](const Record& line) { return trim(line.text) == trim(record.text); };
  constexpr std::size_t kMostCompared = 50;
  const std::span last = std::span(preamble).last(std::min(preamble.size(), kMostCompared));
  return (header && (repeats(*header) || record.cells == header->cells)) ||
         std::any_of(last.begin(), last.end(), repeats);
}

std::size_t Layout::find_first_row(std::span<const Record> sample, const Block& table) const {
  const std::size_t from = table.rows[0];
  if (columns.empty()) return sample.size();
  const auto is_full_row = [&](const Record& record) {
    if (record.cells.size() < columns.size() || !is_row(record)) return false;
    const Evidence evidence = weigh(record);
    return evidence.words == 0 && (is_one_column || evidence.numbers + evidence.missing > 0);
  };
  std::size_t first =
      std::find_if(sample.begin() + from, sample.end(), is_full_row) - sample.begin();
  if (first == sample.size())
    first = std::find_if(sample.begin() + from, sample.end(),
                         [&](const Record& record) { return is_row(record); }) -
            sample.begin();

  return with_odd_rows_above(sample, first, table);
}

/// Rows that are short, empty or mistyped may come before the first full one. Below a header they
/// are rows.
std::size_t Layout::with_odd_rows_above(std::span<const Record> sample, std::size_t first,
                                        const Block& table) const {
  std::size_t top = first;
  for (std::size_t i = first; i-- > 0;) {
    const Record& record = sample[i];
    if (i == table.heading && is_comment(record)) return top;
    if (record.filled_width() == 0 || is_comment(record)) continue;
    // What stands apart, and is wider or a setting, belongs to something else.
    if (i + 1 < top && (record.filled_width() > columns.size() || record.content(0).ends_with(':')))
      break;
    if (adorns_header(record)) return top;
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
  return given_ == Header::first_line ? top : first;
}

}  // namespace boxwin::detail
