#pragma once

#include "formats/bytes.hpp"
#include "formats/csv/body.hpp"

namespace boxwin::detail {

/// Writes a table's rows as they were, with more columns.
class RowWriter {
 public:
  /// `rows` is their text, or as much of it as is known.
  RowWriter(Dialect dialect, const Layout& layout, std::span<const NewColumn> added,
            std::string_view rows);

  /// Empty if the table has none.
  [[nodiscard]] std::string header() const;

  /// Appends a row of `text`, with the values at `index` of the new columns.
  void append(Row row, std::string_view text, Index index, Bytes& bytes) const;

 private:
  Dialect dialect_;
  const Layout& layout_;
  std::span<const NewColumn> added_;
  std::string separator_;
};

/// Text as one cell: in quotes wherever a reader might split it, whichever separator it expects.
std::string as_cell(std::string_view text, char separator = ',');

}  // namespace boxwin::detail
