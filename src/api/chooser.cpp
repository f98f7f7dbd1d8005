#include "api/chooser.hpp"

#include <fmt/core.h>

#include <numeric>

#include "base/words.hpp"
#include "select/adaptive.hpp"
#include "select/objective.hpp"

namespace boxwin::detail {

Chooser::Chooser(const Plan& plan, const Source& source, const Statistic& statistic)
    : plan_(plan),
      census_(source.ask(CensusQuery{})),
      problem_{.source = source,
               .workers = plan.workers,
               .statistic = statistic,
               .cleaning = census_.cleaning(statistic),
               .usable = census_.finite,
               .align = plan.align,
               .epsilon = plan.epsilon,
               .candidates = {},
               .exhaustive = plan.exhaustive} {
  problem_.statistic.delta *= problem_.cleaning.scale;
}

Choice Chooser::by_criterion() {
  if (problem_.usable < 3) return {no_smoothing("Fewer than 3 samples are usable")};
  problem_.candidates = plan_.candidates();
  require(!plan_.chooser.reads_samples || problem_.source.samples != nullptr,
          "criterion '{}' needs the whole series in memory", plan_.chooser.name);
  return plan_.chooser.choose(problem_);
}

void Chooser::restore_scale(Selection& selection, int power) const {
  for (int i = 0; i < power && problem_.cleaning.scale != 1.0; ++i) {
    selection.score /= problem_.cleaning.scale;
    for (double& score : selection.scores) score /= problem_.cleaning.scale;
  }
}

Selection Chooser::select() {
  auto [selection, power, noise] = by_criterion();
  noise_ = std::move(noise);
  restore_scale(selection, power);
  if (census_.infinite > 0) {
    selection.notes.push_back(
        fmt::format("Infinite samples ({}) counted as missing for this choice.", census_.infinite));
  }
  selection.weights = plan_.window_of(selection.window).all_weights();
  const double total = std::accumulate(selection.weights.begin(), selection.weights.end(), 0.0);
  for (double& weight : selection.weights) weight /= total;
  return std::move(selection);
}

bool Chooser::adapt(Index window, double* out, std::vector<std::string>& notes) const {
  if (noise_.variance == 0) return false;
  detail::adapt(*problem_.source.samples, problem_, noise_, window, plan_.min_count, out,
                plan_.workers);
  const std::vector<Index> ladder = adaptive_ladder(problem_.candidates, window);
  notes.push_back(fmt::format(
      "Each sample has its own mixture of windows from {} to {}; the best single one is {}.",
      ladder.back(), ladder.front(), window));
  return true;
}

Selection Chooser::score(std::span<const std::vector<double>> vertices) const {
  std::vector<std::int64_t> numbers(vertices.size());
  std::iota(numbers.begin(), numbers.end(), 1);
  Selection selection = choose_least(numbers, objectives(problem_, vertices), true);
  restore_scale(selection, problem_.statistic.power());
  if (census_.infinite > 0)
    selection.notes.push_back(
        fmt::format("Infinite samples ({}) counted as missing.", census_.infinite));
  return selection;
}

}  // namespace boxwin::detail
