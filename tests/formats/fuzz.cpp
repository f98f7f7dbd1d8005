// Any bytes are either refused or read; and what is read can be grouped and written, row for row.
#include <algorithm>
#include <cstdint>
#include <cstdlib>

#include "boxwin/options.hpp"
#include "formats/open.hpp"
#include "frame/groups.hpp"
#include "frame/input_error.hpp"

namespace {

using namespace boxwin;
using namespace boxwin::detail;

ReadOptions options_from(unsigned bits) {
  ReadOptions options;
  options.transpose = bits == 0x7F;
  if (bits == 0x7E) options.header = 2;
  if ((bits & 0x80U) == 0) return options;
  if ((bits & 1U) != 0) options.columns = {"2"};
  if ((bits & 2U) != 0) options.by = "1";
  if ((bits & 4U) != 0) options.time = {"1"};
  if ((bits & 8U) != 0) options.decimal = ',';
  if ((bits & 0x30U) != 0) options.separator = ", \n"[((bits >> 4U) & 3U) - 1];
  if ((bits & 0x40U) != 0) options.skip = 1;
  return options;
}

void read_and_write(std::string_view bytes, const ReadOptions& options) {
  const Table table = read_table(Bytes(bytes), options, Workers());
  const Index grouped = table.by ? std::ssize(find_groups(table).codes) : table.size;
  find_groups(table);
  const NewColumn column{"smooth", table.series[0].decimal, table.series[0].values.data()};
  Index lines = 0;
  const auto count_lines = [&](std::string_view text) {
    lines += std::count(text.begin(), text.end(), '\n');
  };
  table.frame->write({&column, 1}, count_lines, Workers());
  if (grouped != table.size || lines < table.size) std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  try {
    read_and_write({reinterpret_cast<const char*>(data), size - 1}, options_from(data[size - 1]));
  } catch (const InputError&) {
    return 0;
  } catch (const OptionError&) {
    return 0;
  }
  return 0;
}
