// What every criterion is given, and what it answers with.
#pragma once

#include "base/notes.hpp"
#include "noise/noise.hpp"
#include "summary/source.hpp"

namespace boxwin::detail {

/// The windows shortest, shortest + step, ..., longest, unless they are listed.
struct Candidates {
  [[nodiscard]] Index count() const {
    return listed.empty() ? (longest - shortest) / step + 1 : std::ssize(listed);
  }

  /// The longest candidate that is not longer than `window`, or else the shortest.
  [[nodiscard]] Index up_to(Index window) const;

  /// The candidate that follows one. After the last it is a longer window that is none.
  [[nodiscard]] Index after(Index candidate) const;

  /// Without those longer than `window`. They are not listed.
  [[nodiscard]] Candidates cut_at(Index window) const {
    return {shortest, up_to(window), step, is_capped};
  }

  [[nodiscard]] std::vector<Index> all() const;

  Index shortest = 3;
  Index longest = 3;
  Index step = 2;
  /// Whether the caller set `longest`.
  bool is_capped = false;
  /// The typical numbers of samples in round spans, ascending.
  std::vector<Index> listed{};
};

struct Problem {
  /// A query that carries this problem's settings.
  [[nodiscard]] LossQuery loss(LossQuery::Kind kind) const {
    return {cleaning, kind, statistic, align, epsilon};
  }

  /// Whether all windows are whole and the edges make the series a cycle, as the paper has it.
  [[nodiscard]] bool is_cyclic() const;

  const Source& source;
  const Workers& workers;
  /// On the scale of the cleaned samples.
  Statistic statistic;
  Cleaning cleaning;
  /// How many samples are finite.
  Index usable;
  Align align;
  double epsilon;
  Candidates candidates;
  bool exhaustive;
  /// The usual seconds from one sample to the next, or 0 if nothing is known of them.
  double step = 0.0;
  /// The shortest window that meets min_count.
  Index fewest = 1;
};

/// A criterion's answer, on the scale of the cleaned samples.
struct Choice {
  Selection selection;
  /// The power of the samples' unit in the scores: 2 for a squared error.
  int score_power = 0;
  /// What `auto` found; no variance under the other criteria.
  Noise noise{};
};

/// Scores within this share of each other are a tie, which the shorter window wins.
inline constexpr double kScoreTie = 1e-10;

/// The index of the first score that ties with the least. At least one is not NaN.
std::size_t first_least(std::span<const double> scores);

/// The selection among these ascending windows. One whose score is NaN is no candidate.
Selection choose_least(std::vector<std::int64_t> windows, std::vector<double> scores,
                       bool exhaustive);

/// Adds a note if the choice is the longest or the shortest candidate, with `why_shortest` then.
void note_on_range(Selection& selection, const Candidates& candidates,
                   std::string_view why_shortest);

/// A sentence on noise of this variance and first correlation.
std::string describe_noise(double variance, double correlation, const Noise& noise);

/// Says that a window which left signal behind was shortened.
Note note_on_recheck(const std::string& first_choice);

/// A note that the choice is unsure, if there are too few samples for any other.
std::optional<Note> note_on_few_samples(double count);

/// Window 1, which leaves the series as it is, for this reason.
Selection no_smoothing(const std::string& reason);

}  // namespace boxwin::detail
