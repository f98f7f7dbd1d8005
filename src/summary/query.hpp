// All that `paper`, `cv` and `auto` learn of a series, they learn through queries whose answers add
// up over its parts. So one search serves a series in memory and a series spread over a cluster.
//
// Each query has an `answer` for one part, and a `reach`: how far beyond that part it reads.
// `fields` lists the members of a query or an answer, for adding answers up and for sending both.
#pragma once

#include <tuple>
#include <variant>

#include "base/parallel.hpp"
#include "filter/filter.hpp"
#include "spectrum/periodogram.hpp"
#include "summary/cleaned.hpp"
#include "summary/loss_filters.hpp"

namespace boxwin::detail {

using kernels::Total;

/// Some positions of a series, with what it takes to work on them.
struct Part {
  const Samples& samples;
  /// The rule that `samples` follow beyond the ends.
  Edges edges;
  Range positions;
  const Workers& workers;
};

/// How many samples of each kind a series holds.
struct Census {
  /// The cleaning that makes the series fit for scoring by this statistic.
  [[nodiscard]] Cleaning cleaning(const Statistic& statistic) const;
  auto fields() { return std::tie(finite, infinite, huge, not_tiny); }

  Index finite = 0;
  Index infinite = 0;
  /// Of the finite samples, those whose squares are near overflow, and those not near underflow.
  Index huge = 0;
  Index not_tiny = 0;
};

struct CensusQuery {
  [[nodiscard]] static Census answer(const Part& whole);
  [[nodiscard]] static Index reach() { return 0; }
  auto fields() { return std::tie(cleaning); }

  Cleaning cleaning{};
};

/// For each of `slots` stretches of the series: the step from one of its samples to the next sample
/// present, with a count of 1. A stretch without such a step has a count of 0.
struct StepsQuery {
  [[nodiscard]] std::vector<Total> answer(const Part& part) const;
  /// The widest gap that a step crosses.
  [[nodiscard]] static Index reach() { return 64; }
  auto fields() { return std::tie(cleaning, slots); }

  Cleaning cleaning;
  Index slots = 0;
};

/// The sum and the count of the samples present in each block that a part meets.
struct Blocks {
  void operator+=(const Blocks& more);
  auto fields() { return std::tie(first, totals); }

  Index first = 0;
  std::vector<Total> totals{};
};

struct BlocksQuery {
  [[nodiscard]] Blocks answer(const Part& part) const;
  [[nodiscard]] static Index reach() { return 0; }
  auto fields() { return std::tie(cleaning, block); }

  Cleaning cleaning;
  Index block = 1;
};

struct PeriodogramQuery {
  [[nodiscard]] Periodogram answer(const Part& part) const;
  [[nodiscard]] Index reach() const { return segment; }
  auto fields() { return std::tie(cleaning, segment, taper_share, most_segments); }

  Cleaning cleaning;
  Index segment = 0;
  double taper_share = 0.0;
  Index most_segments = 0;
};

/// `lag_products`, from which a Variogram is made.
struct LagsQuery {
  [[nodiscard]] std::vector<double> answer(const Part& part) const;
  [[nodiscard]] Index reach() const;
  auto fields() { return std::tie(cleaning, last_lag); }

  Cleaning cleaning;
  Index last_lag = 0;
};

/// For each of `windows`: the sum of a loss over the positions, and how many had one.
struct LossQuery {
  enum class Kind {
    spread,    ///< the paper's G
    held_out,  ///< the loss at each sample, predicted without it
    deviance,  ///< how badly the others in its window predict each sample's size
  };

  [[nodiscard]] std::vector<Total> answer(const Part& part) const;
  [[nodiscard]] Index reach() const;
  /// Rough nanoseconds for scoring one window at one position.
  [[nodiscard]] double cost(Index window) const;
  /// A user's own loss is not among them: it travels with the options.
  auto fields() {
    return std::tie(cleaning, kind, statistic.kind, statistic.q, statistic.delta, align, epsilon,
                    cap, prediction, windows);
  }

  Cleaning cleaning;
  Kind kind = Kind::spread;
  Statistic statistic{};
  Align align = Align::center;
  double epsilon = 0.0;
  /// No one position's loss counts for more.
  double cap = kInfinity;
  SizePrediction prediction{};
  std::vector<Index> windows{};
};

using Query =
    std::variant<CensusQuery, StepsQuery, BlocksQuery, PeriodogramQuery, LagsQuery, LossQuery>;
using Answer = std::variant<Census, Blocks, Periodogram, std::vector<Total>, std::vector<double>>;

}  // namespace boxwin::detail
