// Where the table starts, and what its columns are.
#pragma once

#include <span>

#include "formats/csv/records.hpp"
#include "frame/cells/cell_kind.hpp"
#include "frame/frame.hpp"

namespace boxwin::detail {

class Layout {
 public:
  /// From the first records of a text. Throws if they hold no table of numbers.
  Layout(std::span<const Record> sample, const MissingMarks& missing);

  /// Whether a record, at the top or the bottom of the table, is one of its rows, typos or not.
  [[nodiscard]] bool is_row(const Record& record) const;

  /// Whether a record among the rows only repeats a line from above them.
  [[nodiscard]] bool repeats_heading(const Record& record) const;

  [[nodiscard]] bool is_comment(const Record& record) const;

  /// Whether a record starts with a word such as "Total".
  [[nodiscard]] bool is_summary(const Record& record) const;

  std::vector<Column> columns;
  /// With one column, an empty line is a missing sample.
  bool is_one_column = false;
  std::optional<Record> header;
  /// R writes no name for its column of row names.
  bool header_lacks_first = false;
  /// The records that are not blank above the rows, but for the header.
  std::vector<Record> preamble;
  /// The records of the sample from the first row on.
  std::span<const Record> rows;

 private:
  struct Evidence;

  void find_types(std::span<const Record> sample);
  [[nodiscard]] Evidence weigh(const Record& record) const;
  [[nodiscard]] std::size_t find_first_row(std::span<const Record> sample) const;
  [[nodiscard]] bool is_numbered_header(const Record& first, const Record& second) const;
  [[nodiscard]] bool could_be_header(const Record& record) const;
  [[nodiscard]] const Record* find_header(std::span<const Record> above) const;
  void name_columns();
  void refuse_if_transposed() const;

  const MissingMarks* missing_;
};

}  // namespace boxwin::detail
