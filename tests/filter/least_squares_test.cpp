// Lines, pairs and places against their definitions. tests/python/test_least_squares.py has the
// error bounds in exact arithmetic.
#include "support.hpp"

namespace boxwin {
namespace {

/// Of y on x, in the trailing window that ends at `last`.
double slope_of(const Series& y, const Series& x, long last, long window) {
  long double xy = 0;
  long double xx = 0;
  for (long a = std::max(0L, last - window + 1); a <= last; ++a) {
    for (long b = a + 1; b <= last; ++b) {
      if (std::isnan(y[a] + y[b])) continue;
      xy += (x[a] - x[b]) * (y[a] - y[b]);
      xx += (x[a] - x[b]) * (x[a] - x[b]);
    }
  }
  return xx > 0 ? static_cast<double>(xy / xx) : NAN;
}

/// In trailing windows, and of the greatest.
std::pair<Series, Series> ranks_and_places(const Series& y, long window) {
  Series ranks(y.size(), 0.5);
  Series places(y.size(), NAN);
  for (long i = 0; i < std::ssize(y); ++i) {
    double greatest = -HUGE_VAL;
    for (long k = std::max(0L, i - window + 1); k <= i; ++k) {
      ranks[i] += (y[k] < y[i] ? 0.5 : 0.0) + (y[k] <= y[i] ? 0.5 : 0.0);
      if (y[k] >= greatest)
        std::tie(greatest, places[i]) = std::pair(y[k], static_cast<double>(k - i));
    }
    if (std::isnan(y[i])) ranks[i] = NAN;
  }
  return {ranks, places};
}

using LeastSquares = OnEveryTarget;
INSTANTIATE_TEST_SUITE_P(, LeastSquares, every_target());

TEST_P(LeastSquares, ASlopeIsOneOnOtherOrOnThePositions) {
  for (const Shape shape : {Shape::noise, Shape::gaps, Shape::long_gaps}) {
    for (const long window : {2, 9, 37}) {
      const Series y = series_of(shape, 2100);
      const Series other = series_of(Shape::noise, 2100, 7);
      Series positions(y.size());
      std::generate(positions.begin(), positions.end(), [next = 0.0]() mutable { return next++; });
      const Series on_other = moving(
          y, {.window = window, .stat = Stat::slope, .align = Align::trailing, .other = other});
      const Series derivative =
          smooth(y, {.window = window, .align = Align::trailing, .degree = 1, .derivative = 1});
      for (long i = 0; i < std::ssize(y); ++i) {
        for (const auto& [got, want] :
             {std::pair(on_other[i], slope_of(y, other, i, window)),
              std::pair(derivative[i], slope_of(y, positions, i, window))}) {
          ASSERT_TRUE(std::isnan(want) ? std::isnan(got)
                                       : std::abs(got - want) < 1e-9 * (1 + std::abs(want)))
              << got << " for " << want << " at " << i << " of window " << window;
        }
      }
    }
  }
}

TEST_P(LeastSquares, RanksAndPlacesAreCounted) {
  for (const Shape shape : {Shape::ties, Shape::gaps, Shape::extremes}) {
    for (const long window : {1, 12, 700}) {
      const Series y = series_of(shape, 1900);
      const auto [ranks, places] = ranks_and_places(y, window);
      EXPECT_TRUE(
          same(moving(y, {.window = window, .stat = Stat::rank, .align = Align::trailing}), ranks));
      EXPECT_TRUE(same(
          moving(y, {.window = window, .stat = Stat::argmax, .align = Align::trailing}), places));
    }
  }
}

}  // namespace
}  // namespace boxwin
