// The labels of a table's rows, and whether they seem to need some.
#pragma once

#include "base/notes.hpp"
#include "frame/table.hpp"

namespace boxwin::detail {

struct Grouping {
  /// Of each row, and the cell that each stands for, by first appearance. Empty without `--by`.
  std::vector<std::int64_t> codes;
  std::vector<std::string> labels;
  /// Names a column for `--by`, if the rows seem to be of several series.
  std::optional<Note> hint;
};

Grouping find_groups(const Table& table);

/// A row's time in seconds, or its place in the axis' own unit; NaN if it has none. It is rounded.
double place_of(const Table& table, Index row);

}  // namespace boxwin::detail
