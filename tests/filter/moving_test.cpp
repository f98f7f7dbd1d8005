// `moving` and Hampel's filter against brute force. tests/python/test_moving.py has the variance in
// exact arithmetic.
#include <random>

#include "support.hpp"

namespace boxwin {
namespace {

constexpr std::array kDescriptions = {Stat::sum, Stat::count, Stat::min, Stat::max,
                                      Stat::var, Stat::std,   Stat::mad};

double middle_of(Series values) {
  std::sort(values.begin(), values.end());
  const double low = values[(values.size() - 1) / 2];
  const double high = values[values.size() / 2];
  return std::isinf(low + high) ? low / 2 + high / 2 : (low + high) / 2;
}

double mad_of(Series values) {
  const double median = middle_of(values);
  if (std::isnan(median)) return median;
  for (double& value : values) value = value == median ? 0 : std::abs(value - median);
  return middle_of(values);
}

struct Expected {
  double value;
  double tolerance = 0;
};

Expected variance_of(const Series& values, const Options& options) {
  const auto count = static_cast<long double>(values.size());
  if (count <= options.ddof) return {NAN};
  long double squares = 0;
  for (const long double a : values) {
    for (const long double b : values) squares += (a - b) * (a - b) / 2;
  }
  const long double variance = squares / count / (count - options.ddof);
  const auto value = static_cast<double>(
      std::get<Stat>(options.stat) == Stat::std ? std::sqrt(variance) : variance);
  return {value, static_cast<double>(value * (count + 4) * (count + 4) * 0x1p-50) + 1e-322};
}

Expected describe_window(const Series& values, const Options& options) {
  const Stat stat = std::get<Stat>(options.stat);
  if (stat == Stat::count) return {static_cast<double>(values.size())};
  if (std::ssize(values) < options.min_count) return {NAN};
  if (stat == Stat::min) return {*std::min_element(values.begin(), values.end())};
  if (stat == Stat::max) return {*std::max_element(values.begin(), values.end())};
  if (stat == Stat::mad) return {mad_of(values)};
  if (stat != Stat::sum) return variance_of(values, options);
  long double sum = 0;
  long double size = 0;
  for (const double value : values) {
    sum += value;
    size += std::abs(value);
  }
  return {static_cast<double>(sum), static_cast<double>(size * (values.size() + 4) * 0x1p-52)};
}

Series window_of(const Series& y, long n, const Options& options) {
  Series values;
  if (options.span) {
    for (std::size_t i = 0; i < y.size(); ++i) {
      const double ago = options.times.values[n] - options.times.values[i];
      if (0 <= ago && ago < options.span->size && !std::isnan(y[i])) values.push_back(y[i]);
    }
    return values;
  }
  for (const auto& sample : reference::window_at(y, n, options))
    values.push_back(static_cast<double>(sample.value));
  return values;
}

testing::AssertionResult describes_right(const Series& y, const Series& got,
                                         const Options& options) {
  // A variance by pairs is slow.
  const long step = 1 + options.window.value_or(1) / 12;
  for (long n = 0; n < std::ssize(y); n += step) {
    const auto [want, tolerance] = describe_window(window_of(y, n, options), options);
    if (got[n] == want || std::abs(got[n] - want) <= tolerance ||
        (std::isnan(got[n]) && std::isnan(want)))
      continue;
    return testing::AssertionFailure()
           << "at " << n << ": " << got[n] << ", not " << want << "; stat "
           << static_cast<int>(std::get<Stat>(options.stat)) << ", window "
           << options.window.value_or(0);
  }
  return testing::AssertionSuccess();
}

class Moving : public OnEveryTarget {};
INSTANTIATE_TEST_SUITE_P(, Moving, every_target());

TEST_P(Moving, EqualsBruteForce) {
  std::mt19937 random(18);
  for (const Shape shape : kAllShapes) {
    for (const long window : {1, 2, 5, 8, 9, 14, 23, 64, 259}) {
      const Series y = series_of(shape, window > 100 ? 600 : 150, random());
      for (const Stat stat : kDescriptions) {
        if (window > 100 && stat == Stat::var) continue;
        const bool has_ddof = stat == Stat::var || stat == Stat::std;
        const Options options{.window = window,
                              .stat = stat,
                              .edges = kAllEdges[random() % kAllEdges.size()],
                              .align = kBothAligns[random() % 2],
                              .min_count = random() % 3 == 0 ? 1 + window / 2 : 1,
                              .ddof = has_ddof ? static_cast<long>(random() % 3) : 1};
        ASSERT_TRUE(describes_right(y, moving(y, options), options)) << static_cast<int>(shape);
      }
    }
  }
}

TEST_P(Moving, SpansAndStreamsEqualBruteForce) {
  std::mt19937 random(19);
  Series times(300);
  for (std::size_t i = 1; i < times.size(); ++i)
    times[i] = times[i - 1] + static_cast<double>(random() % 20 == 0 ? 40 : random() % 3);
  for (const Shape shape : kAllShapes) {
    const Series y = series_of(shape, std::ssize(times), random());
    for (const Stat stat : kDescriptions) {
      for (Options options :
           {Options{.span = 24.5, .times = {.values = times}}, Options{.window = 11}}) {
        options.stat = stat;
        options.align = Align::trailing;
        options.edges = Edges::shrink;
        ASSERT_TRUE(describes_right(y, moving(y, options), options));
        const auto streamed = [&](std::size_t piece) {
          Stream stream(options);
          Series all;
          for (std::size_t first = 0; first < y.size(); first += piece) {
            const Series more = stream.push({&y[first], piece}, {.values = {&times[first], piece}});
            all.insert(all.end(), more.begin(), more.end());
          }
          for (const double rest : stream.finish()) all.push_back(rest);
          return all;
        };
        ASSERT_TRUE(describes_right(y, streamed(1), options));
        ASSERT_TRUE(same(streamed(100), streamed(1)));
      }
    }
  }
}

TEST_P(Moving, LongMadFollowsAJumpingMedian) {
  std::mt19937 random(20);
  Series y(14'000);
  for (std::size_t i = 0; i < y.size(); ++i)
    y[i] =
        static_cast<double>(i % 2 * 1000 + random() % 50) + std::floor(static_cast<double>(i) / 40);
  const Options options{.window = 3001, .stat = Stat::mad, .edges = Edges::shrink};
  EXPECT_TRUE(describes_right(y, moving(y, options), options));
}

TEST_P(Moving, DespikeWithAWindowIsHampels) {
  for (const Shape shape : kAllShapes) {
    const Series y = series_of(shape, 400);
    for (const long window : {3, 8, 21, 301}) {
      Series want = y;
      for (long n = 0; n < std::ssize(y); ++n) {
        const Series values = window_of(y, n, {.window = window, .edges = Edges::shrink});
        if (std::isnan(y[n])) continue;
        const double median = middle_of(values);
        if (std::isinf(y[n]) || std::abs(y[n] - median) > 2 * 1.4826 * mad_of(values))
          want[n] = median;
      }
      ASSERT_TRUE(same(despike(y, {.window = window, .threshold = 2}), want));
    }
  }
}

}  // namespace
}  // namespace boxwin
