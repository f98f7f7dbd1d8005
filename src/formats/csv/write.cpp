#include "formats/csv/write.hpp"

#include <fmt/format.h>

#include <cstring>
#include <unordered_set>

#include "formats/csv/csv_frame.hpp"
#include "formats/in_order.hpp"
#include "frame/cells/digits.hpp"
#include "frame/cells/text.hpp"

namespace boxwin::detail {
namespace {

char* write_value(const NewColumn& column, Index index, char separator, char* out) {
  const double value = column.values[index];
  const char decimal = column.decimal;
  if (std::isnan(value)) return separator == Dialect::kBlanks ? std::copy_n("NaN", 3, out) : out;
  char* end = column.spelling == Spelling::number
                  ? write_number(value, decimal, out)
                  : write_spelt(value, column.spelling, decimal, out);
  if (separator != decimal || std::find(out, end, decimal) == end) return end;
  std::copy_backward(out, end, end + 1);
  out[0] = end[1] = '"';
  return end + 2;
}

}  // namespace

std::string in_quotes(std::string_view text) {
  std::string cell = "\"";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

std::string as_cell(std::string_view text, char separator) {
  const bool may_split = text.find_first_of(",;|\t\r\n\"") != std::string_view::npos ||
                         text.find(separator) != std::string_view::npos;
  return may_split ? in_quotes(text) : std::string(text);
}

std::vector<std::string> names_with(std::span<const Column> columns,
                                    std::span<const NewColumn> added) {
  std::vector<std::string> names;
  for (const Column& column : columns) names.push_back(column.name);
  std::unordered_set<std::string> taken(names.begin(), names.end());
  for (const NewColumn& column : added) {
    std::string& name = names.emplace_back(column.name);
    for (int copy = 2; !taken.insert(name).second; ++copy)
      name = fmt::format("{}_{}", column.name, copy);
  }
  return names;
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
  for (std::size_t c = 0; c < columns.size(); ++c) {
    line += (c == 0 ? "" : separator_) +
            (is_spelt_anew ? as_cell(columns[c].name, separator_[0]) : std::string(cells[c]));
  }
  return line + new_names() + '\n';
}

std::string RowWriter::new_names() const {
  const std::vector<std::string> names = names_with(layout_.columns, added_);
  std::string cells;
  for (const std::string& name : std::span(names).last(added_.size()))
    cells += separator_ + as_cell(name, separator_[0]);
  return cells;
}

void RowWriter::append_other_lines(std::string_view lines, Bytes& bytes) const {
  const Record header = layout_.header.value_or(Record{});
  const std::string_view names = header.text;
  for (std::size_t from = 0; !names.empty();) {
    const std::size_t at = lines.find(names, from);
    if (at == std::string_view::npos) break;
    from = at + names.size();
    if ((at > 0 && !is_line_break(lines[at - 1]) && lines.substr(0, at) != "\uFEFF") ||
        (from < lines.size() && !is_line_break(lines[from])))
      continue;
    // The new names follow the last column's, ahead of any separators that trail.
    const std::vector<std::string_view>& cells = header.cells;
    const std::size_t width = layout_.columns.size() - (layout_.header_lacks_first ? 1 : 0);
    const bool is_cut = cells.size() > width && dialect_.separator != Dialect::kBlanks;
    const std::size_t end = is_cut ? at + (cells[width].data() - 1 - names.data()) : from;
    bytes.append(lines.substr(0, end));
    for (std::size_t c = cells.size(); c < width && !layout_.names_are_composed; ++c)
      bytes.append(separator_);
    bytes.append(new_names());
    lines.remove_prefix(end);
    from -= end;
  }
  bytes.append(lines);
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
    out = write_value(column, index, separator_[0], separate(out));
  bytes.commit(out - start);
}

void CsvFrame::write(std::span<const NewColumn> added, const Sink& sink,
                     const Workers& workers) const {
  write_rows(added, false, sink, workers);
}

void CsvFrame::rewrite(std::span<const NewColumn> added, const Sink& sink,
                       const Workers& workers) const {
  write_rows(added, true, sink, workers);
}

void CsvFrame::write_rows(std::span<const NewColumn> added, bool keeps_other_lines,
                          const Sink& sink, const Workers& workers) const {
  constexpr Index kBlockBytes = 1 << 19;
  const Row* rows = rows_.data();
  const RowWriter writer(
      dialect_, layout_, added,
      text().substr(rows[0].start, rows[size_ - 1].start + rows[size_ - 1].length - rows[0].start));
  if (has_header && !keeps_other_lines) sink(writer.header());
  const Index row_bytes = std::ssize(text()) / size_ + 20 * std::ssize(added);
  const Index block = divide_up(kBlockBytes, row_bytes);
  const auto format_rows = [&](Index number, Bytes& out) {
    if (keeps_other_lines && number == 0)
      writer.append_other_lines(text().substr(0, rows[0].start), out);
    for (Index r = number * block; r < std::min(size_, (number + 1) * block); ++r) {
      writer.append(rows[r], text(), r, out);
      if (keeps_other_lines) {
        const std::size_t end = rows[r].start + rows[r].length;
        writer.append_other_lines(
            text().substr(end, (r + 1 < size_ ? rows[r + 1].start : text().size()) - end), out);
      } else {
        *out.prepare(1) = '\n';
        out.commit(1);
      }
    }
  };
  write_in_order(divide_up(size_, block), format_rows, sink, workers);
}

}  // namespace boxwin::detail
