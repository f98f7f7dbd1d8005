// What the name and the first rows of a column say of it.
#pragma once

#include "frame/frame.hpp"

namespace boxwin::detail {

/// The name in lower case and without its unit: "time" for "Time (s)", "<TIME>" and "time_ms".
std::string stem_of(const Column& column);

bool names_time(std::string_view stem);
bool names_position(std::string_view stem);

/// The numbers of a column in the frame's sample.
struct Sampled {
  Sampled(const Frame& frame, std::size_t column);

  /// Whether at most `exceptions` of its moves go against the rest.
  [[nodiscard]] bool runs_one_way(double exceptions) const {
    return std::min(rises, falls) <= exceptions * (rises + falls);
  }

  /// Whether it always moves one way, by steps that are equal but for a few gaps.
  [[nodiscard]] bool steps_evenly() const;

  /// Whether it counts up by one for longer than chance would. It may start again at 0 or 1.
  [[nodiscard]] bool counts_up() const;

  [[nodiscard]] bool is_whole_within(double low, double high) const {
    return count > 0 && is_whole && low <= least && greatest <= high;
  }

  /// For each row; NaN where there is none.
  std::vector<double> values;
  int count = 0;
  int rises = 0;
  int falls = 0;
  double first = 0.0;
  double least = kInfinity;
  double greatest = -kInfinity;
  bool is_whole = true;
};

/// Whether it has "time" or a unit of time in its name, and keeps rising: "Test (min)", "run_time".
bool is_running_clock(const Column& column, const Sampled& sampled);

}  // namespace boxwin::detail
