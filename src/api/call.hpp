// The work on one series in memory.
#pragma once

#include <array>

#include "api/chooser.hpp"
#include "series/group.hpp"

namespace boxwin::detail {

/// A series and the places for its results, each as long as it. What is null is not wanted.
template <typename T>
struct Line {
  std::span<const T> y;
  T* values = nullptr;
  T* lower = nullptr;
  T* upper = nullptr;
  /// The usual seconds from one sample to the next, or 0 if nothing is known of them.
  double step = 0.0;
  /// What `values` are those of: kSmooth, kMoving or kDespike.
  Task task = kSmooth;
};

/// How much of the Selection a caller wants: all, or only its window, span and notes.
enum class Detail { brief, full };

/// Chooses unless the window is given, and fills in the line. `options.times`, if any, ascend, and
/// `options.by` is not read.
template <typename T>
Selection run_series(const Line<T>& line, const Options& options, Detail detail);

/// Calls `run(line)` on a copy of a group's rows, unless they are in place, and brings the results
/// back.
template <typename T, typename Run>
Selection on_rows(const Line<T>& whole, const Group& group, const Run& run) {
  std::vector<T> samples;
  Line<T> own{.y = group.gather(whole.y.data(), samples), .step = whole.step, .task = whole.task};
  constexpr std::array kResults = {&Line<T>::values, &Line<T>::lower, &Line<T>::upper};
  std::array<Buffer<T>, kResults.size()> copies;
  for (std::size_t r = 0; r < kResults.size(); ++r) {
    if (whole.*kResults[r] != nullptr)
      own.*kResults[r] =
          group.is_in_place() ? whole.*kResults[r] + group.first : copies[r].reserve(group.size);
  }
  Selection selection = run(own);
  for (std::size_t r = 0; r < kResults.size(); ++r) {
    for (Index i = 0; copies[r].data() != nullptr && i < group.size; ++i)
      (whole.*kResults[r])[group.rows[i]] = copies[r].data()[i];
  }
  return selection;
}

/// What the functions on one series share.
template <typename T>
struct Call {
  Call(std::span<const T> y, const Options& options, Task task)
      : plan(options, std::ssize(y), task),
        samples(y, plan.edges),
        source(Source::in_memory(samples, plan.edges, plan.workers)),
        statistic(plan.statistic_for(source)) {}

  [[nodiscard]] Chooser chooser() const { return {plan, source, statistic}; }

  Plan plan;
  Array<T> samples;
  Source source;
  Statistic statistic;
};

}  // namespace boxwin::detail
