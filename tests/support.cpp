#include "support.hpp"

#include <numbers>
#include <random>

#include "api/option_table.hpp"

namespace boxwin {
namespace {

bool equal(double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); }

double allowed_error(const reference::Samples& window, const Options& options) {
  long double magnitude = 0;
  for (const auto& [y, weight] : window) magnitude += weight * std::abs(y);
  const long length = options.weights ? std::ssize(*options.weights) : options.window.value_or(1);
  switch (std::get<Stat>(options.stat)) {
    case Stat::mean:
      return static_cast<double>((length + 4) * magnitude / 0x1p52);
    case Stat::huber:
      return 1e-10 * static_cast<double>(1 + magnitude);
    default:
      return 0.0;
  }
}

/// Mostly `level` again, which now and then moves to near `value`.
double on_plateau(double& level, double value, std::mt19937_64& random) {
  if (random() % 25 == 0) level = 0.1 * std::round(3 * value);
  return random() % 30 == 0 ? NAN : level;
}

}  // namespace

std::vector<Options> every_statistic() {
  return {{.stat = Stat::mean},
          {.stat = Stat::median},
          {.stat = Stat::quantile, .q = 0.25},
          {.stat = Stat::huber, .delta = 0.7}};
}

Series series_of(Shape shape, long size, unsigned seed) {
  constexpr std::array<double, 8> kExtremes = {INFINITY, -INFINITY, 1e30,   -1e30,
                                               1.7e308,  1.6e308,   1e-300, NAN};
  std::mt19937_64 random(seed);
  std::normal_distribution<double> normal;
  Series y;
  double level = 0.1;
  for (long n = 0; n < size; ++n) {
    double value = normal(random);
    if (shape == Shape::ties) value = std::round(value);
    if (shape == Shape::ramp) value = -0.1 * static_cast<double>(n);
    if (shape == Shape::two_levels) value += n % 2 == 0 ? 100 : -100;
    if (shape == Shape::near_ties) value = std::round(value) + 1e-13 * normal(random);
    if (shape == Shape::gaps && random() % 4 == 0) value = NAN;
    if (shape == Shape::long_gaps && (5 * n / size) % 2 == 1) value = NAN;
    if (shape == Shape::extremes && random() % 8 == 0) value = kExtremes[random() % 8];
    if (shape == Shape::plateaus) value = on_plateau(level, value, random);
    y.push_back(value);
  }
  return y;
}

Series noisy_sine(long size, double deviation, unsigned seed) {
  Series y = series_of(Shape::noise, size, seed);
  for (long n = 0; n < size; ++n) {
    y[n] = deviation * y[n] + std::sin(6 * std::numbers::pi * n / size);
  }
  return y;
}

Series some_weights(long count, unsigned seed) {
  std::mt19937_64 random(seed);
  Series weights;
  for (long k = 0; k < count; ++k) weights.push_back(0.1 * static_cast<double>(random() % 5));
  weights[random() % count] = 0.3;
  return weights;
}

std::string describe(const Options& options) {
  const Stat* stat = std::get_if<Stat>(&options.stat);
  testing::Message text;
  text << (stat != nullptr ? name_of(*stat) : "own loss") << ", " << name_of(options.align)
       << ", min_count " << options.min_count << ", epsilon " << options.epsilon;
  if (options.q) text << ", q " << *options.q;
  if (options.edges) text << ", " << name_of(*options.edges);
  if (options.window) text << ", window " << *options.window;
  if (options.weights) text << ", " << options.weights->size() << " weights";
  return text.GetString();
}

testing::AssertionResult smooths_right(const Series& y, const Options& options) {
  const Series got = smooth(y, options);
  const Series want = reference::smooth(y, options);
  for (long n = 0; n < std::ssize(y); ++n) {
    if (equal(got[n], want[n])) continue;
    const double error = std::abs(got[n] - want[n]);
    if (std::isfinite(error) &&
        error <= allowed_error(reference::window_at(y, n, options), options)) {
      continue;
    }
    return testing::AssertionFailure() << describe(options) << ": sample " << n << " of "
                                       << y.size() << " is " << got[n] << ", not " << want[n];
  }
  return testing::AssertionSuccess();
}

testing::AssertionResult same(const Series& got, const Series& want) {
  if (got.size() != want.size()) {
    return testing::AssertionFailure() << got.size() << " values, not " << want.size();
  }
  const auto [a, b] = std::mismatch(got.begin(), got.end(), want.begin(), equal);
  if (a == got.end()) return testing::AssertionSuccess();
  return testing::AssertionFailure()
         << "value " << a - got.begin() << " is " << *a << ", not " << *b;
}

}  // namespace boxwin
