// What the columns of a frame mean: which are series, which is the time, and which a label.
#pragma once

#include <memory>

#include "frame/axis.hpp"

namespace boxwin::detail {

/// The user's word on what would otherwise be found out. Columns are names, or numbers from 1.
struct ReadOptions {
  std::vector<std::string> columns{};
  std::optional<std::string> by{};
  /// The axis' column, or "none".
  std::optional<std::string> time{};
  std::vector<std::string> missing{};
  std::optional<char> separator{};
  std::optional<char> decimal{};
  std::optional<DateOrder> date_order{};
  std::string encoding{};
  std::size_t skip = 0;
};

struct SeriesColumn {
  std::size_t column = 0;
  char decimal = '.';
  Buffer<double> values;
  std::vector<std::string> notes{};
};

struct Table {
  /// Throws InputError, or OptionError for a column that is not there.
  static Table read(std::unique_ptr<Frame> frame, const ReadOptions& options,
                    const Workers& workers);

  /// For each row; empty without an axis.
  [[nodiscard]] Times times() const;

  std::unique_ptr<Frame> frame;
  /// Of all columns.
  std::vector<std::string> names;
  Index size = 0;
  std::vector<SeriesColumn> series;
  std::optional<Axis> axis;
  /// The axis is in one of these two.
  Buffer<std::int64_t> ticks;
  Buffer<double> places;
  /// The nanoseconds in a tick.
  std::int64_t unit = 0;
  /// The column that `--by` names.
  std::optional<std::size_t> by;
};

}  // namespace boxwin::detail
