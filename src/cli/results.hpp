// Runs the command on each series of a table.
#pragma once

#include "boxwin/boxwin.hpp"
#include "cli/arguments.hpp"
#include "frame/groups.hpp"
#include "series/group.hpp"

namespace boxwin::detail::cli {

/// One statistic of one series, for each row of the table; null where it was not asked for.
struct Smoothing {
  const SeriesColumn* series;
  Options options;
  Buffer<double> values{};
  Buffer<double> lower{};
  Buffer<double> upper{};
};

/// The rows of one series, as `Rows` reports them.
struct LabelledGroup : Group {
  /// Its cell in the column of `--by`, if that was given.
  std::optional<std::string> label;
  double step;
  bool is_even;
  std::vector<std::string> notes;
};

/// For one column and group.
struct Result {
  const SeriesColumn* series = nullptr;
  const LabelledGroup* group = nullptr;
  Index missing = 0;
  /// After `smooth` it holds scores only where a plot needs them.
  Selection selection;
  /// The index of the best vertex, if there were any.
  std::optional<Index> vertex;
  const Smoothing* columns = nullptr;
};

struct Results {
  Results(const Arguments& arguments, const Table& table);

  std::vector<LabelledGroup> groups;

  /// By statistic, then by column, and within it by group.
  std::vector<Result> all;
  /// By statistic, and within it by column.
  std::vector<Smoothing> smoothed;
  /// On the columns together.
  std::vector<std::string> notes;
  /// On the choices under `--pooled`.
  std::optional<std::vector<std::string>> pooled_notes;
};

/// Throws if `--modulo` would hold for so many series that nobody named.
void check_modulo(const Arguments& arguments, std::size_t series);

/// The rows, from 0, that `despike` changed.
std::vector<Index> spikes_of(const Result& result);

/// How a statistic of a series is written.
Spelling spelling_for(const Options& options, Spelling of_series);

/// The column's name, with the group's label if there is one. Safe to print.
std::string title_of(const Table& table, const Result& result);

/// "window 21 (mean, chosen by auto)".
std::string describe_choice(const Arguments& arguments, const Result& result);

/// A plot shows this many series at most.
inline constexpr Index kMostPlotted = 12;

}  // namespace boxwin::detail::cli
