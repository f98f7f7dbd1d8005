#pragma once

#include "api/option_table.hpp"
#include "select/criteria/criteria.hpp"

namespace boxwin::detail {

/// The options of one call, checked and with every default settled. The rest only reads it.
struct Plan {
  /// For a series of `size`. Throws OptionError, or std::invalid_argument if the series is empty.
  Plan(const Options& options, Index size, Task task);

  /// The window that is applied for this length.
  [[nodiscard]] Window window_of(Index length) const;

  /// Throws if the range of windows holds none.
  [[nodiscard]] Candidates candidates() const;

  /// `statistic`, with Huber's default delta measured on `source` if that is needed.
  [[nodiscard]] Statistic statistic_for(const Source& source) const;

  /// Refuses a window, given as the argument `name`, that is too long for the series.
  void check_length(std::optional<Index> length, std::string_view name) const;

  Index size;
  /// Huber's delta is 0 if the caller gave none.
  Statistic statistic;
  Align align;
  Edges edges = Edges::reflect;
  double epsilon;
  Index min_count;
  /// The window that the caller gave, and its length as the caller counts it.
  std::optional<Window> window;
  Index given_length = 0;

  Criterion criterion;
  const CriterionSpec& chooser;
  Index min_window;
  std::optional<Index> max_window;
  bool exhaustive;
  bool adaptive;
  Workers workers;
};

/// The threads that these options allow.
Workers workers_for(const Options& options);

}  // namespace boxwin::detail
