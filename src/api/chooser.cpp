#include "api/chooser.hpp"

#include <fmt/format.h>

#include <numeric>

#include "base/words.hpp"
#include "noise/separation.hpp"
#include "select/adaptive.hpp"
#include "select/objective.hpp"
#include "select/spans.hpp"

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

const Problem& Chooser::problem() {
  problem_.candidates = plan_.candidates();
  if (plan_.min_count > 1 && !plan_.chooser.takes_even_windows) {
    // A window that cannot meet min_count would give nothing.
    Candidates& range = problem_.candidates;
    const double presence = static_cast<double>(problem_.usable) / static_cast<double>(plan_.size);
    const double needed = std::min(std::ceil(static_cast<double>(plan_.min_count) / presence),
                                   static_cast<double>(range.longest));
    range.shortest = range.up_to(std::lround(needed) + range.step - 1);
  }
  return problem_;
}

Choice Chooser::by_criterion() {
  if (problem_.usable < 3) return {no_smoothing("Fewer than 3 samples are usable")};
  problem();
  if (plan_.uses_span)
    return choose_span(problem_, plan_.times, plan_.closed, plan_.criterion == Criterion::cv);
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
  return std::move(selection);
}

const Noise& Chooser::noise() {
  if (noise_.variance == 0)
    noise_ = noise_of(problem_.source, problem_.cleaning, !problem_.statistic.is_mean());
  return noise_;
}

bool Chooser::adapt(Index window, double* out, std::vector<std::string>& notes) const {
  if (noise_.variance == 0) return false;
  detail::adapt(problem_, noise_, window, plan_.ends, plan_.min_count, out);
  const std::vector<Index> ladder = adaptive_ladder(problem_, window);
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
