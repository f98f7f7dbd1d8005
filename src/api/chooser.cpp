#include "api/chooser.hpp"

#include <fmt/format.h>

#include <numeric>
#include <utility>

#include "api/validate.hpp"
#include "base/words.hpp"
#include "noise/posterior.hpp"
#include "select/adaptive.hpp"
#include "select/fitted.hpp"
#include "select/objective.hpp"
#include "select/spans.hpp"
#include "select/spread.hpp"
#include "series/duration.hpp"

namespace boxwin::detail {

Chooser::Chooser(const Plan& plan, const Source& source, double step)
    : plan_(plan),
      census_(source.ask(CensusQuery{})),
      problem_{.source = source,
               .workers = plan.workers,
               .statistic = plan.statistic,
               .cleaning = census_.cleaning(plan.statistic),
               .usable = census_.finite,
               .align = plan.is_chosen_backwards() ? Align::trailing : plan.align,
               .epsilon = plan.epsilon,
               .candidates = {},
               .exhaustive = plan.exhaustive,
               .step = step} {
  if (const double modulo = std::exchange(problem_.statistic.modulo, 0.0); modulo > 0)
    problem_.cleaning = along_principal_axis(source, modulo);
  problem_.statistic.is_weighted = false;
  problem_.statistic.degree = 0;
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
  const bool is_fitted = plan_.statistic.is_fitted();
  if (problem_.usable < 3 && (is_spread || is_fitted)) {
    Selection shortest{.window = std::max<Index>(3, plan_.statistic.degree + 1), .score = kNaN};
    add_note(shortest, remark("no_window", "Fewer than 3 samples are usable."));
    return {shortest};
  }
  if (problem_.usable < 3) return {no_smoothing("Fewer than 3 samples are usable")};
  problem();
  if (is_fitted) {
    Smoother like = plan_.smoother();
    like.times = plan_.times;
    if (plan_.uses_span) like.extent = Extent{1.0, plan_.align, plan_.closed};
    return choose_fitted(problem_, like, plan_.closed, plan_.criterion == Criterion::cv);
  }
  if (plan_.uses_span)
    return choose_span(problem_, plan_.times, plan_.closed, plan_.criterion == Criterion::cv);
  if (is_spread) return choose_for_spread(problem_);
  Choice choice = spec_of(plan_.criterion).choose(problem_);
  if (choice.selection.window < problem_.fewest) {
    choice.selection.window = problem_.fewest;
    add_note(
        choice.selection,
        remark("min_count", "But min_count needs a window of {}, which is used.", problem_.fewest));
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

Selection Chooser::select(const Options& options) {
  Choice choice{{.window = plan_.smoother().length, .score = kNaN, .span = plan_.span}};
  if (!is_given(options)) choice = by_criterion();
  Selection& selection = choice.selection;
  noise_ = std::move(choice.noise);
  restore_scale(selection, choice.score_power);
  if (census_.infinite > 0 && !is_given(options))
    add_note(selection,
             remark("infinite", "Infinite samples ({}) counted as missing for this choice.",
                    census_.infinite));
  if (plan_.align == Align::trailing && !is_given(options) && !selection.windows.empty())
    add_note(selection, remark("hindsight",
                               "The choice has seen the whole series, so later samples have a say "
                               "in earlier results."));
  plan_.record(selection, options);
  return std::move(selection);
}

BandBasis Chooser::start_band(Selection& selection) {
  if (noise_.variance == 0 && problem_.usable >= kFewestForBand)
    noise_ = plan_.statistic.is_fitted()
                 ? noise_of_fitted(problem_, plan_.companions)
                 : noise_of(problem_.source, problem_.cleaning, !problem_.statistic.is_mean());
  add_note(selection, note_on_band(problem_.usable, noise_));
  return {problem_.cleaning, noise_, problem_.usable, selection.window};
}

bool Chooser::adapt(const Smoother& best, double* out, Selection& selection) const {
  const bool is_spread = problem_.statistic.spec().can(StatisticSpec::kSpread);
  if (is_spread ? selection.windows.empty() : noise_.variance == 0) return false;
  const std::vector<Smoother> boxes = adaptive_windows(problem_, best);
  is_spread ? adapt_spread(problem_, best, boxes, out)
            : detail::adapt(problem_, noise_, best, boxes, out);
  const auto size_of = [](const Smoother& one) {
    return one.extent ? describe(one.extent->span) : std::to_string(one.length);
  };
  add_note(selection,
           remark("adaptive",
                  "Each sample has its own mixture of {} from {} to {}; the best single one is {}.",
                  best.extent ? "spans" : "windows", size_of(boxes.back()), size_of(boxes.front()),
                  size_of(best)));
  return true;
}

Selection Chooser::score(std::span<const std::vector<double>> vertices) const {
  check_window_fits(std::ssize(vertices[0]), plan_.size, "vertices");
  std::vector<std::int64_t> numbers(vertices.size());
  std::iota(numbers.begin(), numbers.end(), 1);
  Selection selection = choose_least(numbers, objectives(problem_, vertices), true);
  restore_scale(selection, problem_.statistic.power());
  if (census_.infinite > 0)
    add_note(selection,
             remark("infinite", "Infinite samples ({}) counted as missing.", census_.infinite));
  return selection;
}

}  // namespace boxwin::detail
