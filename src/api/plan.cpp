#include "api/plan.hpp"

#include "api/validate.hpp"
#include "base/platform.hpp"
#include "base/words.hpp"

namespace boxwin::detail {
namespace {

Statistic statistic_of(const Options& options) {
  if (const Loss* loss = std::get_if<Loss>(&options.stat))
    return {.kind = Statistic::Kind::custom, .loss = *loss};
  return {.kind = static_cast<Statistic::Kind>(std::get<Stat>(options.stat)),
          .q = options.q.value_or(0.5),
          .delta = options.delta.value_or(0.0)};
}

Edges default_edges(const Options& options, Task task) {
  // Ahead of the paper's default, since wrapping would show a trailing window the future.
  if (options.align == Align::trailing) return Edges::shrink;
  return task == kScore || options.criterion == Criterion::paper ? Edges::wrap : Edges::reflect;
}

}  // namespace

Workers workers_for(const Options& options) {
  if (options.threads) return Workers(*options.threads, options.progress);
  return Workers(std::holds_alternative<Loss>(options.stat) ? 1 : platform::cores(),
                 options.progress);
}

Plan::Plan(const Options& options, Index size, Task task)
    : size(size),
      statistic(statistic_of(options)),
      align(options.align),
      edges(options.edges.value_or(default_edges(options, task))),
      epsilon(options.epsilon),
      min_count(options.min_count),
      criterion(options.criterion),
      chooser(kCriteria.at(static_cast<std::size_t>(criterion))),
      min_window(options.min_window.value_or(chooser.takes_even_windows ? 2 : 3)),
      max_window(options.max_window),
      exhaustive(options.exhaustive),
      adaptive(options.adaptive) {
  validate(options, task);
  if (size == 0) throw std::invalid_argument("y has no samples");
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
  const Index step = chooser.takes_even_windows || align != Align::center ? 1 : 2;
  const Index shortest = step == 2 ? min_window | 1 : min_window;
  const Index most = max_window.value_or(std::max<Index>(size, 3));
  require(shortest <= most, "no {}window lies from min_window {} to max_window {}{}",
          step == 2 ? "odd " : "", min_window, most,
          max_window ? "" : ", the length of the series");
  return {shortest, shortest + (most - shortest) / step * step, step, max_window.has_value()};
}

Statistic Plan::statistic_for(const Source& source) const {
  if (statistic.kind != Statistic::Kind::huber || statistic.delta > 0) return statistic;
  // Huber's constant: 95% of the mean's efficiency under normal noise.
  const double delta = 1.345 * robust_deviation(source, {.hides_infinities = true});
  // Without noise the least delta makes it the median, which leaves such a series alone.
  return {.kind = statistic.kind, .delta = std::clamp(delta, 1e-300, 1e300)};
}

Window Plan::window_of(Index length) const {
  if (criterion == Criterion::cycle && epsilon == 0) return Window::of_cycle(length, align);
  return Window::rectangle(length, align, epsilon);
}

}  // namespace boxwin::detail
