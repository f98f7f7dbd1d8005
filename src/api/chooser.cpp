#include "api/chooser.hpp"

#include <fmt/format.h>

#include <numeric>
#include <utility>

#include "base/words.hpp"
#include "noise/posterior.hpp"
#include "select/adaptive.hpp"
#include "select/objective.hpp"
#include "select/spans.hpp"
#include "select/spread.hpp"
#include "series/duration.hpp"

namespace boxwin::detail {

Chooser::Chooser(const Plan& plan, const Source& source, const Statistic& statistic, double step)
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
               .exhaustive = plan.exhaustive,
               .step = step} {
  if (const double modulo = std::exchange(problem_.statistic.modulo, 0.0); modulo > 0)
    problem_.cleaning = along_principal_axis(source, modulo);
  problem_.statistic.delta *= problem_.cleaning.scale;
  problem_.statistic.method = Statistic{}.method;
}

const Problem& Chooser::problem() {
  problem_.candidates = plan_.candidates();
  if (plan_.min_count > 1) {
    // A window that cannot meet min_count would give nothing.
    Candidates& range = problem_.candidates;
    const double presence = static_cast<double>(problem_.usable) / static_cast<double>(plan_.size);
    const double needed = std::min(std::ceil(static_cast<double>(plan_.min_count) / presence),
                                   static_cast<double>(range.longest));
    problem_.fewest = range.up_to(std::lround(needed) + range.step - 1);
    if (plan_.criterion != Criterion::cycle) range.shortest = problem_.fewest;
  }
  return problem_;
}

Choice Chooser::by_criterion() {
  const bool is_spread = problem_.statistic.spec().can(StatisticSpec::kSpread);
  if (problem_.usable < 3 && is_spread)
    return {{.window = 3, .score = kNaN, .notes = {"Fewer than 3 samples are usable."}}};
  if (problem_.usable < 3) return {no_smoothing("Fewer than 3 samples are usable")};
  problem();
  if (plan_.uses_span)
    return choose_span(problem_, plan_.times, plan_.closed, plan_.criterion == Criterion::cv);
  if (is_spread) return choose_for_spread(problem_);
  require(!plan_.chooser.reads_samples || problem_.source.samples != nullptr,
          "criterion '{}' needs the whole series in memory", plan_.chooser.name);
  Choice choice = plan_.chooser.choose(problem_);
  if (choice.selection.window < problem_.fewest) {
    choice.selection.window = problem_.fewest;
    choice.selection.notes.push_back(
        fmt::format("But min_count needs a window of {}, which is used.", problem_.fewest));
  }
  return choice;
}

void Chooser::restore_scale(Selection& selection, int power) const {
  const double scale = problem_.cleaning.units();
  for (int i = 0; i < power && scale != 1.0; ++i) {
    selection.score /= scale;
    for (double& score : selection.scores) score /= scale;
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

bool Chooser::adapt(const Smoother& best, double* out, std::vector<std::string>& notes) const {
  if (noise_.variance == 0) return false;
  const std::vector<Smoother> boxes = adaptive_windows(problem_, best);
  detail::adapt(problem_, noise_, best, boxes, out);
  const auto size_of = [](const Smoother& one) {
    return one.extent ? describe(one.extent->span) : std::to_string(one.length);
  };
  notes.push_back(
      fmt::format("Each sample has its own mixture of {} from {} to {}; the best single one is {}.",
                  best.extent ? "spans" : "windows", size_of(boxes.back()), size_of(boxes.front()),
                  size_of(best)));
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
