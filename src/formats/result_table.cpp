#include "formats/result_table.hpp"

#include <fmt/format.h>

#include "formats/csv/write.hpp"
#include "frame/cells/digits.hpp"
#include "frame/cells/text.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail {
namespace {

using Kind = Cell::Kind;

/// Whether a number says all that its text does. A code has leading zeros, a plus or more digits
/// than a double, and an amount has a symbol. A series may also be spelt with groups of digits.
bool is_only_a_number(std::string_view cell, char decimal, bool is_series) {
  const bool has_plus = cell.starts_with('+');
  drop_prefix(cell, {"+", "-", "−"});
  const std::size_t exponent = std::min(cell.size(), cell.find_first_of("eEdD"));
  const std::string_view whole = cell.substr(0, std::min(exponent, cell.find(decimal)));
  const auto digits_in = [](std::string_view part) {
    return std::count_if(part.begin(), part.end(), is_digit);
  };
  if (!is_digit(cell.back()) && cell.back() != decimal) return false;
  if (!whole.empty() && (!is_digit(whole[0]) || digits_in(whole) > 15)) return false;
  if (whole.size() == cell.size() && whole.size() > 1 && whole[0] == '0') return false;
  if (is_series) return true;
  const std::string_view significant =
      cell.substr(std::min(cell.size(), cell.find_first_of("123456789")));
  if (digits_in(whole) < std::ssize(whole) || (whole.size() > 1 && whole[0] == '0')) return false;
  if (exponent < cell.size()) return whole.size() < exponent || !is_digit(cell[exponent + 1]);
  return whole.size() < cell.size() ? digits_in(significant) <= 17 : !has_plus;
}

/// Whether a sheet's date or clock says all of it: that has milliseconds, and no zone.
bool is_only_a_time(std::string_view cell, const Time& time) {
  return time.is_plain && time.zone[0] == 0 && time.nanoseconds % 1'000'000 == 0 &&
         cell.find_first_of("Zz+-", cell.find(':')) == std::string_view::npos;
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

bool is_date(const Cell& cell) {
  return cell.kind == Kind::date || cell.kind == Kind::date_and_clock;
}

/// Whether the format holds it in its type.
bool fits(const Cell& cell, Format format) {
  // Before March 1900, spreadsheets disagree on what a number means.
  constexpr double kFirstSoundDay = -25508.0 * kSecondsPerDay;
  if (cell.kind == Kind::missing) return true;
  if (cell.kind == Kind::text || !std::isfinite(cell.value)) return false;
  if (format != Format::xlsx) return true;
  if (cell.kind != Kind::number) return cell.value >= (is_date(cell) ? kFirstSoundDay : 0);
  return !cell.is_long_whole() || fmt::format("{:.16g}", cell.value) == cell.text;
}

}  // namespace

ResultTable::ResultTable(const Table& table, std::span<const NewColumn> added, Format format)
    : table(table),
      names(names_with(table.frame->columns, added)),
      added_(added),
      format_(format),
      types_(names.size()) {
  std::vector<std::size_t> numeric;
  for (std::size_t c = 0; c < table.names.size(); ++c) {
    const Column::Type type = table.frame->columns[c].type;
    types_[c].is_time = type == Column::Type::time && format == Format::xlsx;
    if (type == Column::Type::number || type == Column::Type::unknown) numeric.push_back(c);
  }
  const std::vector<char> marks = marks_if_known(table, numeric);
  for (std::size_t i = 0; i < numeric.size(); ++i) types_[numeric[i]].decimal = marks[i];
  for (const SeriesColumn& series : table.series) {
    const bool is_duration = series.spelling != Spelling::number;
    types_[series.column] = {is_duration ? '\0' : series.decimal, true, is_duration};
  }
  if (format == Format::xlsx) settle_date_orders();
  if (format != Format::as_input && format != Format::tsv) settle_types();
}

/// A column other than the axis must show by itself whether the day or the month comes first.
void ResultTable::settle_date_orders() {
  Record record;
  for (std::size_t c = 0; c < table.names.size(); ++c) {
    ColumnType& type = types_[c];
    type.order = table.date_order;
    if (!type.is_time || (table.axis && table.axis->uses(c))) continue;
    bool by_day = true;
    bool by_month = true;
    bool differs = false;
    for (Index row = 0; row < table.size; ++row) {
      table.frame->split(row, record);
      const std::optional<Time> one = parse_time(record.content(c), DateOrder::day_first);
      const std::optional<Time> other = parse_time(record.content(c), DateOrder::month_first);
      by_day &= one || !other;
      by_month &= other || !one;
      differs |= one && other && one->seconds != other->seconds;
    }
    type.order = by_day ? DateOrder::day_first : DateOrder::month_first;
    type.is_time = !(by_day && by_month && differs);
  }
}

/// A column keeps a type only if all of its cells have it.
void ResultTable::settle_types() {
  std::vector<ColumnType> settled = types_;
  std::vector<std::optional<bool>> holds_dates(types_.size());
  Record record;
  std::vector<Cell> cells;
  for (Index row = 0; row < table.size; ++row) {
    read(row, record, cells);
    for (std::size_t c = 0; c < cells.size(); ++c) {
      const Cell& cell = cells[c];
      settled[c].has_fractions |= !std::isnan(cell.value) && cell.value != std::trunc(cell.value);
      if (cell.kind == Kind::missing) continue;
      if (table.is_converted && cell.kind == Kind::text) {
        // Cells that came with types of their own may differ.
        settled[c].is_time = false;
      } else if (!fits(cell, format_) ||
                 (!table.is_converted && holds_dates[c].value_or(is_date(cell)) != is_date(cell))) {
        settled[c].is_text = true;
      }
      holds_dates[c] = is_date(cell);
    }
  }
  types_ = std::move(settled);
}

std::string_view ResultTable::heading(std::size_t column) const {
  const bool has_name = column >= table.names.size() || table.frame->columns[column].has_name;
  return has_name ? std::string_view(names[column]) : "";
}

Cell ResultTable::as_time(Index row, std::size_t column, Cell cell, bool is_typed) const {
  if (Marks().has_word(trim(cell.text))) return {Kind::missing, cell.text};
  const std::optional<Time> time = parse_time(trim(cell.text), types_[column].order);
  if (!time || !(is_typed || is_only_a_time(cell.text, *time))) return cell;
  const bool is_of_axis = table.axis && table.axis->uses(column);
  cell.value = static_cast<double>(time->seconds) + static_cast<double>(time->nanoseconds) / 1e9;
  if (!time->has_date) {
    // Elsewhere nothing tells hours and minutes from minutes and seconds.
    if (is_typed || is_of_axis) cell.kind = Kind::clock;
    return cell;
  }
  if (time->has_short_year) {
    // Only the axis knows its century.
    if (!is_of_axis || is_missing(table.ticks.data()[row])) return cell;
    const double settled = static_cast<double>(table.ticks.data()[row]) * table.unit / 1e9;
    cell.value += kSecondsPerDay *
                  (std::floor(settled / kSecondsPerDay) - std::floor(cell.value / kSecondsPerDay));
  }
  cell.kind = time->has_clock ? Kind::date_and_clock : Kind::date;
  return cell;
}

Cell ResultTable::cell_at(Index row, const Record& record, std::size_t column) const {
  const ColumnType& type = types_[column];
  const std::string_view content = record.content(column);
  Cell cell{Kind::text, record.whole_text(column)};
  if (cell.text.empty()) return {};
  if (type.is_text) return cell;
  if (const double seconds = type.is_duration ? stopwatch_seconds(content) : kNaN;
      !std::isnan(seconds))
    return {Kind::duration, cell.text, seconds};
  if (record.is_typed_value(column)) {
    const double number = number_or_nan(content, '.');
    return std::isnan(number) ? as_time(row, column, cell, true)
                              : Cell{Kind::number, cell.text, number};
  }
  if (table.is_converted && is_one_of(record.cells[column], {"true", "false", "TRUE", "FALSE"}))
    return {Kind::boolean, cell.text, content.size() == 4 ? 1.0 : 0.0};
  if (type.is_time) return as_time(row, column, cell, false);
  if (type.decimal == 0 && !type.is_duration) return cell;
  if (Marks().has_word(content)) return {Kind::missing, cell.text};
  const double number =
      table.is_converted || type.is_duration ? kNaN : number_or_nan(trim(cell.text), type.decimal);
  return std::isnan(number) || !is_only_a_number(content, type.decimal, type.is_series)
             ? cell
             : Cell{Kind::number, cell.text, number};
}

void ResultTable::read(Index row, Record& record, std::vector<Cell>& cells) const {
  table.frame->split(row, record);
  cells.clear();
  for (std::size_t c = 0; c < table.names.size(); ++c) cells.push_back(cell_at(row, record, c));
  for (const NewColumn& column : added_) {
    const double value = column.values[row];
    const bool is_text = types_[cells.size()].is_text;
    Cell& cell = cells.emplace_back();
    if (std::isnan(value)) continue;
    std::array<char, kNumberRoom> digits;
    cell = {column.spelling == Spelling::number ? Kind::number : Kind::duration,
            {digits.data(), write_spelt(value, column.spelling, column.decimal, digits.data())},
            value};
    if (is_text) cell.kind = Kind::text;
  }
}

}  // namespace boxwin::detail
