#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace boxwin::detail {

/// One row, cut into cells of text.
struct Record {
  /// Without its line ending.
  std::string_view text;
  /// As they stand, with quotes and blanks.
  std::vector<std::string_view> cells;
  /// Whether it was made of cells with types. Numbers and dates are then bare, and any text that
  /// could pass for one is in quotes.
  bool is_typed = false;

  /// Whether the cell is a number or a date by its type, so that nothing about it is to be guessed.
  [[nodiscard]] bool is_typed_value(std::size_t column) const {
    return is_typed && column < cells.size() && !cells[column].empty() &&
           (cells[column][0] == '-' || ('0' <= cells[column][0] && cells[column][0] <= '9'));
  }

  /// The decimal mark of a cell, in a column whose text has this one.
  [[nodiscard]] char decimal_of(std::size_t column, char of_text) const {
    return is_typed_value(column) ? '.' : of_text;
  }

  /// The cell without its quotes, also single ones, and blanks; empty past the last one.
  [[nodiscard]] std::string_view content(std::size_t column) const {
    if (column >= cells.size()) return {};
    const std::string_view cell = cells[column];
    // Blanks, quotes and the bytes of longer characters all lie outside this range.
    const auto is_plain = [](char c) { return '\'' < c && c < 0x7F; };
    return !cell.empty() && is_plain(cell.front()) && is_plain(cell.back()) ? cell
                                                                            : unwrapped(cell);
  }

  static std::string_view unwrapped(std::string_view cell);
  /// The same with doubled quotes undone.
  [[nodiscard]] std::string label(std::size_t column) const;
  /// The same with the blanks inside its quotes.
  [[nodiscard]] std::string whole_text(std::size_t column) const;

  /// The number of cells up to the last one that has content.
  [[nodiscard]] std::size_t filled_width() const;
};

}  // namespace boxwin::detail
