// The work on one series in memory.
#pragma once

#include <array>

#include "api/chooser.hpp"
#include "boxwin/run.hpp"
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
  /// For a polynomial. The options have times only for a span.
  Times abscissae{};
};

/// Chooses unless the window is given, and fills in the line. Of the call it reads the task, the
/// detail and the vertices. The options are valid, and their times, if any, ascend.
template <typename T>
Selection run_series(const Line<T>& line, const Call& call, const Options& options);

/// Fills in the band around the line's values.
template <typename T>
void add_band(const Line<T>& line, const Plan& plan, const BandBasis& basis,
              const std::optional<BandTotals>& of_whole = {});

/// Calls `run(line)` on a copy of a group's rows, unless they are in place, and brings the results
/// back.
template <typename T, typename Run>
Selection on_rows(const Line<T>& whole, const Group& group, const Run& run) {
  std::vector<T> samples;
  Line<T> own{
      .y = group.gather(whole.y.data(), samples), .step = whole.step, .abscissae = whole.abscissae};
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

/// A series in memory, as the criteria see it.
template <typename T>
struct Subject {
  Subject(std::span<const T> y, const Plan& plan)
      : samples(y, plan.scored_edges),
        backwards(samples),
        source(Source::in_memory(
            plan.is_chosen_backwards() ? static_cast<const Samples&>(backwards) : samples,
            plan.scored_edges, plan.workers)) {}

  Array<T> samples;
  Backwards backwards;
  Source source;
};

}  // namespace boxwin::detail
