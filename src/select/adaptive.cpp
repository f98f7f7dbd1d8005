// Exponential weights on a local Mallows's Cp.
#include "select/adaptive.hpp"

#include <map>
#include <utility>

#include "noise/local_variance.hpp"
#include "noise/posterior.hpp"
#include "select/adaptive_tuning.hpp"
#include "select/criteria/criteria.hpp"
#include "select/estimators.hpp"

namespace boxwin::detail {
namespace {

constexpr Index kLongSeries = 1 << 16;

int side_of(const Problem& problem) { return problem.align == Align::center ? 0 : 1; }

/// Errors are kept for cells of several samples, since they are averaged over many more than that.
Index cell_length(const Problem& problem, Index window) {
  const bool is_long = problem.source.size > kLongSeries;
  const Index in_centred = is_long ? 4 : 8;
  return std::max<Index>(is_long ? 4 : 1,
                         window / (problem.align == Align::center ? in_centred : 32));
}

class Aggregator {
 public:
  Aggregator(const Problem& problem, const Noise& noise, Index window)
      : problem_(problem),
        noise_(noise),
        size_(problem.source.size),
        targets_(*problem.source.samples, noise.cleaning),
        local_variance_(targets_, window, problem.align, problem.workers),
        cell_(cell_length(problem, window)),
        span_(divide_up(std::lround(std::max(tuning::kSpanInWindows[side_of(problem)] * window,
                                             tuning::kShortestSpan[side_of(problem)])),
                        cell_) |
              1),
        temperature_(tuning::kTemperature[side_of(problem)] *
                     std::max(window * noise.variance_of_mean(window), noise.variance) /
                     static_cast<double>(span_ * cell_)),
        shares_(divide_up(size_, cell_)),
        pooled_(shares_.size(), kInfinity) {}

  /// Mixes an estimate into `out`. Longer windows come first, so one that is too empty to answer
  /// leaves its share to them.
  void add(const Estimator& estimator, const double* fitted, double* out) {
    in_parts([&](Range cells) { measure(cells, fitted); });
    add_optimism(estimator);
    average_errors();
    in_parts([&](Range cells) { weigh(cells); });
    if (std::exchange(is_first_, false)) {
      std::copy_n(fitted, size_, out);
    } else {
      in_parts([&](Range cells) { blend(cells, fitted, out); });
    }
  }

 private:
  void in_parts(const std::function<void(Range)>& work) const {
    problem_.workers.run_parts(std::ssize(shares_), divide_up(1 << 15, cell_), work);
  }

  [[nodiscard]] Range samples_in(Range cells) const {
    return {cells.first * cell_, std::min(size_, cells.last * cell_)};
  }

  /// The mean squared residual in each cell, as if the noise were even.
  void measure(Range cells, const double* fitted) {
    const Range all = samples_in(cells);
    Buffer<double> scratch;
    const double* y = targets_.read(all, scratch);
    for (Index c = cells.first; c < cells.last; ++c) {
      const Range own = samples_in({c, c + 1});
      const Total squares =
          kernels::squared_errors(y + (own.first - all.first), fitted + own.first, own.size());
      shares_[c] = squares.mean() / local_variance_.at((own.first + own.last) / 2);
    }
  }

  /// Residuals flatter an estimate by its covariance with the noise. Under a span that depends on
  /// how many samples each window holds.
  void add_optimism(const Estimator& estimator) {
    const double presence = static_cast<double>(problem_.usable) / static_cast<double>(size_);
    const auto optimism_for = [&](Index length) {
      return tuning::kPenalty[side_of(problem_)] *
             own_covariance(estimator.kind, length, noise_, problem_.align, presence);
    };
    const Smoother& box = estimator.box;
    if (!box.extent) {
      const double optimism = optimism_for(box.length);
      for (double& error : shares_) error += optimism;
      return;
    }
    in_parts([&](Range cells) {
      constexpr Index kLongestExact = 32;
      const Range all = samples_in(cells);
      const Buffer<Range> windows(all.size());
      find_windows(box.times, *box.extent, all, windows.data());
      std::map<Index, double> known;
      for (Index c = cells.first; c < cells.last; ++c) {
        const Range own = samples_in({c, c + 1});
        const Index held =
            std::max<Index>(1, windows.data()[(own.first + own.last) / 2 - all.first].size());
        const Index near = held <= kLongestExact ? held : std::bit_floor<std::size_t>(held);
        const auto [entry, is_new] = known.try_emplace(near);
        if (is_new) entry->second = optimism_for(near);
        shares_[c] += entry->second * static_cast<double>(near) / static_cast<double>(held);
      }
    });
  }

  void average_errors() {
    if (problem_.align == Align::center) {
      average_twice(shares_, span_, Align::center, problem_.workers);
      return;
    }
    // The newest errors say most of a change that has just begun.
    const double kept = 1 - 1 / static_cast<double>(span_);
    Total past;
    for (double& error : shares_) {
      if (!std::isnan(error)) past = {kept * past.sum + error, kept * past.count + 1};
      error = past.mean();
    }
  }

  /// Turns the errors into this estimate's share of the weight of all so far.
  void weigh(Range cells) {
    for (Index c = cells.first; c < cells.last; ++c) {
      // pooled_ is minus the logarithm of the weights so far. In a gap all estimates tie.
      const double energy = std::isnan(shares_[c]) ? 0.0 : shares_[c] / temperature_;
      const double lesser = std::exp(-std::abs(energy - pooled_[c]));
      shares_[c] = (energy <= pooled_[c] ? 1.0 : lesser) / (1 + lesser);
      pooled_[c] = std::min(energy, pooled_[c]) - std::log(1 + lesser);
    }
  }

  /// Shares are linear from cell to cell, and constant beyond the first and the last.
  void blend(Range cells, const double* fitted, double* out) const {
    const double lag = lag_of_cells(cell_, problem_.align) * static_cast<double>(cell_);
    const Index delay = std::lround(lag);
    const Range all = samples_in(cells);
    const auto share_at = [&](Index c) {
      return shares_[std::clamp<Index>(c, 0, std::ssize(shares_) - 1)];
    };
    for (Index c = cells.first - divide_up(delay, cell_); c < cells.last; ++c) {
      const Index first = std::max(all.first, c * cell_ + delay);
      const auto count = static_cast<int>(std::min(all.last, (c + 1) * cell_ + delay) - first);
      const double slope = (share_at(c + 1) - share_at(c)) / static_cast<double>(cell_);
      const double share = share_at(c) + (static_cast<double>(first - c * cell_) - lag) * slope;
      // An int, unlike an Index, becomes a double in vector code.
      for (int i = 0; i < count; ++i) {
        const double change = (share + i * slope) * (fitted[first + i] - out[first + i]);
        out[first + i] += std::isnan(change) ? 0.0 : change;
      }
    }
  }

  const Problem& problem_;
  const Noise& noise_;
  Index size_;
  Cleaned targets_;
  LocalVariance local_variance_;
  Index cell_;
  Index span_;
  double temperature_;
  /// For each cell: first the latest estimate's error, and then its share.
  std::vector<double> shares_;
  std::vector<double> pooled_;
  bool is_first_ = true;
};

/// A sharpened mean can overshoot. Keeps it within the samples: for a trailing window, those so
/// far.
void keep_within_samples(const Samples& samples, Align align, double* out) {
  constexpr Index kTile = 4096;
  Buffer<double> scratch;
  const auto for_each_tile = [&](const auto& use) {
    for (Index first = 0; first < samples.size(); first += kTile) {
      const Index count = std::min(kTile, samples.size() - first);
      use(samples.read({first, first + count}, scratch), count, out + first);
    }
  };
  kernels::Extremes seen;
  if (align == Align::center) {
    for_each_tile([&](const double* y, Index count, const double* /*results*/) {
      seen = kernels::extremes_of(y, count, seen);
    });
  }
  for_each_tile([&](const double* y, Index count, double* results) {
    const auto [low, high] = kernels::extremes_of(results, count);
    if (seen.least <= low && high <= seen.greatest) {
      if (align != Align::center) seen = kernels::extremes_of(y, count, seen);
      return;
    }
    for (Index i = 0; i < count; ++i) {
      seen = {std::min(seen.least, y[i]), std::max(seen.greatest, y[i])};
      if (seen.least <= seen.greatest)
        results[i] = std::clamp(results[i], seen.least, seen.greatest);
    }
  });
}

void aggregate(const Problem& problem, const Noise& noise, const Smoother& best,
               std::span<const Smoother> boxes, double* out) {
  using Kind = Estimator::Kind;
  const Cleaned samples(*problem.source.samples, problem.cleaning);
  EstimatorBank bank(samples, best, problem.workers);
  Aggregator aggregator(problem, noise, best.length);
  const auto add = [&](const Estimator& one) { aggregator.add(one, bank.compute(one), out); };
  // A median keeps a step as it is, and sharpening would only make it ring.
  const bool is_mean = problem.statistic.is_mean();
  for (const Smoother& box : boxes) {
    add({is_mean && problem.align == Align::center ? Kind::sharp : Kind::plain, box});
    if (is_mean && problem.align != Align::center) add({Kind::unlagged, box});
  }
}

/// Where even the shortest mean is long, no estimate can tell the samples of a block apart. Returns
/// how many such a block may hold, or 1.
Index decimation_for(const Problem& problem, const Smoother& shortest) {
  constexpr Index kBlocksInWindow = 7;
  const bool is_plain = problem.statistic.is_mean() && problem.align == Align::center &&
                        !shortest.extent && problem.usable == problem.source.size &&
                        shortest.min_count == 1 && shortest.period() == 0 &&
                        shortest.edges != Edges::wrap;
  return is_plain && problem.source.size > kLongSeries
             ? std::max<Index>(1, shortest.length / kBlocksInWindow)
             : 1;
}

/// `aggregate` on the means of blocks, with straight lines from one to the next.
void aggregate_blocks(const Problem& problem, const Noise& noise, const Smoother& best,
                      std::span<const Smoother> boxes, Index block, double* out) {
  const Index size = problem.source.size;
  const Index count = size / block;
  std::vector<double> means;
  for (const Total& total : problem.source.ask(BlocksQuery{problem.cleaning, block}).totals)
    means.push_back(total.mean());
  means.resize(count);
  const Array<double> array(means, base_of(best.edges));
  const Source source = Source::in_memory(array, base_of(best.edges), problem.workers);
  const auto in_blocks = [block](Smoother box) {
    box.length = box.length / block | 1;
    box.window = Window::rectangle(box.length, Align::center);
    return box;
  };
  std::vector<Smoother> shorter(boxes.size());
  std::transform(boxes.begin(), boxes.end(), shorter.begin(), in_blocks);
  std::vector<double> line(count);
  aggregate({source, problem.workers, problem.statistic, {}, count, Align::center, 0.0, {}, false},
            noise.of_block_means(block), in_blocks(best), shorter, line.data());

  const double middle = static_cast<double>(block - 1) / 2;
  problem.workers.run_parts(count - 1, divide_up(1 << 16, block), [&](Range part) {
    for (Index b = part.first; b < part.last; ++b) {
      const Index first = b == 0 ? 0 : b * block + block / 2;
      const Index last = b == count - 2 ? size : (b + 1) * block + block / 2;
      const double slope = (line[b + 1] - line[b]) / static_cast<double>(block);
      const double start = line[b] + (static_cast<double>(first - b * block) - middle) * slope;
      for (int i = 0; i < last - first; ++i) out[first + i] = start + i * slope;
    }
  });
}

}  // namespace

std::vector<Smoother> adaptive_windows(const Problem& problem, const Smoother& best) {
  constexpr double kRatio = 1.5;
  const Candidates& candidates = problem.candidates;
  const double reach = tuning::kReach[side_of(problem)];
  // A window shorter than a cycle would follow it, although `auto` has taken it for noise.
  const bool is_spread = problem.statistic.spec().can(StatisticSpec::kSpread);
  Index period = is_spread ? 1 : find_cycle_quickly(problem).period;
  if (period > kShortestKeptCycle && period > best.length) period = 1;
  const Index shortest = candidates.up_to(
      std::max<Index>(std::lround(best.length / reach), period + candidates.step - 1));

  std::vector<Smoother> boxes;
  const auto add = [&](Index length) {
    Smoother& box = boxes.emplace_back(best);
    box.length = length;
    box.window = Window::rectangle(length, problem.align);
  };
  if (best.extent) {
    const double longest = std::min<double>(reach, 2.0 * candidates.longest / best.length);
    for (int step = 0; boxes.empty() || longest * reach >= std::pow(kRatio, step); ++step) {
      const Extent extent = best.extent->times(longest / std::pow(kRatio, step));
      const Index length = typical_count(best.times, extent);
      if (length < std::max(candidates.shortest, period) && !boxes.empty()) break;
      if (length > candidates.longest) continue;
      add(length);
      boxes.back().extent = extent;
    }
    return boxes;
  }
  add(std::max(shortest, candidates.up_to(std::lround(best.length * reach))));
  while (boxes.back().length > shortest) {
    auto shorter = static_cast<Index>(static_cast<double>(boxes.back().length) / kRatio);
    if (problem.align != Align::center) shorter -= shorter % period;
    add(std::max(shortest, candidates.up_to(shorter)));
  }
  return boxes;
}

void adapt(const Problem& problem, const Noise& noise, const Smoother& best,
           std::span<const Smoother> boxes, double* out) {
  if (const Index block = decimation_for(problem, boxes.back()); block > 1) {
    aggregate_blocks(problem, noise, best, boxes, block, out);
  } else {
    aggregate(problem, noise, best, boxes, out);
  }
  const Cleaned samples(*problem.source.samples, problem.cleaning);
  keep_within_samples(samples, problem.align, out);
  if (problem.cleaning.scale != 1.0)
    kernels::rescale_finite(out, samples.size(), 0.0, 1 / problem.cleaning.scale, out);
}

}  // namespace boxwin::detail
