#include "formats/csv/csv_frame.hpp"

#include <fmt/format.h>

#include "formats/csv/decimal_mark.hpp"
#include "formats/csv/skipped.hpp"
#include "formats/csv/sniff.hpp"
#include "frame/cells/text.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail {
namespace {

/// Past the byte-order mark, the lines to skip and Excel's "sep=;", which sets `separator`.
std::size_t start_of_table(std::string_view text, std::size_t skip,
                           std::optional<char>& separator) {
  RecordReader lines(text, text.starts_with("\uFEFF") ? 3 : 0, {Dialect::kOneColumn});
  Record line;
  while (skip > 0 && lines.next(line)) --skip;
  const std::size_t start = lines.offset();
  if (trim(text.substr(start)).empty()) throw InputError("it is empty: there are no samples");
  lines.next(line);
  std::string_view hint = line.text;
  drop_prefix(hint, {"\""});
  if (!drop_prefix(hint, {"sep=", "SEP="}) || hint.empty() || is_letter(hint[0]) || hint[0] == '"')
    return start;
  separator = separator.value_or(hint[0]);
  return lines.offset();
}

Header header_from(const ReadOptions& options) {
  if (!options.header) return Header::unknown;
  return *options.header == 0 ? Header::none : Header::first_line;
}

}  // namespace

std::vector<Record> CsvFrame::sniff(const ReadOptions& options, Dialect::Origin origin) {
  std::optional<char> separator = options.separator;
  const bool starts_at_header = header_from(options) == Header::first_line;
  const std::size_t start = start_of_table(
      text(), starts_at_header ? options.header.value_or(1) - 1 : options.skip, separator);
  // Below a given header, only its own block shows the dialect.
  const std::size_t end = starts_at_header
                              ? std::min(text().find("\n\n", start), text().find("\n\r\n", start))
                              : std::string_view::npos;
  dialect_ = sniff_dialect(text().substr(0, end), start, separator, options.decimal, missing_);
  dialect_.origin = origin;
  std::vector<Record> records = sample_records(text(), start, dialect_);
  if (dialect_.separator == Dialect::kBlanks) cuts_ = fixed_widths(records);
  if (cuts_.empty()) return records;
  dialect_.cuts = cuts_;
  return sample_records(text(), start, dialect_);
}

CsvFrame::CsvFrame(Bytes text, const ReadOptions& options, Dialect::Origin origin)
    : bytes_(std::move(text)),
      missing_(options.missing, options.comments),
      first_records_(sniff(options, origin)),
      layout_(first_records_, missing_, dialect_, header_from(options)) {
  columns = layout_.columns;
  has_header = layout_.header.has_value();
  sample = layout_.own_rows;
  if (origin == Dialect::Origin::text) separator = dialect_.separator;
  allows_decimal_commas = dialect_.separator != ',';
  location = fmt::format("from line {}", line_number(this->text(), sample[0].text.data()));
}

std::vector<char> CsvFrame::decimal_marks(std::span<const std::size_t> wanted) const {
  return find_decimal_marks(text(), dialect_, layout_, wanted);
}

Parsed CsvFrame::parse(const Parsers& parsers, const Workers& workers) {
  Body body(text(), dialect_, layout_, parsers, workers);
  std::vector<std::string> skipped;
  drop_what_is_no_row(text(), dialect_, layout_, body, skipped);
  notes.insert(notes.begin(), skipped.begin(), skipped.end());
  size_ = body.size;
  rows_ = std::move(body.rows);
  if (size_ == 0) throw InputError("it holds no rows of numbers");
  if (!body.is_plain) check_widths();
  return {size_, std::move(body.values), std::move(body.ticks)};
}

void CsvFrame::check_widths() {
  const std::span rows(rows_.data(), size_);
  const auto in_state = [](Row::State state) {
    return [state](const Row& row) { return row.state == state; };
  };
  if (const auto row = std::find_if(rows.begin(), rows.end(), in_state(Row::State::suspect));
      row != rows.end()) {
    Record record;
    split(row - rows.begin(), record);
    throw InputError(fmt::format("line {} has {} cells, but the table has {} columns: '{}'",
                                 line_of(row - rows.begin()), record.filled_width(), columns.size(),
                                 printable(record.text)));
  }
  const auto row = std::find_if(rows.begin(), rows.end(), in_state(Row::State::short_of_cells));
  if (row != rows.end() && !layout_.is_one_column && columns.back().type != Column::Type::unknown) {
    notes.push_back(fmt::format(
        "Rows that end early ({}, first on line {}) were read as missing their last cells.",
        std::count_if(row, rows.end(), in_state(Row::State::short_of_cells)),
        line_of(row - rows.begin())));
  }
}

void CsvFrame::split(Index row, Record& record) const {
  if (!RecordReader(text(), rows_.data()[row].start, dialect_).next(record)) record = {};
}

std::size_t CsvFrame::line_of(Index row) const {
  return line_number(text(), text().data() + rows_.data()[row].start);
}

void CsvFrame::confirm_row(Index row) const {
  if (rows_.data()[row].state != Row::State::short_of_cells) return;
  Record record;
  split(row, record);
  if (!layout_.is_row(record)) {
    throw InputError(
        fmt::format("line {} is not a row of the table: '{}'; --comment names a mark by which to "
                    "skip such lines",
                    line_of(row), printable(record.text)));
  }
}

}  // namespace boxwin::detail
