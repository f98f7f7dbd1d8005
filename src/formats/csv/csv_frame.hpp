// Text with a separator between cells. Rows stay spans of the text, so writing copies them as they
// are.
#pragma once

#include "formats/bytes.hpp"
#include "formats/csv/body.hpp"
#include "frame/table.hpp"

namespace boxwin::detail {

class CsvFrame final : public Frame {
 public:
  /// `text` is valid UTF-8.
  CsvFrame(Bytes text, const ReadOptions& options);

  [[nodiscard]] std::vector<char> decimal_marks(std::span<const std::size_t> wanted) const override;
  Parsed parse(const Parsers& parsers, const Workers& workers) override;
  void split(Index row, Record& record) const override;
  [[nodiscard]] std::size_t line_of(Index row) const override;
  void confirm_row(Index row) const override;
  void write(std::span<const NewColumn> added, const Sink& sink,
             const Workers& workers) const override;

 private:
  [[nodiscard]] std::string_view text() const { return bytes_.view(); }
  void check_widths();

  // These are in write.cpp.
  [[nodiscard]] std::string separator_for(std::span<const NewColumn> added) const;
  [[nodiscard]] std::string header_line(std::span<const NewColumn> added,
                                        const std::string& separator) const;
  void append_rows(Range rows, std::span<const NewColumn> added, std::string_view separator,
                   Bytes& bytes) const;

  Bytes bytes_;
  MissingMarks missing_;
  Dialect dialect_;
  std::vector<Record> first_records_;
  Layout layout_;
  Index size_ = 0;
  Buffer<Row> rows_;
};

}  // namespace boxwin::detail
