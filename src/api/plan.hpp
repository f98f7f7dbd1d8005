#pragma once

#include "api/option_table.hpp"
#include "filter/smoother.hpp"
#include "select/criteria/criteria.hpp"

namespace boxwin::detail {

/// The valid options of one call on a series, with every default settled. The rest only reads it.
struct Plan {
  /// Throws OptionError, or std::invalid_argument if the series is empty.
  Plan(const Options& options, Index size, Task task);

  /// Whether Huber's default delta is still to be measured.
  [[nodiscard]] bool needs_delta() const { return statistic.needs_delta(); }
  void measure_delta(const Source& source);

  /// The criteria know windows to one side as trailing ones, and get a leading one's series
  /// reversed.
  [[nodiscard]] bool is_chosen_backwards() const {
    return align == Align::leading && !uses_span && !window && !statistic.is_fitted();
  }

  /// Takes a polynomial's abscissae from the samples' times, if there are any.
  void place_samples(const Times& own);

  /// Throws if the range of windows holds none.
  [[nodiscard]] Candidates candidates() const;

  /// Fills in the options that apply a selection.
  void record(Selection& selection, const Options& options) const;
  [[nodiscard]] std::vector<double> weights_of(const Selection& selection) const;

  /// The plan that applies a recorded selection.
  [[nodiscard]] Plan under(const Selection& selection, const Options& options, Task task) const;

  /// The given window or span, whose times ascend.
  [[nodiscard]] Smoother smoother() const;

  Index size;
  Statistic statistic;
  Align align;
  /// The rule under which the result is computed, the one that a Selection keeps, and its base,
  /// under which windows are scored.
  Edges edges;
  Edges chosen_edges;
  Edges scored_edges;
  double epsilon;
  Index min_count;
  /// The window that the caller gave, and its length as the caller counts it.
  std::optional<Window> window;
  Index given_length = 0;

  std::optional<Span> span;
  Closed closed;
  Times times;
  Companions companions;
  /// Whether the window, given or chosen, is a span.
  bool uses_span;
  double level;
  Criterion criterion;
  Index min_window;
  std::optional<Index> max_window;
  bool exhaustive;
  Workers workers;

 private:
  [[nodiscard]] Window window_of(Index length) const;
};

/// For a series, or for an image if `is_box`.
Edges edges_for(const Options& options, Task task, bool is_box = false);

Statistic statistic_of(const Options& options, Task task);

/// Refuses a window, given as the argument `name`, that is too long for a series of `size`.
void check_window_fits(std::optional<Index> length, Index size, std::string_view name);

/// The threads that these options allow.
Workers workers_for(const Options& options);

/// The options that a Selection keeps, but for its window.
void keep_options(Selection& selection, const Options& options, Edges edges);

}  // namespace boxwin::detail
