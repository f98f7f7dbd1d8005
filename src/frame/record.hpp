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

  /// The cell without its quotes and blanks; empty past the last one.
  [[nodiscard]] std::string_view content(std::size_t column) const;
  /// The same with doubled quotes undone.
  [[nodiscard]] std::string label(std::size_t column) const;
  /// The number of cells up to the last one that has content.
  [[nodiscard]] std::size_t filled_width() const;
};

}  // namespace boxwin::detail
