#pragma once

#include <span>

#include "base/numbers.hpp"

namespace boxwin::detail {

/// The rows of a column that form one series, in the order in which it is smoothed.
struct Group {
  /// This group's part of a column. `copy` holds it if it must be gathered.
  template <typename T>
  [[nodiscard]] std::span<const T> gather(const T* column, std::vector<T>& copy) const {
    if (is_in_place()) return {column, static_cast<std::size_t>(size)};
    copy.resize(size);
    for (Index i = 0; i < size; ++i) copy[i] = column[row(i)];
    return copy;
  }

  /// The row for a position in the group.
  [[nodiscard]] Index row(Index position) const {
    const Index listed = is_reversed ? size - 1 - position : position;
    return rows.empty() ? listed : rows[listed];
  }

  /// Whether position and row are the same.
  [[nodiscard]] bool is_in_place() const { return rows.empty() && !is_reversed; }

  Index size = 0;
  /// Ascending; empty for all of them.
  std::vector<Index> rows;
  bool is_reversed = false;
};

}  // namespace boxwin::detail
