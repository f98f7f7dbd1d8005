#include "select/spread.hpp"

#include "noise/local_variance.hpp"
#include "select/criteria/criteria.hpp"
#include "select/search.hpp"

namespace boxwin::detail {
namespace {

/// A longer line would take no more noise out of the distances, and costs samples at the ends.
constexpr Index kLongestLine = 33;
/// Neighbours count as sharing a sample's noise from this correlation on.
constexpr double kShared = 0.3;

}  // namespace

SpreadProblem::SpreadProblem(const Problem& problem)
    : distances(problem.cleaning), stretch(problem.statistic.spec().stretch) {
  Problem of_mean = problem;
  of_mean.statistic = {};
  of_mean.align = Align::center;
  of_mean.candidates = Candidates{3, kLongestLine}.cut_at(problem.source.size / 10);
  const Choice line = by_auto(of_mean);
  distances.line_reach = line.selection.window / 2;

  // A short line passes each sample's noise on to its neighbours.
  const std::vector<double>& correlations = line.noise.correlations;
  const auto is_apart = [](double correlation) { return std::abs(correlation) < kShared; };
  const Index shared =
      std::find_if(correlations.begin(), correlations.end(), is_apart) - correlations.begin();
  prediction.left_out =
      std::max<Index>(std::min(shared, distances.line_reach), distances.line_reach <= 2 ? 1 : 0);
  prediction.floor =
      1e-3 * problem.source.ask(BlocksQuery{distances, problem.source.size}).totals[0].mean();
}

Choice choose_for_spread(const Problem& problem) {
  const SpreadProblem spread(problem);
  Selection selection;
  if (spread.prediction.floor > 0) {
    LossQuery pass = problem.loss(LossQuery::Kind::deviance);
    pass.cleaning = spread.distances;
    pass.prediction = spread.prediction;
    Search search(problem, pass, [&](std::vector<Index> windows) {
      const Candidates any{1, problem.candidates.longest, problem.candidates.step};
      for (Index& window : windows) window = any.up_to(std::lround(window / spread.stretch + 0.5));
      std::vector<double> scores;
      for (const Total& total : totals_of(problem.source, pass, windows))
        scores.push_back(SpreadProblem::score_of(total.mean()));
      return scores;
    });
    search.run();
    selection = search.result();
  }
  if (selection.windows.empty()) {
    selection = choose_least({}, {}, true);
    selection.window = problem.candidates.longest;
    add_note(
        selection,
        remark("noise", "No noise was found to follow, so the window is the longest allowed."));
    return {std::move(selection)};
  }
  if (selection.window == problem.candidates.longest && !problem.candidates.is_capped) {
    add_note(selection, remark("noise", "The noise seems to have one size throughout."));
  } else {
    add_note(selection,
             remark("reason", "This window best {} noise.",
                    problem.align == Align::center ? "follows the changing size of the"
                                                   : "predicts the size of the next sample's"));
  }
  add_note(selection, note_on_few_samples(static_cast<double>(problem.usable)));
  return {std::move(selection), 1};
}

void adapt_spread(const Problem& problem, const Smoother& best, std::span<const Smoother> windows,
                  double* out) {
  // In units of the deviance. Set on the volatilities of bench/spikes.py, with other seeds.
  constexpr double kTemperature = 6;
  const Index size = problem.source.size;
  const Index judged = 2 * best.length + 1;
  const Cleaned samples(*problem.source.samples, problem.cleaning);
  Buffer<double> scratch;
  const double* y = samples.read({0, size}, scratch);
  std::vector<double> pooled(size, kInfinity);
  std::fill_n(out, size, kNaN);
  for (Smoother window : windows) {
    const auto moving = [&](Stat stat) {
      std::vector<double> values(size);
      window.statistic.kind = stat;
      window.apply(samples, {0, size}, values.data(), problem.workers);
      return values;
    };
    const std::vector<double> variances = moving(Stat::var);
    const std::vector<double> counts = moving(Stat::count);
    std::vector<double> deviances = moving(Stat::mean);
    for (Index i = 0; i < size; ++i) {
      // The sample's distance from the mean of the others, and their variance.
      const double n = counts[i];
      const double distance = square(y[i] - deviances[i]) * n / (n - 1);
      const double others =
          (variances[i] * (n - static_cast<double>(window.statistic.ddof)) - distance) / (n - 2);
      deviances[i] = others > 1e-9 * variances[i] ? distance / others + std::log(others) : kNaN;
    }
    average_twice(deviances, judged, Align::center, problem.workers);
    for (Index i = 0; i < size; ++i) {
      const double energy = deviances[i] * static_cast<double>(judged) / kTemperature;
      if (std::isnan(out[i]) || variances[i] == 0) out[i] = variances[i];
      if (std::isnan(energy + variances[i])) continue;
      // `pooled` is minus the logarithm of the weights so far.
      out[i] = std::lerp(out[i], variances[i], 1 / (1 + std::exp(energy - pooled[i])));
      pooled[i] = std::min(energy, pooled[i]) - std::log1p(std::exp(-std::abs(energy - pooled[i])));
    }
  }
  const double scale = problem.cleaning.scale;
  for (Index i = 0; i < size; ++i)
    out[i] = best.statistic.kind == Stat::std ? std::sqrt(out[i]) / scale : out[i] / scale / scale;
}

}  // namespace boxwin::detail
