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

  /// Lines of `text` that are no rows, as they are; but the header gains the new names.
  void append_other_lines(std::string_view lines, Bytes& bytes) const;

  /// Appends a row of `text`, with the values at `index` of the new columns, but no line ending.
  void append(Row row, std::string_view text, Index index, Bytes& bytes) const;

 private:
  [[nodiscard]] std::string new_names() const;
  Dialect dialect_;
  const Layout& layout_;
  std::span<const NewColumn> added_;
  std::string separator_;
};

/// The names of the columns, and then those of the new ones, of which a taken one gets _2.
std::vector<std::string> names_with(std::span<const Column> columns,
                                    std::span<const NewColumn> added);

std::string in_quotes(std::string_view text);

/// Text as one cell: in quotes wherever a reader might split it, whichever separator it expects.
std::string as_cell(std::string_view text, char separator = ',');

}  // namespace boxwin::detail
