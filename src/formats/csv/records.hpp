// Cuts text into records and cells.
#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "frame/record.hpp"

namespace boxwin::detail {

struct Dialect {
  static constexpr char kBlanks = ' ';
  static constexpr char kOneColumn = '\n';

  /// Which blanks belong to a cell, where blanks separate.
  enum class Joins { nothing, date_and_clock, single_spaces };

  /// What the text was made of. Cells and records have types, and every record is a row.
  enum class Origin { text, cells, records };

  char separator = ',';
  Joins joins = Joins::nothing;
  /// In a table of fixed widths, where each column ends. They cut the lines whose cells touch or
  /// are blank.
  std::span<const std::size_t> cuts{};
  Origin origin = Origin::text;
};

class RecordReader {
 public:
  /// Starts at the offset `from` of `text`.
  RecordReader(std::string_view text, std::size_t from, Dialect dialect);

  /// Returns false at the end of the text.
  bool next(Record& record);

  [[nodiscard]] std::size_t offset() const { return at_ - text_.data(); }

 private:
  void cut_by_widths(Record& record) const;
  [[nodiscard]] const char* end_of_quotes(const char* cell) const;
  [[nodiscard]] const char* end_of_cell(const char* cell) const;
  [[nodiscard]] const char* skip_padding(const char* from) const;
  [[nodiscard]] bool stops(char c) const { return stops_[static_cast<unsigned char>(c)]; }

  std::string_view text_;
  const char* at_;
  const char* end_;
  Dialect dialect_;
  std::array<bool, 256> stops_{};
};

/// The length of the line ending at the start of `text`.
std::size_t line_ending_length(std::string_view text);

/// The number, from 1, of the line in which `place` lies.
std::size_t line_number(std::string_view text, const char* place);

}  // namespace boxwin::detail
