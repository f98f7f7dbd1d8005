#include "api/validate.hpp"

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "base/words.hpp"

namespace boxwin::detail {
namespace {

bool is_stat(const Options& options, Stat stat) {
  const Stat* named = std::get_if<Stat>(&options.stat);
  return named != nullptr && *named == stat;
}

void check_statistic(const Options& options) {
  const Loss* loss = std::get_if<Loss>(&options.stat);
  require(loss == nullptr || *loss, "stat is an empty function");
  const bool is_quantile = is_stat(options, Stat::quantile);
  require(!is_quantile || options.q, "stat 'quantile' needs q, from 0 to 1");
  if (options.q) {
    require(is_quantile, "q goes only with stat 'quantile'");
    require(0 <= *options.q && *options.q <= 1, "q must lie from 0 to 1, not {}", *options.q);
  }
  if (options.delta) {
    require(is_stat(options, Stat::huber), "delta goes only with stat 'huber'");
    require(*options.delta > 0 && std::isfinite(*options.delta),
            "delta must be finite and above 0, not {}", *options.delta);
  }
}

void check_epsilon(const Options& options, Task task) {
  const double epsilon = options.epsilon;
  require(epsilon >= 0 && std::isfinite(epsilon), "epsilon must be finite and not negative, not {}",
          epsilon);
  if (epsilon == 0) return;
  require(!options.weights && task != kScore,
          "epsilon shapes a rectangle, and cannot go with weights");
  require(options.align == Align::center, "epsilon needs a centred window, not a trailing one");
  if (options.window) {
    require(*options.window % 2 == 1, "epsilon needs an odd window, not {}", *options.window);
  } else {
    require(options.criterion == Criterion::paper,
            "epsilon goes with a given window or the criterion 'paper', not '{}'",
            name_of(options.criterion));
  }
}

void check_adaptive(const Options& options) {
  require(!options.window && !options.weights,
          "adaptive chooses its own windows: leave out window and weights");
  require(options.criterion == Criterion::automatic,
          "adaptive goes only with the criterion 'auto'");
  require(is_stat(options, Stat::mean) || is_stat(options, Stat::median),
          "adaptive needs stat 'mean' or 'median'");
}

}  // namespace

void check_weight_values(std::span<const double> weights, std::string_view name) {
  require(!weights.empty(), "{} must not be empty", name);
  for (const double weight : weights) {
    require(std::isfinite(weight), "{} must be finite, not {}", name, weight);
    require(weight >= 0, "{} must not be negative, as {} is", name, weight);
  }
  require(*std::max_element(weights.begin(), weights.end()) > 0, "{} must not be all zero", name);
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
  check_statistic(options);
  check_ranges(options);
  check_epsilon(options, task);
  if (options.min_window && options.max_window) {
    require(*options.min_window <= *options.max_window, "min_window {} exceeds max_window {}",
            *options.min_window, *options.max_window);
  }
  if (task != kSmooth) {
    require(!options.window && !options.weights && !options.adaptive,
            "the options window, weights and adaptive are for smooth only");
  }
  if (options.adaptive) check_adaptive(options);
  if (options.weights) {
    check_weight_values(*options.weights, "weights");
    const Index count = std::ssize(*options.weights);
    require(options.window.value_or(count) == count, "window is {}, but there are {} weights",
            options.window.value_or(count), count);
  }
}

}  // namespace boxwin::detail
