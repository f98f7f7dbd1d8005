#pragma once

#include <vector>

#include "formats/bytes.hpp"

namespace boxwin::detail {

/// A table that came in another shape, on its way to the reader. It is CSV that keeps each cell's
/// type, as `Record::is_typed` describes. All its rows become equally wide.
class CsvText {
 public:
  /// Of what it is made from. It may grow as much beyond that as gzip may.
  explicit CsvText(std::size_t source_size) : source_size_(source_size) {}

  void add_text(std::string_view text);
  /// A number with a decimal point, a date in ISO 8601, true or false.
  void add_value(std::string_view cell);
  /// Leaves cells empty up to this column, from 0.
  void skip_to(std::size_t column);
  void end_row();

  [[nodiscard]] std::size_t rows() const { return rows_.size(); }

  Bytes finish() &&;

 private:
  struct RowEnd {
    std::size_t offset;
    std::size_t cells;
  };

  std::size_t source_size_;
  Bytes text_;
  std::vector<RowEnd> rows_;
  std::size_t cells_ = 0;
  std::size_t width_ = 0;
};

}  // namespace boxwin::detail
