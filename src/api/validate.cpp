#include "api/validate.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/numbers.hpp"
#include "base/words.hpp"
#include "kernels/sums/moments.hpp"
#include "series/continued.hpp"
#include "series/duration.hpp"

namespace boxwin::detail {
namespace {

/// "'var' or 'std'".
template <typename Holds>
std::string statistics_where(const Holds& holds) {
  std::vector<std::string_view> names;
  for (const StatisticSpec& statistic : statistic_table()) {
    if (holds(statistic)) names.push_back(statistic.name);
  }
  const std::string_view last = names.back();
  names.pop_back();
  return names.empty() ? fmt::format("'{}'", last)
                       : fmt::format("'{}' or '{}'", fmt::join(names, "', '"), last);
}

std::string statistics_that_can(unsigned ability) {
  return statistics_where([=](const StatisticSpec& one) { return one.can(ability); });
}

/// Refuses an option that would have no effect.
void check_belonging(const Options& options, Task task) {
  // Finding these once keeps the check out of a short call's time.
  static const auto kNarrow = [] {
    std::vector<OptionSpec> narrow;
    for (const OptionSpec& option : option_table()) {
      if (option.is_of_statistic() || option.tasks == Tasks(kDespike)) narrow.push_back(option);
    }
    return narrow;
  }();
  for (const OptionSpec& option : task == kDespike ? option_table() : std::span(kNarrow)) {
    if (!option.is_set(options)) continue;
    if (task == kDespike || option.tasks == Tasks(kDespike)) {
      require(option.tasks.has(task), "{} takes no {}: leave it out", name_of(task), option.name);
    } else if (!spec_of(options.stat).takes(option.name)) {
      require(false, "{} goes only with stat {}", option.name,
              statistics_where([&](const StatisticSpec& one) { return one.takes(option.name); }));
    }
  }
}

/// For a statistic that describes the samples, and estimates no signal.
void check_description(const StatisticSpec& statistic, const Options& options, Task task) {
  require(task == kMoving || task == kStream || task == kSelect,
          "stat '{}' describes the samples, and {} estimates a signal: use moving", statistic.name,
          name_of(task));
  if (options.weights || options.epsilon != 0)
    require(false, "{} cannot go with stat '{}', only with {}: give a plain window",
            options.weights ? "weights" : "epsilon", statistic.name,
            statistics_that_can(StatisticSpec::kEstimate));
  if (statistic.can(StatisticSpec::kTwice)) {
    require(task != kStream, "a stream has no stat '{}': use moving", statistic.name);
    require(
        !options.span && options.align == Align::center && options.edges <= Edges::shrink,
        "stat '{}' needs a centred window of samples, without edges 'trend', 'season' or 'inward'",
        statistic.name);
  }
  if (is_given(options)) return;
  require(statistic.can(StatisticSpec::kSpread | StatisticSpec::kPaired),
          "no window is best for stat '{}': give moving a window or a span", statistic.name);
  require(options.criterion == Criterion::automatic || options.criterion == Criterion::cv,
          "the criterion '{}' cannot choose for stat '{}': leave it out",
          name_of(options.criterion), statistic.name);
}

void check_despike(const Options& options) {
  const double threshold = options.threshold.value_or(0);
  require(threshold >= 0 && std::isfinite(threshold),
          "threshold must be finite and not negative, not {}", threshold);
  require(options.min_height >= 0 && std::isfinite(options.min_height),
          "min_height must be finite and not negative, not {}", options.min_height);
  require(!is_given(options) || options.width == Options().width,
          "width is for a series without a window: leave out one of the two");
  require(is_given(options) || (!options.edges && !options.closed && options.min_count <= 1 &&
                                options.align == Align::center),
          "edges, align, closed and min_count shape a window: give despike one, or leave them out");
}

void check_statistic(const Options& options, Task task) {
  const StatisticSpec& statistic = spec_of(options.stat);
  check_belonging(options, task);
  if (!statistic.can(StatisticSpec::kEstimate)) check_description(statistic, options, task);
  if (task == kFit && !statistic.can(StatisticSpec::kBand))
    require(false, "the band needs stat {}", statistics_that_can(StatisticSpec::kBand));
  if (options.adaptive && !statistic.can(StatisticSpec::kAdapts))
    require(false, "adaptive needs stat {}", statistics_that_can(StatisticSpec::kAdapts));
  require(options.method.value_or(Method::averaged_inverted_cdf) == Method::averaged_inverted_cdf ||
              (!options.weights && options.epsilon == 0 && options.criterion != Criterion::cycle),
          "method needs equal weights: leave out weights, epsilon and the criterion 'cycle'");
  const Loss* loss = std::get_if<Loss>(&options.stat);
  require(loss == nullptr || *loss, "stat is an empty function");
  require(!statistic.takes("q") || options.q, "stat 'quantile' needs q, from 0 to 1");
  if (options.q) {
    require(0 <= *options.q && *options.q <= 1, "q must lie from 0 to 1, not {}", *options.q);
  }
  if (options.delta) {
    require(*options.delta > 0 && std::isfinite(*options.delta),
            "delta must be finite and above 0, not {}", *options.delta);
  }
}

/// For a polynomial, pairs, and sample weights.
void check_least_squares(const Options& options, Task task) {
  const StatisticSpec& statistic = spec_of(options.stat);
  const Index degree = degree_of(options);
  require(degree <= kernels::kHighestDegree, "degree must lie from 0 to {}, not {}",
          kernels::kHighestDegree, degree);
  require(options.derivative <= degree,
          "derivative {} needs a degree of at least that, but it is {}", options.derivative,
          degree);
  if (!options.other.empty() && (task == kDespike || !statistic.can(StatisticSpec::kPaired)))
    require(false, "other goes only with stat {}", statistics_that_can(StatisticSpec::kPaired));
  const bool is_weighted = !options.sample_weights.empty();
  if (is_weighted && (task == kDespike || !statistic.can(StatisticSpec::kWeighs)))
    require(false, "sample_weights goes only with stat {}",
            statistics_that_can(StatisticSpec::kWeighs));
  if (degree == 0 && !is_weighted && !statistic.can(StatisticSpec::kPaired)) return;
  std::string_view name = is_weighted ? "sample_weights" : "other";
  if (degree > 0) name = options.degree ? "degree" : "derivative";
  require(!options.modulo, "modulo cannot go with {}", name);
  require(!options.adaptive || !is_weighted,
          "adaptive cannot go with sample_weights: leave out one of them");
  require(!is_continued(options.edges.value_or(Edges::shrink)),
          "edges 'trend' and 'season' cannot go with {}: give 'inward'", name);
  require(task != kScore &&
              (options.criterion == Criterion::automatic || options.criterion == Criterion::cv),
          "with {}, only the criteria 'auto' and 'cv' choose a window", name);
  require(options.derivative == 0 || !options.subtract,
          "a derivative cannot be subtracted from y: leave out subtract");
  const Index held = options.weights
                         ? std::count_if(options.weights->begin(), options.weights->end(),
                                         [](double weight) { return weight > 0; })
                         : options.window.value_or(options.max_window.value_or(degree + 1));
  require(held > degree || held < 1, "degree {} needs a window of at least {} samples, not {}",
          degree, degree + 1, held);
}

/// For a window of samples.
void check_bounds(const Options& options) {
  const bool has_weights =
      options.weights || options.epsilon != 0 || options.criterion == Criterion::cycle;
  require(options.edges != Edges::inward || (!has_weights && !options.adaptive) ||
              degree_of(options) > 0,
          "edges 'inward' needs a plain window, without weights, epsilon, adaptive and the "
          "criterion 'cycle'");
  require(options.edges != Edges::inward || !has_weights,
          "edges 'inward' needs equal weights: give 'shrink'");
  if (!options.closed || options.span) return;
  require(options.closed == Closed::left || options.closed == Closed::right ||
              !(options.weights || is_ladder(options)),
          "weights and adaptive can be closed only 'left' or 'right'");
  require(
      options.window != 1 || options.closed != Closed::neither || options.align == Align::center,
      "a window of 1 that is closed 'neither' holds no sample");
  require(!spec_of(options.stat).can(StatisticSpec::kTwice), "stat '{}' takes no closed",
          spec_of(options.stat).name);
}

void check_modulo(double modulo, const Options& options, Task task) {
  require(modulo > 0 && std::isfinite(modulo),
          "modulo must be finite and above 0, such as 360, not {}", modulo);
  require(!options.adaptive, "modulo cannot go with adaptive: leave that out");
  require(task != kScore, "the paper's objective has no modulo");
  const Edges edges = options.edges.value_or(Edges::reflect);
  require(!is_continued(edges), "modulo cannot go with edges '{}': give 'reflect' or 'shrink'",
          name_of(edges));
}

void check_epsilon(const Options& options, Task task) {
  const double epsilon = options.epsilon;
  require(epsilon >= 0 && std::isfinite(epsilon), "epsilon must be finite and not negative, not {}",
          epsilon);
  if (epsilon == 0) return;
  require(!options.weights && task != kScore,
          "epsilon shapes a rectangle, and cannot go with weights");
  require(options.align == Align::center, "epsilon needs a centred window, not a {} one",
          name_of(options.align));
  if (options.window) {
    require(*options.window % 2 == 1, "epsilon needs an odd window, not {}", *options.window);
  } else {
    require(options.criterion == Criterion::paper,
            "epsilon goes with a given window or the criterion 'paper', not '{}'",
            name_of(options.criterion));
  }
}

void check_adaptive(const Options& options) {
  require(!options.window && !options.span && !options.weights,
          "adaptive chooses its own windows: leave out window, span and weights");
  require(!options.pooled, "adaptive chooses a window for each sample, so it cannot be pooled");
  require(options.criterion == Criterion::automatic,
          "adaptive goes only with the criterion 'auto'");
}

void check_span(const Span& span, const Options& options) {
  require(span.duration ? span.duration->count() > 0 || span.size > 1 : span.size > 0,
          "span must be above 0, not {}", describe(span));
  require(span.duration ? span.size < 9e9 : std::isfinite(span.size), "span must be {}",
          span.duration ? "under 285 years" : "finite");
  require(span.months % 2 == 0 || options.align != Align::center,
          "a centred span needs an even number of months, not {}: give align 'trailing', or days",
          span.months);
  require(!options.window,
          "give window or span, not both: one counts samples, and the other measures time");
  require_fit_for_span(options);
}

/// The option that keeps the window from being a span, or nothing.
std::string obstacle_to_span(const Options& options) {
  if (options.weights) return "weights";
  if (options.epsilon != 0) return "epsilon";
  const Edges edges = options.edges.value_or(Edges::shrink);
  if (edges != Edges::shrink) return fmt::format("edges '{}'", name_of(edges));
  const bool chooses_spans =
      options.criterion == Criterion::automatic || options.criterion == Criterion::cv;
  return chooses_spans ? "" : fmt::format("criterion '{}'", name_of(options.criterion));
}

void check_task(const Options& options, Task task) {
  if (task == kSelect || task == kScore) {
    require(!options.window && !options.weights && !options.adaptive,
            "the options window, weights and adaptive are for smooth only");
    require(!options.span, "select chooses the span: leave it out");
  }
  if (task == kScore) {
    require(base_of(options.edges.value_or(Edges::wrap)) == options.edges.value_or(Edges::wrap),
            "the paper's objective has no edges 'trend', 'season' or 'inward'");
  }
  if (task == kDespike) check_despike(options);
  require((!options.subtract && !options.keep_gaps) || task == kSmooth || task == kMoving ||
              task == kStream,
          "subtract and keep_gaps go with smooth and moving, without a band");
  if (task == kStream) {
    require(
        !options.adaptive || is_ladder(options),
        "a stream is adaptive only for stat 'var' or 'std', with align 'trailing' or 'leading'");
    require(is_given(options),
            "a stream cannot choose its window: give window, span or weights. select finds one on "
            "a first part of the series");
    require(options.edges != Edges::wrap,
            "a stream cannot wrap, since its end is not yet known: give other edges");
    require(
        !spec_of(options.stat).takes("delta") || options.delta,
        "a stream needs delta for stat 'huber', since the default is measured on the whole series");
    require(options.by.empty(), "a stream takes one series, without by");
  }
}

}  // namespace

bool is_fit_for_span(const Options& options) { return obstacle_to_span(options).empty(); }

void require_fit_for_span(const Options& options) {
  require(is_fit_for_span(options),
          "{} needs a window of samples, not a span of time: leave it out, or leave out {}",
          obstacle_to_span(options), options.span ? "the span" : "the times");
}

void require_other(const std::variant<Stat, Loss>& stat, std::span<const double> other) {
  require(!other.empty() || !spec_of(stat).can(StatisticSpec::kPaired),
          "stat '{}' needs a second series: give it as other", spec_of(stat).name);
}

void check_lengths(const Options& options, Index size) {
  const Times& times = options.times;
  require(times.ticks.empty() || times.values.empty(), "times must have ticks or values, not both");
  require(times.unit >= 0 && (times.unit == 0 || times.values.empty()),
          "times may have a unit only with ticks, and not below 0");
  require(std::none_of(times.values.begin(), times.values.end(),
                       [](double time) { return std::isinf(time); }),
          "times must not be infinite");
  for (const auto& [name, count] : {std::pair("times", times.size()),
                                    {"by", options.by.size()},
                                    {"other", options.other.size()},
                                    {"sample_weights", options.sample_weights.size()}})
    require(count == 0 || std::cmp_equal(count, size),
            "{} has {} values, but y has {} samples: give one for each", name, count, size);
  for (const double weight : options.sample_weights) {
    if (weight < 0 || weight == kInfinity)
      require(false, "sample_weights must be finite and not negative, not {}", weight);
  }
}

void check_weight_values(std::span<const double> weights, std::string_view name) {
  require(!weights.empty(), "{} must not be empty", name);
  for (const double weight : weights) {
    require(std::isfinite(weight), "{} must be finite, not {}", name, weight);
  }
  // The ends of a Blackman window come out just below zero, and count as zero.
  const auto [least, greatest] = std::minmax_element(weights.begin(), weights.end());
  require(*least >= -1e-15 * *greatest, "{} must not be negative, as {} is", name, *least);
  require(*greatest > 0, "{} must not be all zero", name);
}

void check_vertices(std::span<const std::vector<double>> vertices, std::string_view name) {
  require(!vertices.empty(), "{} must not be empty", name);
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    require(vertices[i].size() == vertices[0].size(),
            "{} are ragged: the first has {} weights, and number {} has {}", name,
            vertices[0].size(), i + 1, vertices[i].size());
    check_weight_values(vertices[i], name);
  }
}

void validate(const Options& options, Task task) {
  require(!options.footprint, "footprint needs a box: give window two or three sides");
  require(!options.box && !options.layers,
          "a box is for an image, and {} needs a window of one number here", name_of(task));
  check_statistic(options, task);
  if (options.modulo) check_modulo(*options.modulo, options, task);
  check_ranges(options);
  if (options.span) check_span(*options.span, options);
  check_epsilon(options, task);
  require(0 < options.level && options.level < 1,
          "level must lie between 0 and 1, such as 0.95, not {}", options.level);
  check_least_squares(options, task);
  check_bounds(options);
  if (options.min_window && options.max_window) {
    require(*options.min_window <= *options.max_window, "min_window {} exceeds max_window {}",
            *options.min_window, *options.max_window);
  }
  check_task(options, task);
  if (options.adaptive) check_adaptive(options);
  if (options.weights) {
    check_weight_values(*options.weights, "weights");
    const Index count = std::ssize(*options.weights);
    require(options.window.value_or(count) == count, "window is {}, but there are {} weights",
            options.window.value_or(count), count);
  }
}

}  // namespace boxwin::detail
