// What the times decide: the order of each group's rows, and whether its window is a span.
#pragma once

#include <memory>

#include "boxwin/run.hpp"
#include "series/group.hpp"

namespace boxwin::detail {

/// A group as it is filtered.
struct Track {
  /// All its rows: a file's in the order of time, and others as they came.
  Group group;
  /// Those that have a time, in its order, where that is needed and is another.
  std::optional<Group> sorted{};
  /// Their times, for a span. All columns share both.
  std::unique_ptr<GroupTimes> sorted_times{};
  bool uses_span = false;
  /// As in `Rows`.
  double step = 0.0;
  bool is_even = true;
  std::vector<Note> notes{};
};

std::vector<Track> tracks_of(std::vector<Group> groups, const Call& call, const Options& options);

}  // namespace boxwin::detail
