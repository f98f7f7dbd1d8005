// The time or x axis: which columns make it, and how they are read.
#pragma once

#include "frame/cells/time.hpp"
#include "frame/frame.hpp"

namespace boxwin::detail {

struct Axis {
  enum class Kind {
    /// Time since 1970.
    date,
    /// Time since midnight.
    clock,
    /// A number that counts time or steps, so that rows may run newest first.
    elapsed,
    /// Any other x, such as a wavelength.
    position,
  };

  enum class Form { text, date_and_clock, year_month_day, digits, number };

  /// Whether it is read by `read_time`, and not as a plain number.
  [[nodiscard]] bool has_ticks() const { return kind == Kind::date || kind == Kind::clock; }
  [[nodiscard]] std::optional<Time> read_time(const Record& record, DateOrder order) const;

  Kind kind = Kind::position;
  Form form = Form::number;
  /// The first one names it.
  std::vector<std::size_t> columns;
  /// A Unix time counts units of `10^-unix_digits` seconds.
  int unix_digits = 0;
};

struct AxisColumns {
  std::optional<Axis> axis;
  /// Columns of numbers that are no series, since they count time or rows.
  std::vector<std::size_t> counters;
};

/// `chosen` is the user's column for it. The columns in `series` and `by` are not considered.
AxisColumns find_axis(const Frame& frame, std::optional<std::size_t> chosen,
                      std::span<const std::size_t> series, std::optional<std::size_t> by);

}  // namespace boxwin::detail
