// What holds for every criterion, and what `auto`, `cycle`, `asap` and `adaptive` achieve.
#include <gmock/gmock.h>

#include <algorithm>
#include <numbers>
#include <numeric>
#include <regex>

#include "support.hpp"

namespace boxwin {
namespace {

using testing::Contains;
using testing::HasSubstr;

constexpr std::array kAllCriteria = {Criterion::automatic, Criterion::paper, Criterion::cv,
                                     Criterion::cycle, Criterion::asap};

Series plus(Series a, const Series& b) {
  for (std::size_t n = 0; n < a.size(); ++n) a[n] += b[n];
  return a;
}

/// AR(1) noise of deviation 0.5.
Series correlated_noise(long size, double feedback, unsigned seed) {
  Series noise = series_of(Shape::noise, size, seed);
  for (long n = 1; n < size; ++n) {
    noise[n] = feedback * noise[n - 1] + std::sqrt(1 - feedback * feedback) * noise[n];
  }
  for (double& value : noise) value *= 0.5;
  return noise;
}

Series with_cycle(long size, double period, unsigned seed = 1) {
  Series y = series_of(Shape::noise, size, seed);
  for (long n = 0; n < size; ++n)
    y[n] += 2 * std::sin(2 * std::numbers::pi * n / period) + 1e-3 * n;
  return y;
}

double squared_error(const Series& truth, const Series& estimate) {
  double sum = 0.0;
  for (std::size_t n = 0; n < truth.size(); ++n) {
    if (!std::isnan(estimate[n])) sum += std::pow(estimate[n] - truth[n], 2);
  }
  return sum;
}

/// The error of `smooth` over that of the best window in hindsight: a geometric mean over draws.
double regret(const Series& truth, const std::function<Series(unsigned seed)>& draw,
              const Options& options) {
  constexpr unsigned kDraws = 6;
  double logs = 0.0;
  for (unsigned seed = 1; seed <= kDraws; ++seed) {
    const Series y = draw(seed);
    Options given = options;
    given.adaptive = false;
    double least = INFINITY;
    for (long window = 3; window < std::ssize(y); window = (window * 9 / 8 + 1) | 1) {
      given.window = window;
      least = std::min(least, squared_error(truth, smooth(y, given)));
    }
    logs += std::log(squared_error(truth, smooth(y, options)) / least);
  }
  return std::exp(logs / kDraws);
}

TEST(Criteria, IgnoreTheUnitsOfTheSeries) {
  const Series y = with_cycle(700, 24);
  for (const Criterion criterion : kAllCriteria) {
    for (Options options : every_statistic()) {
      options.criterion = criterion;
      options.max_window = 101;
      const long window = select(y, options).window;
      for (const auto& [a, b] : {std::pair{3.7, 1e6}, {1e-200, 0.0}, {1e200, -1e201}}) {
        Series moved = y;
        for (double& value : moved) value = a * value + b;
        if (options.delta) options.delta = 0.7 * a;
        EXPECT_EQ(select(moved, options).window, window)
            << describe(options) << ", criterion " << static_cast<int>(criterion) << ", a " << a;
      }
    }
  }
}

TEST(Criteria, ThreadsChangeNoBit) {
  Series y = with_cycle(140'000, 500);
  for (const bool has_gap : {false, true}) {
    if (has_gap) y[1234] = NAN;
    for (const Criterion criterion : kAllCriteria) {
      const Selection alone = select(y, {.criterion = criterion, .threads = 1});
      const Selection shared = select(y, {.criterion = criterion, .threads = 3});
      EXPECT_EQ(shared.windows, alone.windows);
      EXPECT_TRUE(same(shared.scores, alone.scores));
    }
  }
  EXPECT_TRUE(same(smooth(y, {.adaptive = true, .threads = 3}),
                   smooth(y, {.adaptive = true, .threads = 1})));
}

TEST(Criteria, AGivenWindowPinsTheResult) {
  const Series y = with_cycle(600, 12);
  for (const Criterion criterion : kAllCriteria) {
    const Selection selection = select(y, {.criterion = criterion});
    const Series chosen = smooth(y, {.criterion = criterion});
    EXPECT_TRUE(same(smooth(y, {.window = selection.window,
                                .edges = selection.options.edges,
                                .criterion = criterion}),
                     chosen));
    EXPECT_TRUE(same(smooth(y, selection), chosen));
    EXPECT_NEAR(std::accumulate(selection.weights.begin(), selection.weights.end(), 0.0), 1, 1e-12);
  }
}

TEST(Criteria, TooFewSamplesAreLeftAlone) {
  for (const Criterion criterion : kAllCriteria) {
    for (const Series& y : {Series{4}, {4, 9}, {NAN, NAN, NAN}, {1, NAN, INFINITY, 2}}) {
      const Selection selection = select(y, {.criterion = criterion});
      EXPECT_EQ(selection.window, 1);
      EXPECT_THAT(selection.notes, Contains(HasSubstr("Fewer than 3")));
      EXPECT_TRUE(same(smooth(y, {.criterion = criterion}), y));
    }
  }
}

TEST(Criteria, EveryShortSeriesGetsACandidateOrAReason) {
  for (long size = 3; size <= 20; ++size) {
    for (const Shape shape : kAllShapes) {
      const Series y = series_of(shape, size, size);
      for (const Criterion criterion : kAllCriteria) {
        const Options options{.stat = size % 2 == 0 ? Stat::mean : Stat::median,
                              .align = kBothAligns[size / 2 % 2],
                              .criterion = criterion};
        const Selection selection = select(y, options);
        ASSERT_LE(selection.window, size);
        ASSERT_TRUE(selection.window > 1 || !selection.notes.empty());
      }
      ASSERT_EQ(smooth(y, {.adaptive = true}).size(), y.size());
    }
  }
}

TEST(Criteria, AConstantGetsTheShortestCandidate) {
  for (const Criterion criterion : {Criterion::automatic, Criterion::paper, Criterion::cv}) {
    for (Options options : every_statistic()) {
      for (const Edges edges : kAllEdges) {
        options.criterion = criterion;
        options.edges = edges;
        options.min_window = 4;
        EXPECT_EQ(select(Series(100, 0.1), options).window, 5) << describe(options);
      }
    }
  }
}

TEST(Criteria, InfinitiesCountAsMissing) {
  Series infinite = with_cycle(500, 20);
  Series missing = infinite;
  infinite[40] = INFINITY;
  missing[40] = NAN;
  for (const Criterion criterion : kAllCriteria) {
    const Selection selection = select(infinite, {.criterion = criterion});
    EXPECT_TRUE(same(selection.scores, select(missing, {.criterion = criterion}).scores));
    EXPECT_THAT(selection.notes, Contains(HasSubstr("Infinite samples (1)")));
  }
}

TEST(Auto, ComesCloseToTheBestWindowUnderAnyCorrelation) {
  const Series truth = noisy_sine(4096, 0.0);
  for (const double feedback : {0.0, 0.5, 0.8, -0.5}) {
    const auto draw = [&](unsigned seed) {
      return plus(truth, correlated_noise(4096, feedback, seed));
    };
    EXPECT_LT(regret(truth, draw, {}), 1.25) << feedback;
    if (feedback > 0) EXPECT_GT(regret(truth, draw, {.criterion = Criterion::cv}), 5);
  }
}

TEST(Auto, DoesNotTakeCorrelatedNoiseOnATrendForSignal) {
  for (unsigned seed = 1; seed <= 100; ++seed) {
    Series y = correlated_noise(2000, 0.8, seed);
    for (long n = 0; n < std::ssize(y); ++n) y[n] += 1e-3 * n;
    EXPECT_GT(select(y).window, 50) << seed;
  }
}

TEST(Auto, CopesWithGapsRoundingSpikesAndLag) {
  const Series truth = noisy_sine(3000, 0.0);
  const auto spoilt = [&](const std::function<double(double value, long n)>& spoil) {
    return [&truth, spoil](unsigned seed) {
      Series y = plus(truth, correlated_noise(3000, 0.5, seed));
      for (long n = 0; n < std::ssize(y); ++n) y[n] = spoil(y[n], n);
      return y;
    };
  };
  const auto gaps = spoilt([](double y, long n) { return n * n % 11 < 2 ? NAN : y; });
  const auto spikes = spoilt([](double y, long n) { return n % 53 == 7 ? 1e4 : y; });
  EXPECT_LT(regret(truth, gaps, {}), 1.3);
  EXPECT_LT(regret(truth, spoilt([](double y, long) { return std::round(y); }), {}), 1.3);
  EXPECT_LT(regret(truth, spikes, {.stat = Stat::median}), 1.3);
  EXPECT_LT(regret(truth, spikes, {.stat = Stat::huber}), 1.3);
  EXPECT_LT(regret(truth, spoilt([](double y, long) { return y; }), {.align = Align::trailing}),
            1.3);
}

TEST(Auto, GivesItsReasons) {
  const Series y = plus(noisy_sine(20'000, 0.0), correlated_noise(20'000, 0.6, 1));
  // On Windows, GoogleTest's own patterns have no alternatives.
  const std::regex reasons(R"(about 0\.(49|50).* of 0\.(59|60|61) .*Windows from)");
  EXPECT_TRUE(std::regex_search(select(y).notes.at(0), reasons));
  EXPECT_THAT(select(y, {.max_window = 11}).notes, Contains(HasSubstr("longest window allowed")));
  EXPECT_THAT(select(with_cycle(2000, 50)).notes, Contains(HasSubstr("cycle of 50 samples")));
}

TEST(Auto, SkipsWindowsOfALongSeriesAtLittleCost) {
  const Series y = noisy_sine(300'000, 3.0);
  const Selection quick = select(y);
  const Selection all = select(y, {.exhaustive = true});
  EXPECT_FALSE(quick.exhaustive);
  EXPECT_NEAR(quick.window, all.window, 0.2 * all.window);
}

TEST(Adaptive, BeatsEverySingleWindowOnSteps) {
  Series truth;
  for (int n = 0; n < 4096; ++n) truth.push_back(2.0 * (n / 700 % 2));
  const auto draw = [&](unsigned seed) { return plus(truth, correlated_noise(4096, 0.0, seed)); };
  EXPECT_LT(regret(truth, draw, {.adaptive = true}), 0.7);
  EXPECT_LT(regret(truth, draw, {.stat = Stat::median, .adaptive = true}), 0.9);
}

TEST(Adaptive, KeepsItsLeadOnTheBlockMeansOfALongSeries) {
  constexpr long kSize = 200'003;
  Series truth;
  for (long n = 0; n < kSize; ++n) truth.push_back(2e-6 * n + (n > 90'000 ? 0.2 : 0.0));
  Series y = plus(truth, correlated_noise(kSize, 0.5, 1));
  const double by_blocks = squared_error(truth, smooth(y, {.adaptive = true}));
  EXPECT_LT(by_blocks, 0.8 * squared_error(truth, smooth(y)));
  y[7] = NAN;  // With a gap it works on the samples.
  EXPECT_LT(by_blocks, 1.05 * squared_error(truth, smooth(y, {.adaptive = true})));
}

TEST(Adaptive, StaysWithinTheSamplesAndFillsGaps) {
  const Series y = series_of(Shape::gaps, 2000);
  for (const Align align : kBothAligns) {
    const Series out = smooth(y, {.align = align, .adaptive = true});
    EXPECT_TRUE(std::all_of(out.begin() + 5, out.end(), [](double x) { return std::abs(x) < 4; }));
  }
}

TEST(Cycle, FindsThePeriod) {
  for (const long period : {2, 7, 12, 52, 365}) {
    Series y = with_cycle(30 * period + 100, static_cast<double>(period));
    for (long n = 0; period == 2 && n < std::ssize(y); n += 2) y[n] += 3;
    y[20] = NAN;
    EXPECT_EQ(select(y, {.criterion = Criterion::cycle}).window, period);
  }
}

TEST(Cycle, RemovesAnEvenPeriodByHalvingTheEnds) {
  Series y;
  for (int n = 0; n < 200; ++n) y.push_back(0.5 * n + std::array{3, -1, 0, -2}[n % 4]);
  const Options options{.criterion = Criterion::cycle};
  EXPECT_EQ(select(y, options).weights, (Series{0.125, 0.25, 0.25, 0.25, 0.125}));
  const Series out = smooth(y, options);
  for (int n = 2; n < 198; ++n) ASSERT_DOUBLE_EQ(out[n], 0.5 * n);
  for (const int n : {0, 1, 198, 199}) EXPECT_NEAR(out[n], 0.5 * n, 0.1) << n;
}

TEST(Cycle, FindsNoneInNoiseOrARandomWalk) {
  for (unsigned seed = 1; seed <= 10; ++seed) {
    Series y = series_of(Shape::noise, 2000, seed);
    if (seed % 2 == 0) std::partial_sum(y.begin(), y.end(), y.begin());
    const Selection selection = select(y, {.criterion = Criterion::cycle});
    EXPECT_EQ(selection.window, 1) << seed;
    EXPECT_THAT(selection.notes, Contains(HasSubstr("No cycle")));
  }
}

}  // namespace
}  // namespace boxwin
