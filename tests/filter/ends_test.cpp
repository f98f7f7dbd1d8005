// The edges `trend` and `season`, leading windows, and the shortcuts for floats and infinities.
#include <numeric>

#include "support.hpp"

namespace boxwin {
namespace {

TEST(Trend, KeepsAStraightLine) {
  for (const long size : {3, 4, 9, 60}) {
    Series line(size);
    for (long n = 0; n < size; ++n) line[n] = 1e3 - 0.3 * static_cast<double>(n);
    for (long window = 1; window <= size; window += 2) {
      for (const Stat stat : {Stat::mean, Stat::median}) {
        const Series out = smooth(line, {.window = window, .stat = stat, .edges = Edges::trend});
        for (long n = 0; n < size; ++n)
          ASSERT_NEAR(out[n], line[n], 1e-10) << size << " " << window;
      }
    }
  }
}

TEST(Trend, StaysWithinTheSamplesOfItsWindow) {
  for (unsigned seed = 0; seed < 100; ++seed) {
    Series y = noisy_sine(40, 0.1, seed);
    for (double& value : y) value = std::max(0.0, value);
    const long window = 3 + 2 * (seed % 25);
    const Series out = smooth(y, {.window = window, .edges = Edges::trend});
    for (long n = 0; n < 40; ++n) {
      const auto [least, greatest] = std::minmax_element(
          y.begin() + std::max(0L, n - window / 2), y.begin() + std::min(40L, n + window / 2 + 1));
      ASSERT_TRUE(*least <= out[n] && out[n] <= *greatest) << seed << " " << n;
    }
  }
}

TEST(Trend, IsReflectWhereNoSlopeShows) {
  const Series y = {0, 5, 0, 5, 0, 5, 0, 5, 0, 5, 0};
  EXPECT_TRUE(same(smooth(y, {.window = 5, .edges = Edges::trend}), smooth(y, {.window = 5})));
}

TEST(Trend, IsNotSwayedByASpikeUnderTheMedian) {
  Series y(50);
  std::iota(y.begin(), y.end(), 0.0);
  y[44] = -1e9;
  EXPECT_NEAR(smooth(y, {.window = 11, .stat = Stat::median, .edges = Edges::trend}).back(), 49, 1);
}

TEST(Season, LeavesNoWaveAtTheEnds) {
  Series y;
  for (int n = 0; n < 100; ++n) y.push_back(0.25 * n + std::array{9, -4, 1, -7, 6, -8, 3}[n % 7]);
  const Series out = smooth(y, {.window = 7, .edges = Edges::season});
  for (int n = 0; n < 100; ++n) ASSERT_NEAR(out[n], 0.25 * n, 1e-12);
}

TEST(Leading, IsTrailingOnTheReversedSeries) {
  const Series y = noisy_sine(300, 0.4);
  const Series backwards(y.rbegin(), y.rend());
  for (const auto window : {std::optional<std::int64_t>(8), std::optional<std::int64_t>()}) {
    const Series out =
        smooth(backwards, {.window = window, .stat = Stat::median, .align = Align::trailing});
    EXPECT_TRUE(same(smooth(y, {.window = window, .stat = Stat::median, .align = Align::leading}),
                     {out.rbegin(), out.rend()}));
  }
}

class Shortcuts : public OnEveryTarget {};
INSTANTIATE_TEST_SUITE_P(, Shortcuts, every_target());

TEST_P(Shortcuts, QuantilesOfFloatsAreThoseOfDoubles) {
  for (const Shape shape : {Shape::noise, Shape::gaps}) {
    const Series y = series_of(shape, 9000);
    const std::vector<float> floats(y.begin(), y.end());
    for (const std::int64_t window : {10, 31, 200, 1001}) {
      const Options options{.window = window, .stat = Stat::median};
      Series want = smooth(Series(floats.begin(), floats.end()), options);
      for (double& value : want) value = static_cast<float>(value);
      const std::vector<float> got = smooth(floats, options);
      ASSERT_TRUE(same({got.begin(), got.end()}, want)) << window;
    }
  }
}

TEST(Convolution, TakesInfinitiesOutOfItsTransform) {
  Series y = noisy_sine(4000, 1);
  y[900] = y[2000] = INFINITY;
  y[2300] = -INFINITY;
  Series weights = some_weights(700);
  EXPECT_TRUE(smooths_right(y, {.weights = weights}));
  for (double& weight : weights) weight += 1;
  EXPECT_TRUE(smooths_right(y, {.weights = weights}));
}

}  // namespace
}  // namespace boxwin
