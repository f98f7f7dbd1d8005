#pragma once

#include "api/option_table.hpp"
#include "filter/smoother.hpp"
#include "select/criteria/criteria.hpp"

namespace boxwin::detail {

/// The options of one call, checked and with every default settled. The rest only reads it.
struct Plan {
  /// For a series of `size`. Throws OptionError, or std::invalid_argument if the series is empty.
  Plan(const Options& options, Index size, Task task);

  /// The window that is applied for this length.
  [[nodiscard]] Window window_of(Index length) const;

  /// The given window or span, with this statistic. A span needs the options' times to ascend.
  [[nodiscard]] Smoother smoother(const Statistic& settled) const;

  /// The same for a choice.
  [[nodiscard]] Smoother smoother(const Statistic& settled, const Selection& chosen) const;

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
  /// The rule under which windows are scored, and the one under which the result is computed.
  Edges edges;
  Edges ends;
  double epsilon;
  Index min_count;
  /// The window that the caller gave, and its length as the caller counts it.
  std::optional<Window> window;
  Index given_length = 0;

  std::optional<Span> span;
  Closed closed;
  Times times;
  /// Whether the window, given or chosen, is a span.
  bool uses_span;
  double level;
  Criterion criterion;
  const CriterionSpec& chooser;
  Index min_window;
  std::optional<Index> max_window;
  bool exhaustive;
  bool adaptive;
  Workers workers;
};

/// Fills in the weights of a selection, and the options that apply it.
void complete(Selection& selection, const Plan& plan, const Options& options);

Statistic statistic_of(const Options& options, Task task);

/// The threads that these options allow.
Workers workers_for(const Options& options);

}  // namespace boxwin::detail
