#include "boxwin/boxwin.hpp"

#include <fmt/core.h>

#include <type_traits>

#include "api/chooser.hpp"
#include "api/validate.hpp"
#include "api/vertices.hpp"
#include "filter/sweep.hpp"
#include "spectrum/autocorrelation.hpp"

namespace boxwin::detail {
namespace {

/// One call on a series in memory.
template <typename T>
struct Call {
  Call(std::span<const T> y, const Options& options, Task task)
      : plan(options, std::ssize(y), task),
        samples(y, plan.edges),
        source(Source::in_memory(samples, plan.edges, plan.workers)),
        statistic(plan.statistic_for(source)) {}

  [[nodiscard]] Chooser chooser() const { return {plan, source, statistic}; }

  void filter(const Window& window, std::span<T> out) const {
    apply(samples, {0, samples.size()}, statistic, window, plan.min_count, out.data(),
          plan.workers);
  }

  Plan plan;
  Array<T> samples;
  Source source;
  Statistic statistic;
};

template <typename T>
void check_output(std::span<const T> y, std::span<T> out) {
  if (out.size() != y.size()) {
    throw std::invalid_argument(
        fmt::format("out has {} samples, but y has {}", out.size(), y.size()));
  }
  const std::less<const T*> before;
  if (before(y.data(), out.data() + out.size()) && before(out.data(), y.data() + y.size())) {
    throw std::invalid_argument("out must not overlap y");
  }
}

template <typename T>
bool adapt(const Chooser& chooser, Smoothed& result, std::span<T> out) {
  if constexpr (std::is_same_v<T, double>) {
    return chooser.adapt(result.window, out.data(), result.notes);
  } else {
    const Buffer<double> mixed(std::ssize(out));
    if (!chooser.adapt(result.window, mixed.data(), result.notes)) return false;
    std::copy_n(mixed.data(), out.size(), out.data());
    return true;
  }
}

template <typename T>
Smoothed smooth_into(std::span<const T> y, std::span<T> out, const Options& options) {
  const Call<T> call(y, options, kSmooth);
  check_output(y, out);
  Smoothed result;
  if (call.plan.window) {
    result.window = call.plan.given_length;
    call.filter(*call.plan.window, out);
  } else {
    Chooser chooser = call.chooser();
    Selection selection = chooser.select();
    result = {selection.window, std::move(selection.notes)};
    if (call.plan.adaptive && adapt(chooser, result, out)) return result;
    call.filter(call.plan.window_of(result.window), out);
  }
  if (call.plan.min_count > result.window) {
    result.notes.push_back(
        fmt::format("min_count {} exceeds the window of {}.", call.plan.min_count, result.window));
  }
  return result;
}

template <typename T>
std::vector<T> smoothed_copy(std::span<const T> y, const Options& options) {
  std::vector<T> out(y.size());
  smooth_into<T>(y, out, options);
  return out;
}

template <typename T>
Selection score(std::span<const T> y, std::span<const std::vector<double>> vertices,
                std::string_view name, const Options& options) {
  const Call<T> call(y, options, kScore);
  check_vertices(vertices, name);
  call.plan.check_length(std::ssize(vertices[0]), name);
  return call.chooser().score(vertices);
}

template <typename T>
double objective_of(std::span<const T> y, std::span<const double> weights, const Options& options) {
  const std::vector<double> vertex(weights.begin(), weights.end());
  return score(y, {&vertex, 1}, "weights", options).score;
}

template <typename T>
std::vector<double> autocorrelation_of(std::span<const T> y) {
  const Options defaults;
  const Call<T> call(y, defaults, kScore);
  const Census census = call.source.ask(CensusQuery{});
  if (census.finite < std::ssize(y)) {
    throw std::invalid_argument(
        fmt::format("y must be finite, but {} of its samples are missing or infinite",
                    std::ssize(y) - census.finite));
  }
  const double scale = census.cleaning({}).scale;
  const auto scaled = [&](Range positions, double* out) {
    for (Index i = positions.first; i < positions.last; ++i) *out++ = y[i] * scale;
  };
  std::vector<double> r =
      cyclic_autocorrelation(std::ssize(y), scaled, std::ssize(y) - 1, call.plan.workers);
  if (scale != 1.0) {
    for (double& value : r) value = value / scale / scale;
  }
  return r;
}

}  // namespace

Selection score_vertices(std::span<const double> y, std::span<const std::vector<double>> vertices,
                         const Options& options) {
  return score(y, vertices, "vertices", options);
}

}  // namespace boxwin::detail

namespace boxwin {

using namespace detail;

Smoothed smooth(std::span<const double> y, std::span<double> out, const Options& options) {
  return smooth_into(y, out, options);
}

Smoothed smooth(std::span<const float> y, std::span<float> out, const Options& options) {
  return smooth_into(y, out, options);
}

std::vector<double> smooth(std::span<const double> y, const Options& options) {
  return smoothed_copy(y, options);
}

std::vector<float> smooth(std::span<const float> y, const Options& options) {
  return smoothed_copy(y, options);
}

Selection select(std::span<const double> y, const Options& options) {
  return Call(y, options, kSelect).chooser().select();
}

Selection select(std::span<const float> y, const Options& options) {
  return Call(y, options, kSelect).chooser().select();
}

double objective(std::span<const double> y, std::span<const double> weights,
                 const Options& options) {
  return objective_of(y, weights, options);
}

double objective(std::span<const float> y, std::span<const double> weights,
                 const Options& options) {
  return objective_of(y, weights, options);
}

std::size_t best_vertex(std::span<const double> y, std::span<const std::vector<double>> vertices,
                        const Options& options) {
  return score_vertices(y, vertices, options).window - 1;
}

std::size_t best_vertex(std::span<const float> y, std::span<const std::vector<double>> vertices,
                        const Options& options) {
  return score(y, vertices, "vertices", options).window - 1;
}

std::vector<double> autocorrelation(std::span<const double> y) { return autocorrelation_of(y); }

std::vector<double> autocorrelation(std::span<const float> y) { return autocorrelation_of(y); }

}  // namespace boxwin
