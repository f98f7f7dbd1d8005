// The window of least estimated error against the noise-free signal.
#include <fmt/core.h>

#include "base/fft.hpp"
#include "select/criteria/all_means.hpp"
#include "select/criteria/auto_tuning.hpp"
#include "select/criteria/criteria.hpp"
#include "select/search.hpp"

namespace boxwin::detail {
namespace {

/// Mallows's Cp: the residuals, plus twice the noise that each mean shares with its own sample.
class MeanError {
 public:
  MeanError(const Problem& problem, const Noise& noise, bool for_order)
      : problem_(problem), noise_(noise), charged_(for_order ? noise.seen_by_median() : noise) {
    charged_.variance *= for_order ? tuning::kOrderNoiseWeight : tuning::kNoiseWeight;
  }

  /// `length` is the number of samples that a window typically holds.
  [[nodiscard]] double of(double mean_residual, double length) const {
    const double cp =
        mean_residual + 2 * noise_.own_covariance(length, problem_.align) - noise_.variance;
    return cp - noise_.variance_of_mean(length) + headroom(length);
  }

  [[nodiscard]] double headroom(double length) const { return charged_.variance_of_mean(length); }

  [[nodiscard]] Selection of_all(const Candidates& candidates) const {
    return score_all_means(
        problem_, candidates, [this](Variogram::Rectangles& rectangles, Index window) {
          return of(rectangles.residuals(window) / static_cast<double>(problem_.usable),
                    static_cast<double>(window));
        });
  }

  [[nodiscard]] Search search() const {
    const auto by_passes = [this](const std::vector<Index>& windows) {
      const auto mean_of = [&](LossQuery::Kind kind) {
        std::vector<double> means;
        for (const auto& [sum, count] : totals_of(problem_.source, problem_.loss(kind), windows))
          means.push_back(sum / count);
        return means;
      };
      std::vector<double> scores = mean_of(LossQuery::Kind::residual);
      const bool whole =
          problem_.usable == problem_.source.size && problem_.source.edges != Edges::shrink;
      const std::vector<double> leverage =
          whole ? std::vector<double>() : mean_of(LossQuery::Kind::leverage);
      for (std::size_t i = 0; i < windows.size(); ++i) {
        scores[i] = of(scores[i], whole ? static_cast<double>(windows[i]) : 1 / leverage[i]);
      }
      return scores;
    };
    return {problem_, problem_.loss(LossQuery::Kind::residual), by_passes};
  }

 private:
  const Problem& problem_;
  const Noise& noise_;
  Noise charged_;
};

constexpr Index kGuessBlocks = 1 << 15;

/// A guess at the best window from `shortest` up, by cross-validating the means of blocks.
Index guess_long_window(const Problem& problem, Index shortest) {
  const Index block = divide_up(problem.source.size, kGuessBlocks);
  const std::vector<Total> totals = problem.source.ask(BlocksQuery{problem.cleaning, block});
  std::vector<double> means;
  for (Index b = 0; b < problem.source.size / block; ++b) means.push_back(totals[b].mean());

  const Array<double> samples(means, problem.source.edges);
  const Workers alone;
  const Source source = Source::in_memory(samples, problem.source.edges, alone);
  const Index fewest = std::max<Index>(3, shortest / block) | 1;
  const Candidates counts{fewest, std::max(fewest, (problem.candidates.longest / block) | 1), 2};
  const Problem coarse{source, alone, {}, {}, source.size, Align::center, 0.0, counts, true};
  return problem.candidates.up_to(cross_validate(coarse).window * block);
}

Selection least_mean_error(const Problem& problem, const Noise& noise, bool for_order) {
  constexpr Index kLongSeries = 1 << 17;
  // Few lags need only transforms that stay in cache. The guess takes over at eight blocks.
  const Index longest_dense =
      power_of_two_from(std::max<Index>(2048, 8 * problem.source.size / kGuessBlocks)) - 1;
  const MeanError error(problem, noise, for_order);
  if (!problem.is_cyclic() || problem.align == Align::trailing) {
    Search search = error.search();
    search.run([&](Index window, double /*best*/) { return error.headroom(window); });
    return search.result();
  }
  if (problem.exhaustive || problem.source.size <= kLongSeries ||
      problem.candidates.longest <= longest_dense) {
    return error.of_all(problem.candidates);
  }

  Search search = error.search();
  const Index first_long = std::max(longest_dense, problem.candidates.shortest);
  if (problem.candidates.shortest < longest_dense)
    search.adopt(error.of_all(problem.candidates.cut_at(longest_dense)));
  search.score({guess_long_window(problem, first_long)});
  return search.result();
}

/// Cp errs by the same amount at every window, which can make it negative. No error is less than
/// the noise that the window lets through, so all scores are raised until the best is that much.
void raise_to_noise_floor(Selection& selection, const Noise& noise) {
  const double rise = std::max(0.0, noise.variance_of_mean(selection.window) - selection.score);
  selection.score += rise;
  for (double& score : selection.scores) score += rise;
}

/// The run of windows around the chosen one whose scores are at most `margin` worse.
Range about_as_good(const Selection& selection, double margin) {
  const auto& windows = selection.windows;
  Index low = std::find(windows.begin(), windows.end(), selection.window) - windows.begin();
  Index high = low;
  const auto good = [&](Index i) { return selection.scores[i] <= selection.score + margin; };
  while (low > 0 && good(low - 1)) --low;
  while (high + 1 < std::ssize(windows) && good(high + 1)) ++high;
  return {windows[low], windows[high]};
}

std::string describe(const Noise& noise, Range good) {
  std::string note = fmt::format("The noise has a deviation of about {:.3g} and ",
                                 std::sqrt(noise.variance) / noise.cleaning.scale);
  note += noise.is_white() ? "looks uncorrelated."
                           : fmt::format("a correlation of {:.2f} from one sample to the next.",
                                         noise.correlations[0]);
  if (good.size() > 0)
    note += fmt::format(" Windows from {} to {} do about as well.", good.first, good.last);
  return note;
}

}  // namespace

Choice by_auto(const Problem& problem) {
  const Noise noise = Noise::of(problem.source, problem.cleaning, !problem.statistic.is_mean());
  const int power = noise.is_white() ? problem.statistic.power() : 2;
  Selection selection;
  double margin = 0.0;
  if (!problem.statistic.is_mean() && noise.is_white()) {
    // Independent noise is what cross-validation assumes, and it knows the statistic's own loss.
    // The cap keeps one absurd sample from drowning all the differences between windows.
    const double far = 1e4 * noise.cleaning.spike_limit;
    const bool capped = problem.statistic.kind != Statistic::Kind::custom && far > 0;
    const double slope = problem.statistic.is_order() ? 1.0 : problem.statistic.delta;
    selection = cross_validate(problem, capped ? far * slope : kInfinity);
    margin = tuning::kAboutAsGood * Search::noise_of_mean(selection.window, selection.score);
    if (selection.windows.empty()) return {selection, power, noise};
  } else {
    Problem of_mean = problem;
    of_mean.statistic = {};
    of_mean.cleaning = noise.cleaning;
    selection = least_mean_error(of_mean, noise, problem.statistic.is_order());
    raise_to_noise_floor(selection, noise);
    margin = tuning::kAboutAsGood * selection.score;
  }
  if (noise.variance > 0) {
    selection.notes.push_back(describe(noise, about_as_good(selection, margin)));
  } else {
    selection.notes.emplace_back("No noise was found.");
  }
  note_on_range(selection, problem.candidates,
                ": a longer one would blur more signal than it removes noise.");
  if (problem.source.samples != nullptr && noise.variance > 0) {
    if (auto note =
            note_on_cycle(Cleaned(*problem.source.samples, problem.cleaning), selection.window))
      selection.notes.push_back(*note);
  }
  return {std::move(selection), power, noise};
}

}  // namespace boxwin::detail
