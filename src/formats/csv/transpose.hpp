#pragma once

#include "formats/csv/csv_frame.hpp"

namespace boxwin::detail {

/// A table whose series run along its rows, as a CsvText in which they run down the columns. Each
/// is named by the column of text that best tells the rows apart. Other text is left out.
Bytes transposed(const CsvFrame& frame);

}  // namespace boxwin::detail
