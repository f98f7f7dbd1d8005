// A polynomial's error is its variance, which `auto`'s noise and the fit's own response give
// exactly, plus its bias. The bias is what it does to a pilot: a fit of two more degrees, chosen by
// Mallows's Cp. So gaps, uneven times, weights and the ends all count as they will in the result.
#include "select/fitted.hpp"

#include "kernels/sums/moments.hpp"
#include "noise/loudness.hpp"
#include "noise/posterior.hpp"
#include "select/criteria/auto_tuning.hpp"
#include "select/residuals.hpp"
#include "select/search.hpp"
#include "select/spans.hpp"

namespace boxwin::detail {
namespace {

using Gives = Statistic::Gives;
using Values = std::vector<double>;
/// Windows, or spans by the samples that they hold.
using Sizes = std::map<Index, std::optional<Span>>;

/// Cleaned, with NaN for those that do not count.
Values samples_that_count(const Problem& problem, const Companions& companions) {
  const Range all{0, problem.source.size};
  Buffer<double> scratch;
  Companions::Scratch more;
  const double* y = Cleaned(*problem.source.samples, problem.cleaning).read(all, scratch);
  const Beside beside = companions.read(all, more);
  Values kept(y, y + all.last);
  for (Index i = 0; i < all.last; ++i) kept[i] = beside.is_present(y[i], i) ? y[i] : kNaN;
  return kept;
}

Noise noise_in(const Values& y, const Problem& problem) {
  const Array<double> samples(y, Edges::reflect);
  Noise noise = noise_of(Source::in_memory(samples, Edges::reflect, problem.workers), {}, false);
  noise.cleaning = problem.cleaning;
  return noise;
}

class FitScorer {
 public:
  FitScorer(const Problem& problem, const Smoother& like, Closed closed)
      : problem_(problem),
        like_(like),
        closed_(closed),
        y_(samples_that_count(problem, like.companions)),
        loudness_(y_, like.companions) {}

  /// Each sample against the line of the others. To one side, those are all on that side.
  Selection by_misses() {
    Smoother smoother = like_;
    smoother.statistic.gives = Gives::miss;
    const bool is_trailing = problem_.align == Align::trailing;
    if (problem_.align != Align::center) closed_ = is_trailing ? Closed::left : Closed::right;
    return search(smoother, problem_.align, problem_.candidates, 4, [&](const Smoother& own) {
      const Values misses = apply(own, y_);
      return weighted_mean([&](Index i) { return square(misses[i]); });
    });
  }

  Selection by_error(bool cross_validates) {
    const Statistic& statistic = like_.statistic;
    if (!cross_validates) noise_ = noise_in(y_, problem_);
    const Closed given = std::exchange(closed_, Closed::both);
    Smoother pilot = choose_pilot(cross_validates ? nullptr : &noise_);
    if (!cross_validates) rechecked_ = check_residuals(pilot);
    closed_ = given;
    const Values line = apply(pilot, y_);
    if (cross_validates) noise_ = noise_around(pilot, line);
    pilot.statistic.derivative = statistic.derivative;
    const Values aim = statistic.derivative > 0 ? apply(pilot, y_) : line;
    return search(like_, problem_.align, problem_.candidates, statistic.degree + 1,
                  [&](const Smoother& own) {
                    const Values fitted = apply(own, line);
                    const Values variances = true_variances_of(own);
                    const double level =
                        noise_.variance_seen_by(own.length, statistic.degree, statistic.derivative);
                    return weighted_mean(
                        [&](Index i) { return square(fitted[i] - aim[i]) + level * variances[i]; });
                  });
  }

  [[nodiscard]] const Noise& noise() const { return noise_; }
  [[nodiscard]] double loudness() const { return loudness_.overall; }
  [[nodiscard]] const std::optional<Note>& rechecked() const { return rechecked_; }

 private:
  [[nodiscard]] Values apply(const Smoother& smoother, const Values& y) const {
    Values out(y.size());
    smoother.apply(Array<double>(y, base_of(smoother.edges)), {0, std::ssize(y)}, out.data(),
                   problem_.workers);
    return out;
  }

  [[nodiscard]] Values variances_of(Smoother smoother) const {
    smoother.statistic.gives = Gives::variance;
    return apply(smoother, y_);
  }

  /// For noise of variance 1. Exact for a mean, and near enough for a polynomial.
  [[nodiscard]] Values true_variances_of(Smoother smoother) const {
    Values variances = variances_of(smoother);
    if (loudness_.each.empty()) return variances;
    smoother.statistic.degree = smoother.statistic.derivative = 0;
    const Values around = apply(smoother, loudness_.each);
    for (std::size_t i = 0; i < around.size(); ++i) variances[i] *= around[i];
    return variances;
  }

  [[nodiscard]] double weight_at(Index i) const {
    return like_.companions.weights.empty() ? 1.0 : like_.companions.weights[i];
  }

  [[nodiscard]] double precision_at(Index i) const { return weight_at(i) / loudness_.at(i); }

  /// NaN if it is known for less than half of the samples.
  template <typename At>
  [[nodiscard]] double weighted_mean(const At& at) const {
    Total total;
    Index lead = 0;
    for (Index i = 0; i < std::ssize(y_); ++i) {
      if (std::isnan(y_[i])) continue;
      const double value = at(i);
      lead += std::isnan(value) ? -1 : 1;
      if (!std::isnan(value)) total += {precision_at(i) * value, precision_at(i)};
    }
    return lead >= 0 ? total.mean() : kNaN;
  }

  /// Without its window.
  [[nodiscard]] Smoother kind_of_pilot() const {
    Smoother pilot = like_;
    const auto degree = std::min<Index>({like_.statistic.degree + 2, kernels::kHighestDegree,
                                         std::max(like_.statistic.degree, problem_.usable - 3)});
    std::tie(pilot.statistic.degree, pilot.statistic.derivative, pilot.min_count) =
        std::tuple(degree, 0, 1);
    if (!pilot.extent) pilot.edges = Edges::inward;
    return pilot;
  }

  Smoother choose_pilot(const Noise* modelled) {
    const Smoother pilot = kind_of_pilot();
    const auto cp_of = [&](const Smoother& own) {
      const Values fitted = apply(own, y_);
      const Values variances = variances_of(own);
      const double penalty = modelled
                                 ? tuning::kPilotPenalty * modelled->variance_seen_by(
                                                               own.length, own.statistic.degree, 0)
                                 : 0.0;
      return weighted_mean([&](Index i) {
        // Where the window holds too few, nothing but the sample itself is known.
        if (std::isnan(fitted[i])) return modelled ? penalty / precision_at(i) : kNaN;
        const double residual = y_[i] - fitted[i];
        return modelled ? square(residual) + penalty * loudness_.at(i) * variances[i]
                        : square(residual / std::max(1e-3, 1 - weight_at(i) * variances[i]));
      });
    };
    const Selection chosen =
        search(pilot, Align::center, {3, std::ssize(y_) | 1}, pilot.statistic.degree + 2, cp_of);
    // Where one polynomial of the asked degree fits all, the further degrees show only noise.
    Smoother single = sized(pilot, Align::center, std::ssize(y_) | 1, std::nullopt);
    std::tie(single.statistic.degree, single.extent, single.edges) =
        std::tuple(like_.statistic.degree, std::nullopt, Edges::inward);
    return cp_of(single) <= chosen.score ? single
                                         : sized(pilot, Align::center, chosen.window, chosen.span);
  }

  /// Shortens the pilot where it leaves signal behind. The model has then taken that for noise.
  std::optional<Note> check_residuals(Smoother& pilot) {
    std::vector<Smoother> ladder{pilot};
    const Smoother kind = kind_of_pilot();
    const Sizes sizes =
        sizes_for(kind, Align::center, {3, pilot.length}, kind.statistic.degree + 2);
    for (auto size = sizes.rbegin(); size != sizes.rend(); ++size) {
      if (6 * size->first <= 5 * ladder.back().length)
        ladder.push_back(sized(kind, Align::center, size->first, size->second));
    }
    const auto evened = [this](Values values) {
      for (Index i = 0; i < std::ssize(values); ++i) values[i] *= std::sqrt(precision_at(i));
      return values;
    };
    const Values y = evened(y_);
    const std::optional<Recheck> found =
        recheck({y, std::ssize(y)}, std::ssize(ladder),
                [&](Index at, Values& out) { out = evened(apply(ladder[at], y_)); });
    if (!found || found->best == 0) return {};
    pilot = ladder[found->best];
    Values rest = y_;
    for (std::size_t i = 0; i < rest.size(); ++i) rest[i] = found->has_signal[i] ? kNaN : rest[i];
    if (const Noise own = noise_in(rest, problem_);
        own.variance_of_mean(pilot.length) < noise_.variance_of_mean(pilot.length))
      noise_ = own;
    return note_on_recheck(like_.extent ? "A longer span" : "A longer window");
  }

  /// White, as cross-validation takes it to be.
  [[nodiscard]] Noise noise_around(const Smoother& pilot, const Values& line) const {
    const Values variances = variances_of(pilot);
    Total total;
    for (Index i = 0; i < std::ssize(y_); ++i) {
      if (!std::isnan(y_[i] - line[i]))
        total += {precision_at(i) * square(y_[i] - line[i]), 1 - weight_at(i) * variances[i]};
    }
    return {.variance = total.count > 0 ? total.mean() : 0.0, .cleaning = problem_.cleaning};
  }

  [[nodiscard]] Smoother sized(Smoother smoother, Align align, Index length,
                               const std::optional<Span>& span) const {
    smoother.length = length;
    if (span) smoother.extent = Extent{*span, align, closed_};
    if (!span) smoother.window = Window::rectangle(length, align).closed_at(align, closed_);
    return smoother;
  }

  /// From `fewest` samples on, about a tenth apart.
  [[nodiscard]] Sizes sizes_for(const Smoother& kind, Align align, Candidates range,
                                Index fewest) const {
    range.shortest = std::max(range.shortest, range.step == 2 ? fewest | 1 : fewest);
    range.longest = std::max(range.longest, range.shortest);
    Sizes sizes;
    if (kind.extent) {
      for (const auto& [window, extent] : list_spans(range, align, kind.times, closed_))
        sizes[window] = extent.span;
      return sizes;
    }
    for (Index window = range.shortest; window < range.longest;
         window = std::max(range.after(window),
                           problem_.exhaustive ? 0 : range.up_to(window + window / 10)))
      sizes[window];
    sizes[range.longest];
    return sizes;
  }

  template <typename Score>
  [[nodiscard]] Selection search(const Smoother& kind, Align align, const Candidates& range,
                                 Index fewest, const Score& score) const {
    constexpr Index kCheapSeries = 3000;
    const Sizes sizes = sizes_for(kind, align, range, fewest);
    Candidates listed{sizes.begin()->first, sizes.rbegin()->first, range.step, range.is_capped};
    for (const auto& [window, span] : sizes) listed.listed.push_back(window);
    Search search(listed, problem_.exhaustive || std::ssize(y_) <= kCheapSeries,
                  [&](const std::vector<Index>& windows) {
                    Values scores;
                    for (const Index window : windows)
                      scores.push_back(score(sized(kind, align, window, sizes.at(window))));
                    return scores;
                  });
    search.run();
    Selection selection = search.result();
    if (selection.windows.empty()) selection.window = listed.longest;
    selection.exhaustive &=
        kind.extent || listed.count() == (listed.longest - listed.shortest) / range.step + 1;
    selection.span = sizes.at(selection.window);
    for (const Index window : selection.windows) {
      if (const std::optional<Span>& span = sizes.at(window)) selection.spans.push_back(span->size);
    }
    note_on_range(selection, listed, ".");
    return selection;
  }

  const Problem& problem_;
  const Smoother& like_;
  Closed closed_;
  Values y_;
  Loudness loudness_;
  Noise noise_;
  std::optional<Note> rechecked_;
};

}  // namespace

Noise noise_of_fitted(const Problem& problem, const Companions& companions) {
  const Values y = samples_that_count(problem, companions);
  Noise noise = noise_in(y, problem);
  noise.variance *= Loudness(y, companions).overall;
  return noise;
}

Choice choose_fitted(const Problem& problem, const Smoother& like, Closed closed,
                     bool cross_validates) {
  FitScorer scorer(problem, like, closed);
  if (like.statistic.spec().can(StatisticSpec::kPaired)) return {scorer.by_misses(), 2};
  Selection selection = scorer.by_error(cross_validates);
  Noise noise = scorer.noise();
  add_note(selection,
           remark("noise", "{}",
                  noise.variance > 0
                      ? describe_noise(noise.variance,
                                       noise.is_white() ? 0.0 : noise.correlations[0], noise)
                      : "No noise was found."));
  add_note(selection, scorer.rechecked());
  add_note(selection, note_on_few_samples(static_cast<double>(problem.usable)));
  noise.variance *= scorer.loudness();
  return {std::move(selection), 2, noise};
}

}  // namespace boxwin::detail
