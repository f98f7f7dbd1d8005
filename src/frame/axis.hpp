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

  /// What one column adds to the time.
  enum class Part {
    year,
    month,
    day,
    hour,
    minute,
    second,
    quarter,
    day_of_year,
    /// A date, a time of day or both, written out.
    text,
    /// 20240131, 202401, 240131 or 202401311200; and 120000 or 1200.
    digits,
    month_digits,
    short_digits,
    clock_digits,
    minute_digits,
    /// A Unix time, or a plain number.
    number,
  };

  void add(std::size_t column, Part part) {
    columns.push_back(column);
    parts.push_back(part);
  }

  [[nodiscard]] bool has(Part part) const {
    return std::find(parts.begin(), parts.end(), part) != parts.end();
  }
  [[nodiscard]] bool uses(std::size_t column) const {
    return std::find(columns.begin(), columns.end(), column) != columns.end();
  }

  /// Whether it is read by `read_time`, and not as a plain number.
  [[nodiscard]] bool has_ticks() const { return kind == Kind::date || kind == Kind::clock; }

  [[nodiscard]] std::optional<Time> read_time(const Record& record, DateOrder order) const;

  /// Times::kMissing if it cannot be read.
  [[nodiscard]] std::int64_t read_ticks(const Record& record, DateOrder order,
                                        std::int64_t unit) const;

  Kind kind = Kind::date;
  /// The first one names it.
  std::vector<std::size_t> columns{};
  std::vector<Part> parts{};
  /// A Unix time counts units of `10^-unix_digits` seconds.
  int unix_digits = 0;
  /// For months and days without a year; else 0.
  int any_year = 0;
};

}  // namespace boxwin::detail
