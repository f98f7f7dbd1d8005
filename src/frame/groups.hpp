// The rows that form one series, in the order of time.
#pragma once

#include "frame/table.hpp"
#include "series/group.hpp"

namespace boxwin::detail {

struct LabelledGroup : Group {
  /// This group's part of the axis, in seconds or its own unit; NaN where it is missing.
  [[nodiscard]] std::vector<double> places(const Table& table) const;

  /// Its cell in the column of `--by`, if that was given.
  std::optional<std::string> label;
  /// The usual step between its places, or 0.
  double step = 0.0;
  /// As in `Spacing`.
  bool is_even = true;
  /// Whether its rows seem to be of several series, whose times then mean little.
  bool seems_mixed = false;
  /// On the order of its rows.
  std::vector<std::string> notes;
  /// A note on what makes a window of samples differ from one of time, or nothing.
  std::string flaws;
};

/// One group for each label in the column of `--by`, by first appearance; without it, one for all.
std::vector<LabelledGroup> find_groups(const Table& table);

}  // namespace boxwin::detail
