#include "formats/csv/transpose.hpp"

#include <fmt/format.h>
#include <set>

#include "formats/csv_text.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail {

namespace {

std::vector<Record> all_rows(const CsvFrame& frame) {
  const Layout& layout = frame.layout();
  std::vector<Record> rows;
  RecordReader reader(frame.text(), layout.rows[0].text.data() - frame.text().data(),
                      frame.dialect());
  for (Record record; reader.next(record);) {
    const bool is_total = layout.is_summary(record) && record.cells.size() == frame.columns.size();
    if (record.filled_width() > frame.columns.size() && layout.is_row(record))
      throw InputError(fmt::format("line {} has {} cells, but the table has {} columns",
                                   line_number(frame.text(), record.text.data()),
                                   record.filled_width(), frame.columns.size()));
    if (layout.is_row(record) || is_total) rows.push_back(record);
    if (rows.size() > kMostColumns)
      throw InputError(fmt::format(
          "it has more rows than the limit of {} columns, and cannot be transposed", kMostColumns));
  }
  return rows;
}

/// Where times run along the header, only the columns that they name hold values.
bool holds_values(const CsvFrame& frame, std::size_t c) {
  const Column& column = frame.columns[c];
  const bool is_dated =
      frame.has_header && std::any_of(column.name.begin(), column.name.end(), is_digit);
  if (column.type == Column::Type::number)
    return is_dated || !frame.has_header || !frame.layout().runs_along_rows;
  return column.type != Column::Type::time && is_dated && column.name != std::to_string(c + 1);
}

}  // namespace

Bytes transposed(const CsvFrame& frame) {
  const std::vector<Record> rows = all_rows(frame);
  std::vector<std::size_t> values;
  std::optional<std::size_t> labels;
  std::size_t most = 0;
  for (std::size_t c = 0; c < frame.columns.size(); ++c) {
    if (holds_values(frame, c)) {
      values.push_back(c);
    } else if (values.empty() && frame.columns[c].type != Column::Type::unknown) {
      std::set<std::string_view> distinct;
      for (const Record& row : rows) distinct.insert(row.content(c));
      if (distinct.size() > most)
        std::tie(most, labels) = std::pair(distinct.size(), std::optional(c));
    }
  }
  CsvText text(frame.text().size());
  if (frame.has_header) text.add_text(frame.layout().runs_along_rows ? "time" : "name");
  for (std::size_t r = 0; r < rows.size(); ++r)
    text.add_text(labels ? rows[r].label(*labels) : fmt::format("row {}", r + 1));
  text.end_row();
  for (const std::size_t c : values) {
    if (frame.has_header) text.add_text(frame.columns[c].name);
    for (const Record& row : rows)
      row.is_typed_value(c) ? text.add_value(row.content(c)) : text.add_text(row.label(c));
    text.end_row();
  }
  return std::move(text).finish();
}

}  // namespace boxwin::detail
