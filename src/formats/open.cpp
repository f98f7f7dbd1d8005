#include "formats/open.hpp"

#include <fmt/format.h>
#include "base/words.hpp"
#include "formats/csv/csv_frame.hpp"
#include "formats/csv/transpose.hpp"
#include "formats/decode.hpp"
#include "formats/json/records.hpp"
#include "formats/xlsx/workbook.hpp"
#include "frame/cells/text.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail {

namespace {

/// The options for CSV that was made here.
ReadOptions for_own_csv(ReadOptions options, std::optional<std::size_t> header) {
  options.separator = ',';
  options.header = header;
  if (header) options.skip = 0;
  return options;
}

}  // namespace

Table read_table(Bytes bytes, const ReadOptions& options, const Workers& workers) {
  std::vector<std::string> notes;
  using Origin = Dialect::Origin;
  std::unique_ptr<CsvFrame> frame;
  bytes = unpack(std::move(bytes));
  const bool is_workbook = is_zip(bytes.view());
  require(is_workbook || !options.sheet, "--sheet goes with a workbook, which this is not");
  if (!is_workbook) bytes = decode(std::move(bytes), options.encoding, notes);
  const bool is_converted = is_workbook || is_json(bytes.view());
  if (is_workbook) {
    Sheet sheet = read_workbook(bytes.view(), options.sheet, notes);
    frame = std::make_unique<CsvFrame>(std::move(sheet.csv), for_own_csv(options, options.header),
                                       Origin::cells);
    frame->location += fmt::format(" of the sheet '{}'", printable(sheet.name));
  } else if (is_converted) {
    JsonTable json = read_json(bytes.view(), notes);
    frame =
        std::make_unique<CsvFrame>(std::move(json.csv), for_own_csv(options, 1), Origin::records);
    frame->location =
        json.path.empty() ? "of JSON" : fmt::format("of JSON under '{}'", printable(json.path));
    frame->columns[0].is_index = json.has_index;
  } else {
    frame = std::make_unique<CsvFrame>(std::move(bytes), options);
  }
  if (options.transpose) {
    const std::string location = frame->location + ", transposed";
    frame = std::make_unique<CsvFrame>(transposed(*frame), for_own_csv(options, 1), Origin::cells);
    frame->location = location;
  } else if (frame->layout().runs_along_rows) {
    throw InputError("its series run along the rows, not down the columns: --transpose reads them");
  }
  frame->notes = std::move(notes);
  Table table = Table::read(std::move(frame), options, workers);
  table.is_converted = is_converted;
  return table;
}

}  // namespace boxwin::detail
