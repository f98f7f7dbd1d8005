// A frame whose rows have all been read.
#pragma once

#include <memory>

#include "frame/axis.hpp"
#include "frame/reading.hpp"

namespace boxwin::detail {

struct SeriesColumn {
  std::size_t column = 0;
  char decimal = '.';
  Buffer<double> values;
  std::vector<std::string> notes{};
  Spelling spelling = Spelling::number;
};

struct Table {
  /// Throws InputError, or OptionError for a column that is not there.
  static Table read(std::unique_ptr<Frame> frame, const ReadOptions& options,
                    const Workers& workers);

  /// Where the offsets that are written with the times change.
  [[nodiscard]] std::vector<Times::Shift> shifts() const;

  /// For each row; empty without an axis.
  [[nodiscard]] Times times() const;

  std::unique_ptr<Frame> frame;
  /// Of all columns.
  std::vector<std::string> names;
  Index size = 0;
  std::vector<SeriesColumn> series{};
  /// As in `ReadOptions`.
  std::array<std::optional<SeriesColumn>, 2> beside{};
  std::optional<Axis> axis;
  /// The axis is in one of these two.
  Buffer<std::int64_t> ticks{};
  Buffer<double> places{};
  /// The nanoseconds in a tick.
  std::int64_t unit = 0;
  /// The column that `--by` names.
  std::optional<std::size_t> by;
  std::vector<Passed> passed;
  /// How its dates were read, and the decimal mark if the user gave one.
  DateOrder date_order = DateOrder::day_first;
  std::optional<char> decimal{};
  /// Whether it was made of a workbook or JSON, whose cells have types of their own.
  bool is_converted = false;
};

}  // namespace boxwin::detail
