#pragma once

#include "formats/bytes.hpp"
#include "frame/table.hpp"

namespace boxwin::detail {

/// Finds the format of a file by its bytes, and reads its table. Throws as `Table::read` does.
Table read_table(Bytes bytes, const ReadOptions& options, const Workers& workers);

}  // namespace boxwin::detail
