#pragma once

#include "series/times.hpp"

namespace boxwin::detail {

/// How times step from row to row. Missing ones are passed over.
struct Spacing {
  explicit Spacing(const Times& times);

  [[nodiscard]] Index flaws() const { return uneven + repeats + steps_back; }

  bool descends = false;
  /// The median step that moves, without its sign, in ticks.
  double usual_step = 0.0;
  Index unknown = 0;
  Index uneven = 0;
  Index repeats = 0;
  /// Against the direction of the rest.
  Index steps_back = 0;
  /// Whether every step is about as long, but for a clock's jitter and the lengths of months, or
  /// leads to the next working day.
  bool is_even = true;
  /// Whether the times are complete and run one way, and so many steps or so much of their range
  /// are uneven that a number of samples says little about time.
  bool calls_for_span = false;
};

}  // namespace boxwin::detail
