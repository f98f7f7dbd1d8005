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
  CsvFrame(Bytes text, const ReadOptions& options, Dialect::Origin origin = Dialect::Origin::text);

  [[nodiscard]] std::vector<char> decimal_marks(std::span<const std::size_t> wanted) const override;
  Parsed parse(const Parsers& parsers, const Workers& workers) override;
  void split(Index row, Record& record) const override;
  [[nodiscard]] std::size_t line_of(Index row) const override;
  void confirm_row(Index row) const override;
  void write(std::span<const NewColumn> added, const Sink& sink,
             const Workers& workers) const override;

  void rewrite(std::span<const NewColumn> added, const Sink& sink,
               const Workers& workers) const override;

  [[nodiscard]] std::string_view text() const { return bytes_.view(); }
  [[nodiscard]] Dialect dialect() const { return dialect_; }
  [[nodiscard]] const Layout& layout() const { return layout_; }

 private:
  /// Sets the dialect, and returns the first records.
  std::vector<Record> sniff(const ReadOptions& options, Dialect::Origin origin);
  void write_rows(std::span<const NewColumn> added, bool keeps_other_lines, const Sink& sink,
                  const Workers& workers) const;
  void check_widths();

  Bytes bytes_;
  Marks missing_;
  std::vector<std::size_t> cuts_;
  Dialect dialect_;
  std::vector<Record> first_records_;
  Layout layout_;
  Index size_ = 0;
  Buffer<Row> rows_;
};

}  // namespace boxwin::detail
