#include "formats/csv/write.hpp"

#include <fmt/format.h>

#include <cstring>
#include <unordered_set>

#include "formats/csv/csv_frame.hpp"
#include "formats/in_order.hpp"
#include "frame/cells/digits.hpp"

namespace boxwin::detail {
namespace {

char* write_value(double value, char decimal, char separator, char* out) {
  if (std::isnan(value)) return separator == Dialect::kBlanks ? std::copy_n("NaN", 3, out) : out;
  char* end = write_number(value, decimal, out);
  if (separator != decimal || std::find(out, end, decimal) == end) return end;
  std::copy_backward(out, end, end + 1);
  out[0] = end[1] = '"';
  return end + 2;
}

}  // namespace

std::string as_cell(std::string_view text, char separator) {
  if (text.find_first_of(",;|\t\r\n\"") == std::string_view::npos &&
      text.find(separator) == std::string_view::npos)
    return std::string(text);
  std::string cell = "\"";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

RowWriter::RowWriter(Dialect dialect, const Layout& layout, std::span<const NewColumn> added,
                     std::string_view rows)
    : dialect_(dialect), layout_(layout), added_(added), separator_{dialect.separator} {
  if (dialect.joins == Dialect::Joins::single_spaces) separator_ = "  ";
  // One column had no separator: take one that its cells do not hold.
  if (dialect.separator == Dialect::kOneColumn)
    separator_ = rows.find(',') == std::string_view::npos && added[0].decimal == '.' ? "," : ";";
}

std::string RowWriter::header() const {
  if (!layout_.header) return "";
  const std::vector<Column>& columns = layout_.columns;
  std::vector<std::string_view> cells = layout_.header->cells;
  if (layout_.header_lacks_first) cells.insert(cells.begin(), "\"\"");
  cells.resize(columns.size());
  const bool is_spelt_anew =
      dialect_.separator == Dialect::kOneColumn || layout_.names_are_composed;
  std::string line;
  std::unordered_set<std::string> taken;
  for (std::size_t c = 0; c < columns.size(); ++c) {
    line += (is_spelt_anew ? as_cell(columns[c].name, separator_[0]) : std::string(cells[c])) +
            separator_;
    taken.insert(columns[c].name);
  }
  for (const NewColumn& column : added_) {
    std::string name = column.name;
    for (int copy = 2; !taken.insert(name).second; ++copy)
      name = fmt::format("{}_{}", column.name, copy);
    line += as_cell(name, separator_[0]) + (&column == &added_.back() ? "\n" : separator_);
  }
  return line;
}

void RowWriter::append(Row row, std::string_view text, Index index, Bytes& bytes) const {
  const std::size_t width = layout_.columns.size();
  const std::size_t fixed_width = dialect_.cuts.empty() ? 0 : dialect_.cuts.back();
  char* const start =
      bytes.prepare(row.length + fixed_width + 2 * width + added_.size() * (kNumberRoom + 2) + 1);
  const auto separate = [this](char* out) {
    *out = out[1] = separator_[0];
    return out + separator_.size();
  };
  char* out = start + row.length;
  // A copy of a fixed size needs no call, and the room for the numbers holds what is too much.
  constexpr std::size_t kShort = 32;
  if (row.length <= kShort && row.start + kShort <= text.size()) {
    std::memcpy(start, text.data() + row.start, kShort);
  } else {
    std::memcpy(start, text.data() + row.start, row.length);
  }
  if (row.length < fixed_width) out = std::fill_n(out, fixed_width - row.length, ' ');
  if (row.state == Row::State::short_of_cells) {
    Record record;
    RecordReader(text, row.start, dialect_).next(record);
    for (std::size_t c = std::max<std::size_t>(1, record.cells.size()); c < width; ++c)
      out = separate(out);
  }
  for (const NewColumn& column : added_)
    out = write_value(column.values[index], column.decimal, separator_[0], separate(out));
  *out++ = '\n';
  bytes.commit(out - start);
}

void CsvFrame::write(std::span<const NewColumn> added, const Sink& sink,
                     const Workers& workers) const {
  constexpr Index kBlockBytes = 1 << 19;
  const Row* rows = rows_.data();
  const RowWriter writer(
      dialect_, layout_, added,
      text().substr(rows[0].start, rows[size_ - 1].start + rows[size_ - 1].length - rows[0].start));
  if (has_header) sink(writer.header());
  const Index row_bytes = std::ssize(text()) / size_ + 20 * std::ssize(added);
  const Index block = divide_up(kBlockBytes, row_bytes);
  const auto format_rows = [&](Index number, Bytes& out) {
    for (Index r = number * block; r < std::min(size_, (number + 1) * block); ++r)
      writer.append(rows[r], text(), r, out);
  };
  write_in_order(divide_up(size_, block), format_rows, sink, workers);
}

}  // namespace boxwin::detail
