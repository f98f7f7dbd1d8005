// `auto` scores a span by Mallows's Cp: the squared residuals, plus a multiple of the covariance of
// each sample's noise with its own mean. Correlated noise fades exponentially with time.
#include "select/spans.hpp"

#include <fmt/format.h>
#include <array>
#include <map>
#include <mutex>

#include "filter/smoother.hpp"
#include "filter/spans/span_sweep.hpp"
#include "noise/posterior.hpp"
#include "select/criteria/auto_tuning.hpp"
#include "select/residuals.hpp"
#include "select/search.hpp"
#include "select/spread.hpp"
#include "series/duration.hpp"
#include "series/spacing.hpp"

namespace boxwin::detail {
namespace {

/// The correlation of the noise at two times is exp(-distance / timescale).
class ExponentialCorrelation {
 public:
  /// With the timescale under which neighbours are as correlated as they are in `noise`.
  ExponentialCorrelation(const Times& times, const Noise& noise, const Workers& workers)
      : times_(times) {
    if (noise.is_white() || noise.correlations[0] < 0) return;
    const auto size = static_cast<Index>(times.size());
    const Index stride = size / 2048 | 1;
    double low = std::log(distance(0, size - 1)) - 40;
    double high = low + 40;
    for (int halving = 0; halving < 16; ++halving) {
      timescale_ = std::exp((low + high) / 2);
      Total neighbours;
      for (Index i = 1; i < size; i += stride) neighbours += {between(i - 1, i), 1.0};
      (neighbours.mean() < noise.correlations[0] ? low : high) = (low + high) / 2;
    }
    earlier_.assign(size, 0.0);
    later_.assign(size, 0.0);
    workers.run(2, [&](Index side, Index /*worker*/) {
      for (Index i = 1; side == 0 && i < size; ++i)
        earlier_[i] = between(i - 1, i) * (1 + earlier_[i - 1]);
      for (Index i = size - 1; side == 1 && i > 0; --i)
        later_[i - 1] = between(i - 1, i) * (1 + later_[i]);
    });
  }

  /// The mean correlation of a sample with those of its window, of which `presence` are there.
  [[nodiscard]] double with_window(Index at, Range window, double presence) const {
    const bool is_inside = window.first <= at && at < window.last;
    double others = 0.0;
    if (timescale_ > 0 && window.first < at)
      others += earlier_[at] - between(window.first, at) * earlier_[window.first];
    if (timescale_ > 0 && window.last - 1 > at)
      others += later_[at] - between(at, window.last - 1) * later_[window.last - 1];
    const double own = is_inside ? 1 : 0;
    return (own + presence * others) /
           std::max(1.0, own + presence * (static_cast<double>(window.size()) - own));
  }

 private:
  [[nodiscard]] double distance(Index from, Index to) const {
    return visit_times(times_, [&](auto all) { return step_between(all[from], all[to]); });
  }
  [[nodiscard]] double between(Index from, Index to) const {
    return std::exp(-distance(from, to) / timescale_);
  }

  const Times& times_;
  /// In ticks; 0 for white noise.
  double timescale_ = 0.0;
  /// Each sample's correlations with all before it, and all after it, added up.
  std::vector<double> earlier_;
  std::vector<double> later_;
};

/// A series without every so-manieth sample.
class HeldOut final : public Samples {
 public:
  static constexpr Index kFolds = 7;

  HeldOut(const Samples& samples, Index fold)
      : Samples(samples.size()), samples_(samples), fold_(fold) {}

  const double* read(Range range, Buffer<double>& scratch) const override {
    const double* y = samples_.read(range, scratch);
    double* out = scratch.reserve(range.size());
    for (Index i = 0; i < range.size(); ++i)
      out[i] = (range.first + i) % kFolds == fold_ ? kNaN : y[i];
    return out;
  }

 private:
  const Samples& samples_;
  Index fold_;
};

class SpanScorer {
 public:
  SpanScorer(const Problem& problem, const Times& times, const Noise& noise)
      : problem_(problem),
        times_(times),
        noise_(noise),
        correlation_(times, noise, problem.workers),
        samples_(*problem.source.samples, noise.cleaning),
        with_spikes_(*problem.source.samples, problem.cleaning) {}

  /// The statistic sees the spikes, as it will in the result, and is judged by the samples without
  /// them.
  [[nodiscard]] double by_cp(const Extent& extent) const {
    const double presence =
        static_cast<double>(problem_.usable) / static_cast<double>(samples_.size());
    const double penalty =
        noise_.variance * tuning::kSpanPenalty[problem_.statistic.is_order() ? 1 : 0];
    return sum(with_spikes_, extent, problem_.statistic,
               [&](Index at, Range window, double y, double x) {
                 // Where a window is empty, nothing but the sample itself is known.
                 if (std::isnan(x)) x = y;
                 return square(y - x) + penalty * (window.size() == 0 ? 1.0
                                                                      : correlation_.with_window(
                                                                            at, window, presence));
               })
        .mean();
  }

  /// Where a window holds nothing else, the sample before stands in, so that all spans answer for
  /// the same samples.
  [[nodiscard]] double by_cv(const Extent& extent) const {
    const Statistic& statistic = problem_.statistic;
    Total total;
    for (Index fold = 0; fold < HeldOut::kFolds; ++fold) {
      total += sum(HeldOut(samples_, fold), extent, statistic,
                   [&](Index at, Range /*window*/, double y, double x) {
                     if (at % HeldOut::kFolds != fold) return kNaN;
                     Buffer<double> scratch;
                     if (std::isnan(x)) x = *samples_.read({at - 1, at}, scratch);
                     constexpr kernels::Tap kOwn{0, 1.0};
                     std::array<double, 3 + kernels::kSlack> values{y, x};
                     statistic.mean_losses(values.data(), 1, {&kOwn, 1}, &values[1], &values[2]);
                     return values[2];
                   });
    }
    return total.mean();
  }

  /// The samples are the distances of `spread`.
  [[nodiscard]] double by_deviance(const Extent& extent, const SpreadProblem& spread) const {
    Buffer<double> scratch;
    const double* distances = samples_.read({0, samples_.size()}, scratch);
    const Array<double> array({distances, static_cast<std::size_t>(samples_.size())},
                              Edges::shrink);
    std::vector<double> present(samples_.size() + 1);
    for (Index i = 0; i < samples_.size(); ++i)
      present[i + 1] = present[i] + (std::isnan(distances[i]) ? 0 : 1);
    const auto deviance = [&](Index at, Range window, double /*y*/, double total) {
      const double own =
          spread.prediction.deviance(distances + at, {window.first - at, window.last - at},
                                     {total, present[window.last] - present[window.first]});
      // So that all spans answer for the same samples, the one before stands in for none.
      const Index before = at - spread.prediction.left_out - 1;
      if (!std::isnan(own) || before < 0) return own;
      return spread.prediction.deviance(distances + at, {}, {distances[before], 1.0});
    };
    return SpreadProblem::score_of(
        sum(array, extent.times(1 / spread.stretch), {.kind = Stat::sum}, deviance).mean());
  }

 private:
  /// Adds up `loss(position, window, sample, fit)` where it is a number, in the order of the tiles.
  template <typename Loss>
  [[nodiscard]] Total sum(const Samples& known, const Extent& extent, const Statistic& statistic,
                          const Loss& loss) const {
    std::mutex adding;
    std::map<Index, Total> of_tile;
    sweep_spans(known, {0, known.size()}, times_, extent, statistic, 1, problem_.workers,
                [&](const SpanTile& tile) {
                  Buffer<double> scratch;
                  const double* y = samples_.read(tile.positions, scratch);
                  Total total;
                  for (Index i = 0; i < tile.positions.size(); ++i) {
                    const double one =
                        loss(tile.positions.first + i, tile.windows[i], y[i], tile.values[i]);
                    if (!std::isnan(one)) total += {one, 1.0};
                  }
                  const std::scoped_lock lock(adding);
                  of_tile[tile.positions.first] = total;
                });
    Total total;
    for (const auto& [first, part] : of_tile) total += part;
    return total;
  }

  const Problem& problem_;
  const Times& times_;
  const Noise& noise_;
  ExponentialCorrelation correlation_;
  Cleaned samples_;
  Cleaned with_spikes_;
};

/// Where spikes are common, a short median lets runs of them through, which a short span would be
/// praised for following. Returns a cleaning whose median is long enough for that to be rare.
Cleaning with_reach_for_spikes(const Problem& problem) {
  constexpr double kRare = 2e-4;
  constexpr Index kMostRead = 1 << 16;
  Cleaning cleaning = problem.cleaning;
  const Range first{0, std::min(problem.source.size, kMostRead)};
  std::array<Buffer<double>, 2> scratch;
  const double* with = Cleaned(*problem.source.samples, cleaning).read(first, scratch[0]);
  const double* without = Cleaned(*problem.source.samples, without_spikes(problem.source, cleaning))
                              .read(first, scratch[1]);
  Total spikes;
  for (Index i = 0; i < first.last; ++i)
    spikes +=
        {std::islessgreater(with[i], without[i]) ? 1.0 : 0.0, std::isnan(with[i]) ? 0.0 : 1.0};
  // By Chernoff's bound, they are the majority of 2r + 1 samples at most (4p(1 - p))^r of the time.
  const double share = std::min(0.2, spikes.mean());
  while (spikes.sum > 0 && std::pow(4 * share * (1 - share), cleaning.spike_reach) > kRare)
    ++cleaning.spike_reach;
  return cleaning;
}

Noise noise_for_cp(const Problem& problem) {
  if (problem.statistic.is_mean()) return noise_of(problem.source, problem.cleaning, false);
  return noise_of(problem.source, with_reach_for_spikes(problem), true);
}

/// Shortens the span, and lowers the noise, where the residuals speak against it.
std::optional<Note> check_residuals(const Problem& problem, const Times& times,
                                    const std::map<Index, Extent>& all, Selection& selection,
                                    Noise& noise) {
  const Index size = problem.source.size;
  if (selection.windows.empty()) return {};
  const std::vector<std::pair<Index, Extent>> ladder(
      std::reverse_iterator(all.upper_bound(selection.window)), all.rend());
  Buffer<double> scratch;
  const std::span y(Cleaned(*problem.source.samples, noise.cleaning).read({0, size}, scratch),
                    size);
  const auto fit = [&](Index rung, std::vector<double>& out) {
    out.resize(size);
    Smoother{.statistic = problem.statistic, .extent = ladder[rung].second, .times = times}.apply(
        Array<double>(y, Edges::shrink), {0, size}, out.data(), problem.workers);
  };
  const std::optional<Recheck> found = recheck({y, size}, std::ssize(ladder), fit);
  if (!found) return {};
  noise = noise_after(*found, noise, static_cast<double>(ladder[found->measured_at].first),
                      problem.align);
  if (found->best == 0) return {};
  std::vector<std::int64_t> windows;
  std::vector<double> scores;
  for (Index rung = std::ssize(found->excess) - 1; rung >= 0; --rung) {
    windows.push_back(ladder[rung].first);
    scores.push_back(noise.variance + noise.variance_of_mean(ladder[found->best].first) +
                     found->excess[rung]);
  }
  selection = choose_least(windows, scores, false);
  return note_on_recheck("A span of " + describe(ladder[0].second.span));
}

void note_on_span_noise(Selection& selection, const Noise& noise, Index usable) {
  add_note(selection, remark("noise", "{}",
                             noise.variance == 0
                                 ? "No noise was found."
                                 : describe_noise(noise.variance, noise.correlations[0], noise)));
  add_note(selection, note_on_few_samples(static_cast<double>(usable)));
}

}  // namespace

std::map<Index, Extent> list_spans(const Candidates& candidates, Align align, const Times& times,
                                   Closed closed) {
  const double unit = seconds_per_tick(times);
  const double range =
      unit * visit_times(times, [](auto all) { return step_between(all.front(), all.back()); });
  if (!(range > 0) || std::isinf(range))
    throw std::invalid_argument(
        "all samples have the same time, so no span can be chosen: leave the times out");
  const double step =
      std::min(unit * Spacing(times).usual_step, range / static_cast<double>(times.size()));
  std::map<Index, Extent> all;
  for (const Span& span :
       round_spans(step, range * (align == Align::center ? 2 : 1), times.unit != 0)) {
    const Extent extent{span, align, closed};
    const Index window = typical_count(times, extent);
    if (!all.empty() && all.rbegin()->first < candidates.shortest) all.clear();
    if (!all.empty() && window > candidates.longest) break;
    all.emplace(window, extent);
  }
  return all;
}

Choice choose_span(const Problem& problem, const Times& times, Closed closed,
                   bool cross_validates) {
  constexpr Index kCheapSeries = 5000;
  const std::map<Index, Extent> all = list_spans(problem.candidates, problem.align, times, closed);
  // Cp judges an estimate of the signal, which other quantiles and a user's own loss are not.
  const Statistic& statistic = problem.statistic;
  std::optional<SpreadProblem> spread;
  if (statistic.spec().can(StatisticSpec::kSpread)) spread.emplace(problem);
  cross_validates = cross_validates || spread || statistic.may_be_off_centre();
  Noise noise = cross_validates ? Noise{.cleaning = spread ? spread->distances : problem.cleaning}
                                : noise_for_cp(problem);
  const SpanScorer scorer(problem, times, noise);
  const bool is_cheap =
      problem.source.size <= kCheapSeries &&
      (statistic.is_mean() || spread || (statistic.is_order() && !cross_validates));
  Candidates range{all.begin()->first, all.rbegin()->first, 1, problem.candidates.is_capped};
  for (const auto& [window, extent] : all) range.listed.push_back(window);
  const auto score = [&](const Extent& extent) {
    if (spread) return scorer.by_deviance(extent, *spread);
    return cross_validates ? scorer.by_cv(extent) : scorer.by_cp(extent);
  };
  Search search(range, problem.exhaustive || is_cheap, [&](const std::vector<Index>& windows) {
    std::vector<double> scores;
    for (const Index window : windows) scores.push_back(score(all.at(window)));
    return scores;
  });
  search.run();

  Selection selection = search.result();
  const std::optional<Note> rechecked =
      cross_validates ? std::nullopt : check_residuals(problem, times, all, selection, noise);
  for (const Index window : selection.windows) selection.spans.push_back(all.at(window).span.size);
  const Index unscored = spread ? range.longest : range.shortest;
  selection.span = all.at(selection.windows.empty() ? unscored : selection.window).span;
  if (!cross_validates) note_on_span_noise(selection, noise, problem.usable);
  add_note(selection, rechecked);
  if (spread) return {std::move(selection), 1};
  note_on_range(selection, range, ".");
  return {std::move(selection), cross_validates ? problem.statistic.power() : 2, noise};
}

}  // namespace boxwin::detail
