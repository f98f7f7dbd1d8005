#include "formats/result_table.hpp"

#include "formats/csv/write.hpp"
#include "frame/cells/digits.hpp"
#include "frame/cells/text.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail {
namespace {

/// A number would lose its leading zeros, or digits that a double cannot hold.
bool is_a_code(std::string_view cell) {
  return std::all_of(cell.begin(), cell.end(), is_digit) &&
         (cell.size() > 15 || (cell.size() > 1 && cell[0] == '0'));
}

/// 0 for each, where nothing tells 1,234 from 1234.
std::vector<char> marks_if_known(const Table& table, std::span<const std::size_t> columns) {
  if (table.decimal) return std::vector(columns.size(), *table.decimal);
  try {
    return table.frame->decimal_marks(columns);
  } catch (const InputError&) {
    return std::vector<char>(columns.size());
  }
}

}  // namespace

ResultTable::ResultTable(const Table& table, std::span<const NewColumn> added)
    : table(table),
      names(names_with(table.frame->columns, added)),
      added_(added),
      guesses_(table.names.size()) {
  std::vector<std::size_t> numeric;
  for (std::size_t c = 0; c < guesses_.size(); ++c) {
    const Column::Type type = table.frame->columns[c].type;
    guesses_[c].is_time = type == Column::Type::time;
    if (type == Column::Type::number || type == Column::Type::unknown) numeric.push_back(c);
  }
  const std::vector<char> marks = marks_if_known(table, numeric);
  for (std::size_t i = 0; i < numeric.size(); ++i) guesses_[numeric[i]].decimal = marks[i];
  for (const SeriesColumn& series : table.series) {
    const bool is_duration = series.spelling != Spelling::number;
    guesses_[series.column] = {is_duration ? '\0' : series.decimal, is_duration};
  }
}

std::string_view ResultTable::heading(std::size_t column) const {
  const bool has_name = column >= guesses_.size() || table.frame->columns[column].has_name;
  return has_name ? std::string_view(names[column]) : "";
}

Cell ResultTable::as_time(Index row, std::size_t column, Cell cell, bool is_typed) const {
  const std::optional<Time> time = parse_time(trim(cell.text), table.date_order);
  if (!time || !time->is_plain) return cell;
  const bool is_of_axis = table.axis && table.axis->uses(column);
  cell.value = static_cast<double>(time->seconds) + static_cast<double>(time->nanoseconds) / 1e9;
  if (!time->has_date) {
    // Elsewhere nothing tells hours and minutes from minutes and seconds.
    if (is_typed || is_of_axis) cell.kind = Cell::Kind::clock;
    return cell;
  }
  if (!is_typed && !is_of_axis && cell.text.find_first_not_of("0123456789") < 4 &&
      std::none_of(cell.text.begin(), cell.text.end(), is_letter) && !table.axis)
    return cell;  // No axis has settled the order of day and month.
  if (time->has_short_year) {
    // Only the axis knows its century.
    if (!is_of_axis || is_missing(table.ticks.data()[row])) return cell;
    const double settled = static_cast<double>(table.ticks.data()[row]) * table.unit / 1e9;
    cell.value += kSecondsPerDay *
                  (std::floor(settled / kSecondsPerDay) - std::floor(cell.value / kSecondsPerDay));
  }
  cell.kind = time->has_clock ? Cell::Kind::date_and_clock : Cell::Kind::date;
  return cell;
}

Cell ResultTable::cell_at(Index row, const Record& record, std::size_t column) const {
  using Kind = Cell::Kind;
  const Guess& guess = guesses_[column];
  const std::string_view content = record.content(column);
  Cell cell{Kind::text, record.whole_text(column)};
  if (cell.text.empty()) return {};
  if (const double seconds = guess.is_duration ? stopwatch_seconds(content) : kNaN;
      !std::isnan(seconds))
    return {Kind::duration, cell.text, seconds};
  if (record.is_typed_value(column)) {
    const double number = number_or_nan(content, '.');
    return std::isnan(number) ? as_time(row, column, cell, true)
                              : Cell{Kind::number, cell.text, number};
  }
  if (table.is_converted && is_one_of(record.cells[column], {"true", "false", "TRUE", "FALSE"}))
    return {Kind::boolean, cell.text, content.size() == 4 ? 1.0 : 0.0};
  if (guess.is_time) return as_time(row, column, cell, false);
  if (guess.decimal == 0 && !guess.is_duration) return cell;
  if (Marks().has_word(content)) return {Kind::missing, cell.text};
  const bool stays_text = table.is_converted || guess.is_duration || is_a_code(content);
  const double number = stays_text ? kNaN : number_or_nan(content, guess.decimal);
  return std::isnan(number) ? cell : Cell{Kind::number, cell.text, number};
}

void ResultTable::read(Index row, Record& record, std::vector<Cell>& cells) const {
  table.frame->split(row, record);
  cells.clear();
  for (std::size_t c = 0; c < guesses_.size(); ++c) cells.push_back(cell_at(row, record, c));
  for (const NewColumn& column : added_) {
    const double value = column.values[row];
    Cell& cell = cells.emplace_back();
    if (std::isnan(value)) continue;
    std::array<char, kNumberRoom> digits;
    cell = {column.spelling == Spelling::number ? Cell::Kind::number : Cell::Kind::duration,
            {digits.data(), write_spelt(value, column.spelling, column.decimal, digits.data())},
            value};
  }
}

}  // namespace boxwin::detail
