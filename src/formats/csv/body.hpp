// Reads all rows of a table, on several threads.
#pragma once

#include <cstdint>

#include "base/buffer.hpp"
#include "base/parallel.hpp"
#include "formats/csv/layout.hpp"

namespace boxwin::detail {

/// Where a row stands in the text. It ends with the table's last column.
struct Row {
  enum class State : std::uint8_t {
    whole,
    short_of_cells,
    /// Whole, but a cell that is wanted could not be read.
    unreadable,
    /// Words follow its last cell, between blanks.
    with_remark,
    /// Its cells cannot be matched to the columns.
    suspect,
    // These are dropped.
    empty,
    comment,
    repeated_heading,
    summary,
    /// Of another table, or between the parts of this one.
    foreign,
  };

  [[nodiscard]] std::string_view in(std::string_view text) const {
    return text.substr(start, length);
  }

  std::uint64_t start : 36;
  std::uint64_t length : 24;
  State state : 4;
};

/// Where a record stands in `text`, and what it is.
Row row_of(const Record& record, std::string_view text, Dialect dialect, const Layout& layout,
           bool all_present, bool all_readable);

struct Body : Parsed {
  /// Reads from the layout's first row to the end of the text, footers and all.
  Body(std::string_view text, Dialect dialect, const Layout& layout, const Parsers& parsers,
       const Workers& workers);

  /// Removes the rows in a state that is dropped.
  void compact();

  Buffer<Row> rows;
  /// Whether all rows are whole, once that is known.
  bool is_plain = false;
};

}  // namespace boxwin::detail
