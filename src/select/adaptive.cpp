// Exponential weights on a local Mallows's Cp.
#include "select/adaptive.hpp"

#include <map>
#include <utility>

#include "noise/levels.hpp"
#include "noise/separation.hpp"
#include "select/adaptive_tuning.hpp"
#include "select/criteria/criteria.hpp"
#include "select/rungs.hpp"

namespace boxwin::detail {
namespace {

int side_of(const Problem& problem) { return problem.align == Align::center ? 0 : 1; }

/// Errors are kept for cells of several samples, since they are averaged over many more than that.
Index cell_length(const Problem& problem, Index window) {
  constexpr Index kLongSeries = 1 << 16;
  return std::max<Index>(problem.source.size > kLongSeries ? 4 : 1,
                         window / (problem.align == Align::center ? 8 : 32));
}

class Mixer {
 public:
  Mixer(const Problem& problem, const Noise& noise, Index window)
      : problem_(problem),
        noise_(noise),
        size_(problem.source.size),
        targets_(*problem.source.samples, noise.cleaning),
        levels_(targets_, window, problem.align, problem.workers),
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
  void add(const Rung& rung, const double* fitted, double* out) {
    in_parts([&](Range cells) { measure(cells, fitted); });
    add_optimism(rung);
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
      shares_[c] = squares.mean() / levels_.at((own.first + own.last) / 2);
    }
  }

  /// Residuals flatter an estimate by its covariance with the noise. Under a span that depends on
  /// how many samples each window holds.
  void add_optimism(const Rung& rung) {
    const double presence = static_cast<double>(problem_.usable) / static_cast<double>(size_);
    const auto optimism_for = [&](Index length) {
      return tuning::kPenalty[side_of(problem_)] *
             own_covariance(rung.kind, length, noise_, problem_.align, presence);
    };
    const Smoother& box = rung.box;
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
      pooled_[c] = std::min(energy, pooled_[c]) - std::log1p(lesser);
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
  NoiseLevels levels_;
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
  double least = kInfinity;
  double greatest = -kInfinity;
  Buffer<double> scratch;
  for (int pass = align == Align::center ? 0 : 1; pass < 2; ++pass) {
    for (Index first = 0; first < samples.size(); first += kTile) {
      const Index count = std::min(kTile, samples.size() - first);
      const double* y = samples.read({first, first + count}, scratch);
      for (Index i = 0; i < count; ++i) {
        least = std::min(least, y[i]);
        greatest = std::max(greatest, y[i]);
        if (pass == 1 && least <= greatest)
          out[first + i] = std::clamp(out[first + i], least, greatest);
      }
    }
  }
}

}  // namespace

std::vector<Smoother> adaptive_ladder(const Problem& problem, const Smoother& best) {
  constexpr double kRatio = 1.5;
  const Candidates& candidates = problem.candidates;
  const double reach = tuning::kReach[side_of(problem)];
  // A window shorter than a cycle would follow it, although `auto` has taken it for noise.
  Index period = glance_at_cycle(problem).period;
  if (period > kShortestKeptCycle && period > best.length) period = 1;
  const Index shortest = candidates.up_to(
      std::max<Index>(std::lround(best.length / reach), period + candidates.step - 1));

  std::vector<Smoother> ladder;
  const auto add = [&](Index length) {
    Smoother& rung = ladder.emplace_back(best);
    rung.length = length;
    rung.window = Window::rectangle(length, problem.align);
  };
  if (best.extent) {
    const double longest = std::min<double>(reach, 2.0 * candidates.longest / best.length);
    for (int step = 0; ladder.empty() || longest * reach >= std::pow(kRatio, step); ++step) {
      const Extent extent = best.extent->times(longest / std::pow(kRatio, step));
      const Index length = typical_count(best.times, extent);
      if (length < std::max(candidates.shortest, period) && !ladder.empty()) break;
      if (length > candidates.longest) continue;
      add(length);
      ladder.back().extent = extent;
    }
    return ladder;
  }
  add(std::max(shortest, candidates.up_to(std::lround(best.length * reach))));
  while (ladder.back().length > shortest) {
    auto shorter = static_cast<Index>(static_cast<double>(ladder.back().length) / kRatio);
    if (problem.align != Align::center) shorter -= shorter % period;
    add(std::max(shortest, candidates.up_to(shorter)));
  }
  return ladder;
}

void adapt(const Problem& problem, const Noise& noise, const Smoother& best,
           std::span<const Smoother> ladder, double* out) {
  using Kind = Rung::Kind;
  const Cleaned samples(*problem.source.samples, problem.cleaning);
  Rungs rungs(samples, best, problem.workers);
  Mixer mixer(problem, noise, best.length);
  const auto add = [&](const Rung& rung) { mixer.add(rung, rungs.compute(rung), out); };
  // A median keeps a step as it is, and sharpening would only make it ring.
  const bool is_mean = problem.statistic.is_mean();
  for (const Smoother& box : ladder) {
    add({is_mean && problem.align == Align::center ? Kind::sharp : Kind::plain, box});
    if (is_mean && problem.align != Align::center) add({Kind::unlagged, box});
  }
  keep_within_samples(samples, problem.align, out);
  if (problem.cleaning.scale != 1.0)
    kernels::rescale_finite(out, samples.size(), 0.0, 1 / problem.cleaning.scale, out);
}

}  // namespace boxwin::detail
