#include "api/plan.hpp"

#include <numeric>

#include "api/validate.hpp"
#include "base/platform.hpp"
#include "base/words.hpp"
#include "series/duration.hpp"

namespace boxwin::detail {
namespace {

bool wants_span(const Options& options) {
  return options.span || (options.times.size() > 0 && !is_given(options));
}

Edges default_edges(const Options& options, Task task) {
  // Ahead of the paper's default, since wrapping would show a trailing window the future.
  if (options.align != Align::center || wants_span(options)) return Edges::shrink;
  // Until its window is chosen, `moving` has the edges of `smooth`, so that both choose alike.
  if (task == kDespike || !spec_of(options.stat).can(StatisticSpec::kEstimate) ||
      (task == kMoving && (is_given(options) || options.adaptive)))
    return Edges::shrink;
  if (task == kScore || options.criterion == Criterion::paper) return Edges::wrap;
  if (is_given(options) || options.modulo) return Edges::reflect;
  if (options.criterion == Criterion::cycle) return Edges::season;
  return options.criterion == Criterion::automatic ? Edges::trend : Edges::reflect;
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

Statistic statistic_of(const Options& options, Task task) {
  constexpr double kHampelThreshold = 3;
  if (task == kDespike)
    return {.kind = Stat::mad,
            .threshold = options.threshold.value_or(kHampelThreshold),
            .replace = options.replace};
  if (const Loss* loss = std::get_if<Loss>(&options.stat)) return {.loss = *loss};
  return {.kind = std::get<Stat>(options.stat),
          .q = options.q.value_or(0.5),
          .method = options.method.value_or(Method::averaged_inverted_cdf),
          .delta = options.delta.value_or(0.0),
          .modulo = options.modulo.value_or(0.0),
          .ddof = std::min<Index>(options.ddof, Index{1} << 60)};
}

Workers workers_for(const Options& options) {
  if (options.threads) return Workers(*options.threads, options.progress);
  return Workers(std::holds_alternative<Loss>(options.stat) ? 1 : platform::cores(),
                 options.progress);
}

Plan::Plan(const Options& options, Index size, Task task)
    : size(size),
      statistic(statistic_of(options, task)),
      align(options.align),
      edges(base_of(options.edges.value_or(default_edges(options, task)))),
      ends(options.edges.value_or(default_edges(options, task))),
      epsilon(options.epsilon),
      min_count(std::max<Index>(1, options.min_count)),
      span(options.span),
      closed(options.closed.value_or(align == Align::trailing ? Closed::right : Closed::left)),
      times(options.times),
      uses_span(wants_span(options)),
      level(options.level),
      criterion(options.criterion),
      chooser(kCriteria.at(static_cast<std::size_t>(criterion))),
      min_window(options.min_window.value_or(chooser.takes_even_windows ? 2 : 3)),
      max_window(options.max_window),
      exhaustive(options.exhaustive),
      adaptive(options.adaptive) {
  validate(options, task);
  if (size == 0) throw std::invalid_argument("y has no samples");
  if (uses_span) require_fit_for_span(options);
  if (span && task != kStream)
    require(times.size() > 0,
            "a span needs the samples' times: give times, or a window of samples");
  if (span && times.size() > 0) check_axis(*span, times);
  check_length(options.window, "window");
  check_length(options.min_window, "min_window");
  check_length(options.max_window, "max_window");
  if (options.weights) {
    check_length(given_length = std::ssize(*options.weights), "weights");
    window = Window::weighted(*options.weights, align);
  } else if (options.window) {
    window = window_of(given_length = *options.window);
  }
  constexpr Index kTooShortToShare = 256;  // Asking for the cores would cost more than they save.
  workers = size < kTooShortToShare && !options.threads ? Workers(1, options.progress)
                                                        : workers_for(options);
}

void Plan::check_length(std::optional<Index> length, std::string_view name) const {
  const Index limit = std::max<Index>(size, 1'000'000);
  if (length)
    require(*length <= limit, "{} may span at most {} samples here, not {}", name, limit, *length);
}

Candidates Plan::candidates() const {
  const Index step = chooser.takes_even_windows || align != Align::center || uses_span ? 1 : 2;
  const Index shortest = step == 2 ? min_window | 1 : min_window;
  const Index most = max_window.value_or(std::max<Index>(size, 3));
  require(shortest <= most, "no {}window lies from min_window {} to max_window {}{}",
          step == 2 ? "odd " : "", min_window, most,
          max_window ? "" : ", the length of the series");
  return {shortest, shortest + (most - shortest) / step * step, step, max_window.has_value()};
}

Statistic Plan::statistic_for(const Source& source) const {
  if (statistic.kind != Stat::huber || statistic.delta > 0) return statistic;
  // Huber's constant: 95% of the mean's efficiency under normal noise.
  const double delta = 1.345 * robust_deviation(source, {.hides_infinities = true});
  // Without noise the least delta makes it the median, which leaves such a series alone.
  return {.kind = statistic.kind, .delta = std::clamp(delta, 1e-300, 1e300)};
}

Smoother Plan::smoother(const Statistic& settled) const {
  if (!span) return {settled, min_count, window.value_or(Window{}), ends, given_length};
  return smoother(settled, {.span = span});
}

Smoother Plan::smoother(const Statistic& settled, const Selection& chosen) const {
  if (!chosen.span) return {settled, min_count, window_of(chosen.window), ends, chosen.window};
  const Extent extent{*chosen.span, align, closed};
  return {.statistic = settled,
          .min_count = min_count,
          .edges = ends,
          .length = chosen.windows.empty() ? typical_count(times, extent) : chosen.window,
          .extent = extent,
          .times = times};
}

void complete(Selection& selection, const Plan& plan, const Options& options) {
  selection.weights = (plan.window ? *plan.window : plan.window_of(selection.window)).all_weights();
  const double total = std::accumulate(selection.weights.begin(), selection.weights.end(), 0.0);
  for (double& weight : selection.weights) weight /= total;
  Options& kept = selection.options = options;
  kept.span = selection.span;
  if (!kept.span) {
    kept.window = selection.window;
    kept.closed.reset();
  }
  kept.edges = plan.ends;
  kept.adaptive = kept.pooled = false;
  kept.times = {};
  kept.by = {};
  kept.threads.reset();
  kept.progress = {};
}

Window Plan::window_of(Index length) const {
  if (criterion == Criterion::cycle && epsilon == 0) return Window::of_cycle(length, align);
  return Window::rectangle(length, align, epsilon);
}

}  // namespace boxwin::detail
