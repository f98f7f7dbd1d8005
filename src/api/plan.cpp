#include "api/plan.hpp"

#include <numeric>

#include "api/runs.hpp"
#include "api/validate.hpp"
#include "base/platform.hpp"
#include "base/words.hpp"
#include "filter/hampel.hpp"
#include "series/duration.hpp"

namespace boxwin::detail {
namespace {

bool wants_span(const Options& options) {
  return options.span ||
         (options.times.size() > 0 && !is_given(options) && options.edges != Edges::inward);
}

/// From a few days of prices to four years.
Ladder ladder_of(const Options& options) {
  const Index longest =
      options.max_window.value_or(std::max<Index>(1024, options.min_window.value_or(0)));
  return {std::min<Index>(longest, options.min_window.value_or(4)), longest,
          options.align == Align::leading};
}

void check_axis(const Span& span, const Times& times) {
  require(!span.duration || times.unit != 0,
          "the span {} is a duration, but the axis holds plain numbers: give span as a number in "
          "their unit",
          describe(span));
  require(span.duration || times.unit == 0,
          "the span {0} has no unit, but the axis holds times: give a duration, such as '{0}s' or "
          "'{0}D'",
          describe(span));
}

}  // namespace

Edges edges_for(const Options& options, Task task, bool is_box) {
  if (options.edges) return *options.edges;
  // Ahead of the paper's default, since wrapping would show a trailing window the future.
  if (options.align != Align::center || wants_span(options)) return Edges::shrink;
  if (degree_of(options) > 0)
    return options.weights || options.epsilon != 0 ? Edges::shrink : Edges::inward;
  if (task == kMoving || task == kDespike || !spec_of(options.stat).can(StatisticSpec::kEstimate))
    return Edges::shrink;
  if (task == kScore || options.criterion == Criterion::paper) return Edges::wrap;
  if (is_box || is_given(options) || options.modulo || !options.sample_weights.empty())
    return Edges::reflect;
  if (options.criterion == Criterion::cycle) return Edges::season;
  return options.criterion == Criterion::automatic ? Edges::trend : Edges::reflect;
}

Statistic statistic_of(const Options& options, Task task) {
  if (task == kDespike) {
    // Without a box, an image has many pixels and a noise that is less well known.
    const double usual = is_given(options) || options.box || options.footprint ? 3 : 5;
    return {.kind = Stat::mad, .hampel = std::make_shared<Hampel>(SpikeRule::of(options, usual))};
  }
  if (const Loss* loss = std::get_if<Loss>(&options.stat)) return {.loss = *loss};
  return {.kind = std::get<Stat>(options.stat),
          .q = options.q.value_or(0.5),
          .method = options.method.value_or(Method::averaged_inverted_cdf),
          .delta = options.delta.value_or(0.0),
          .modulo = options.modulo.value_or(0.0),
          .ddof = std::min<Index>(options.ddof, Index{1} << 60),
          .ladder = is_ladder(options) ? ladder_of(options) : Ladder{},
          .degree = degree_of(options),
          .derivative = options.derivative,
          .is_weighted = !options.sample_weights.empty()};
}

Workers workers_for(const Options& options) {
  if (options.threads) return Workers(*options.threads, options.progress);
  return Workers(std::holds_alternative<Loss>(options.stat) ? 1 : platform::cores(),
                 options.progress);
}

void check_window_fits(std::optional<Index> length, Index size, std::string_view name) {
  const Index limit = std::max<Index>(size, 1'000'000);
  if (length)
    require(*length <= limit, "{} may span at most {} samples here, not {}", name, limit, *length);
}

void keep_options(Selection& selection, const Options& options, Edges edges) {
  Options& kept = selection.options = in_call(options, {});
  kept.edges = edges;
  kept.adaptive = kept.pooled = false;
  selection.are_edges_given = options.edges.has_value();
}

Plan::Plan(const Options& options, Index size, Task task)
    : size(size),
      statistic(statistic_of(options, task)),
      align(options.align),
      edges(edges_for(options, task)),
      // `moving` chooses as `smooth` does.
      chosen_edges(task == kMoving && !options.adaptive ? edges_for(options, kSmooth) : edges),
      scored_edges(base_of(chosen_edges)),
      epsilon(options.epsilon),
      min_count(std::max<Index>(1, options.min_count)),
      span(options.span),
      closed(options.closed.value_or(align == Align::trailing ? Closed::right : Closed::left)),
      times(options.times),
      companions{options.other, options.sample_weights, {}, base_of(edges)},
      uses_span(wants_span(options)),
      level(options.level),
      criterion(options.criterion),
      min_window(options.min_window.value_or(spec_of(criterion).takes_even_windows ? 2 : 3)),
      max_window(options.max_window),
      exhaustive(options.exhaustive) {
  if (size == 0) throw std::invalid_argument("y has no samples");
  if (uses_span) require_fit_for_span(options);
  if (span && task != kStream)
    require(times.size() > 0,
            "a span needs the samples' times: give times, or a window of samples");
  if (span && times.size() > 0) check_axis(*span, times);
  check_window_fits(options.window, size, "window");
  check_window_fits(options.min_window, size, "min_window");
  check_window_fits(options.max_window, size, "max_window");
  if (options.weights) {
    check_window_fits(given_length = std::ssize(*options.weights), size, "weights");
    window = Window::weighted(*options.weights, align).closed_at(align, closed);
  } else if (options.window || is_ladder(options)) {
    window = window_of(given_length = options.window.value_or(statistic.ladder.longest));
  }
  // Below this, asking for the cores would cost more than they save.
  const Index shared_from = window && statistic.spec().can(StatisticSpec::kSlides) ? 2048 : 256;
  workers =
      size < shared_from && !options.threads ? Workers(1, options.progress) : workers_for(options);
}

void Plan::place_samples(const Times& own) {
  if (statistic.degree == 0 || own.size() == 0) return;
  const Beside places{.times = own};
  const auto last = static_cast<Index>(own.size()) - 1;
  const double step = last > 0 && places.has_time(0) && places.has_time(last)
                          ? places.distance(0, last) / static_cast<double>(last)
                          : kNaN;
  double off = step != 0 && std::isfinite(step) ? 0.0 : kInfinity;
  for (Index i = 1; off < kInfinity && i < last; ++i)
    off = places.has_time(i)
              ? std::max(off, std::abs(places.distance(0, i) / step - static_cast<double>(i)))
              : kInfinity;
  // Beyond the ends there are no times, so rounded ones must then pass for even.
  const bool is_padded = base_of(edges) != Edges::shrink;
  const bool is_even = off <= (is_padded ? 1e-6 : 1e-11);
  require(is_even || !is_padded || last == 0,
          "on uneven times, a polynomial needs edges 'inward' or 'shrink', not '{}'",
          name_of(edges));
  statistic.step = seconds_per_tick(own) * (is_even ? step : 1.0);
  if (!is_even && last > 0) companions.times = own;
}

Candidates Plan::candidates() const {
  const Index step =
      spec_of(criterion).takes_even_windows || align != Align::center || uses_span ? 1 : 2;
  const Index shortest = step == 2 ? min_window | 1 : min_window;
  const Index most = max_window.value_or(std::max<Index>(size, 3));
  require(shortest <= most, "no {}window lies from min_window {} to max_window {}{}",
          step == 2 ? "odd " : "", min_window, most,
          max_window ? "" : ", the length of the series");
  return {shortest, shortest + (most - shortest) / step * step, step, max_window.has_value()};
}

void Plan::measure_delta(const Source& source) {
  // Huber's constant: 95% of the mean's efficiency under normal noise.
  const double delta = 1.345 * robust_deviation(source, {.hides_infinities = true});
  // Without noise the least delta makes it the median, which leaves such a series alone.
  statistic.delta = std::clamp(delta, 1e-300, 1e300);
}

Smoother Plan::smoother() const {
  if (!span)
    return {statistic, min_count, window.value_or(Window{}), edges, given_length, {},
            {},        companions};
  const Extent extent{*span, align, closed};
  return {statistic, min_count, {}, edges, typical_count(times, extent), extent, times, companions};
}

void Plan::record(Selection& selection, const Options& options) const {
  keep_options(selection, options, chosen_edges);
  selection.options.span = selection.span;
  if (selection.span) return;
  selection.options.window = selection.window;
}

std::vector<double> Plan::weights_of(const Selection& selection) const {
  std::vector<double> weights = (window ? *window : window_of(selection.window)).all_weights();
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight /= total;
  return weights;
}

Plan Plan::under(const Selection& selection, const Options& options, Task task) const {
  Plan settled(in_call(applying(selection, task), options), size, task);
  settled.statistic.delta = statistic.delta;
  settled.statistic.step = statistic.step;
  settled.companions.times = companions.times;
  return settled;
}

/// A period is an estimate's window only with its ends halved. A sum of 12 holds 12 samples.
Window Plan::window_of(Index length) const {
  const bool is_period = criterion == Criterion::cycle && epsilon == 0 &&
                         statistic.spec().can(StatisticSpec::kEstimate);
  const Window own =
      is_period ? Window::of_cycle(length, align) : Window::rectangle(length, align, epsilon);
  // Where no window helps, there must still be one.
  return length == 1 && closed == Closed::neither ? own : own.closed_at(align, closed);
}

}  // namespace boxwin::detail
