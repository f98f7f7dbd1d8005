#include "formats/open.hpp"

#include "formats/csv/csv_frame.hpp"
#include "formats/decode.hpp"

namespace boxwin::detail {

Table read_table(Bytes bytes, const ReadOptions& options, const Workers& workers) {
  std::vector<std::string> notes;
  auto frame = std::make_unique<CsvFrame>(decode(unpack(std::move(bytes)), options.encoding, notes),
                                          options);
  frame->notes = std::move(notes);
  return Table::read(std::move(frame), options, workers);
}

}  // namespace boxwin::detail
