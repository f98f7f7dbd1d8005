// The scores of `paper` and `cv`, against the reference.
#include <algorithm>

#include "support.hpp"

namespace boxwin {
namespace {

using Scores = OnEveryTarget;
INSTANTIATE_TEST_SUITE_P(Targets, Scores, every_target());

double reference_score(const Series& y, Options options, long window) {
  options.window = window;
  return options.criterion == Criterion::paper ? reference::objective(y, options)
                                               : reference::cross_validation(y, options);
}

/// Each window reported has its true score, and the first of the least is chosen.
void check_scores(const Series& y, const Options& options, double tolerance = 1e-9) {
  const Selection selection = select(y, options);
  SCOPED_TRACE(describe(options) + (options.criterion == Criterion::paper ? ", paper" : ", cv"));
  ASSERT_FALSE(selection.windows.empty());
  ASSERT_TRUE(std::is_sorted(selection.windows.begin(), selection.windows.end()));
  const double least = *std::min_element(selection.scores.begin(), selection.scores.end());
  for (std::size_t i = 0; i < selection.windows.size(); ++i) {
    const double want = reference_score(y, options, selection.windows[i]);
    ASSERT_NEAR(selection.scores[i], want, tolerance * want) << "window " << selection.windows[i];
    if (selection.windows[i] < selection.window) ASSERT_GT(selection.scores[i], least);
  }
  ASSERT_NEAR(selection.score, least, 1e-10 * least);
}

void check_both_criteria(const Series& y, Options options) {
  for (const Criterion criterion : {Criterion::paper, Criterion::cv}) {
    for (const Edges edges : kAllEdges) {
      for (const Align align : kBothAligns) {
        options.criterion = criterion;
        options.edges = edges;
        options.align = align;
        ASSERT_NO_FATAL_FAILURE(check_scores(y, options));
      }
    }
  }
}

TEST_P(Scores, EveryWindowOfShortSeries) {
  for (Options options : every_statistic()) {
    options.exhaustive = true;
    for (const long size : {3, 4, 7, 24}) {
      ASSERT_NO_FATAL_FAILURE(check_both_criteria(series_of(Shape::noise, size), options));
    }
    for (const Shape shape : {Shape::ties, Shape::gaps, Shape::long_gaps}) {
      if (options.delta && shape != Shape::gaps) continue;
      ASSERT_NO_FATAL_FAILURE(check_both_criteria(series_of(shape, 25), options));
    }
  }
}

TEST_P(Scores, LongWindowsAcrossTiles) {
  for (const Stat stat : {Stat::mean, Stat::median}) {
    for (const Shape shape : {Shape::noise, Shape::gaps}) {
      for (const Criterion criterion : {Criterion::paper, Criterion::cv}) {
        for (const long window : {19, 115}) {
          ASSERT_NO_FATAL_FAILURE(check_scores(series_of(shape, 2100), {.stat = stat,
                                                                        .edges = Edges::reflect,
                                                                        .criterion = criterion,
                                                                        .min_window = window,
                                                                        .max_window = window}));
        }
      }
    }
  }
}

TEST(Choice, EpsilonShapesThePapersScore) {
  for (Options options : every_statistic()) {
    for (const Edges edges : kAllEdges) {
      options.criterion = Criterion::paper;
      options.epsilon = 0.5;
      options.edges = edges;
      options.exhaustive = true;
      ASSERT_NO_FATAL_FAILURE(check_scores(series_of(Shape::noise, 21), options));
    }
  }
}

TEST(Choice, CandidatesMayBeLongerThanTheSeries) {
  ASSERT_NO_FATAL_FAILURE(
      check_both_criteria(series_of(Shape::noise, 9), {.max_window = 40, .exhaustive = true}));
}

TEST(Choice, ScoresSurviveAnOffsetAndADominantSignal) {
  Series offset = noisy_sine(400, 1.0);
  for (double& value : offset) value += 1e9;
  for (Series y : {offset, noisy_sine(400, 1e-6)}) {
    for (const bool has_gap : {false, true}) {
      if (has_gap) y[77] = NAN;
      for (const Criterion criterion : {Criterion::paper, Criterion::cv}) {
        for (const Edges edges : {Edges::wrap, Edges::reflect, Edges::shrink}) {
          ASSERT_NO_FATAL_FAILURE(check_scores(
              y, {.edges = edges, .criterion = criterion, .max_window = 41, .exhaustive = true},
              1e-6));
        }
      }
    }
  }
}

TEST(Choice, TheMeanOfALongSeriesIsScoredAtEveryWindow) {
  for (const long size : {65'536, 70'001, 100'003}) {  // The last two are prime.
    const Series y = noisy_sine(size, 1e-6);
    for (const long longest : {101L, size}) {
      for (const Edges edges : {Edges::wrap, Edges::reflect}) {
        const Options options{.edges = edges, .criterion = Criterion::cv, .max_window = longest};
        const Selection selection = select(y, options);
        EXPECT_TRUE(selection.exhaustive);
        ASSERT_EQ(std::ssize(selection.windows), (longest - 1) / 2);
        const double want = reference_score(y, options, selection.windows[2]);
        EXPECT_NEAR(selection.scores[2], want, 1e-6 * want);
      }
    }
  }
}

TEST(Choice, ASearchSaysThatItSkippedAndComesClose) {
  const Series y = noisy_sine(6000, 1.0);
  Options options{.stat = Stat::median, .criterion = Criterion::cv, .max_window = 2001};
  const Selection searched = select(y, options);
  options.exhaustive = true;
  const Selection all = select(y, options);
  EXPECT_FALSE(searched.exhaustive);
  EXPECT_TRUE(all.exhaustive);
  EXPECT_EQ(all.windows.size(), 1000);
  EXPECT_LT(searched.score, 1.002 * all.score);
}

TEST(Choice, AWindowThatPredictsTooLittleIsNoCandidate) {
  Series y = series_of(Shape::noise, 60);
  for (std::size_t n = 0; n < y.size(); ++n) y[n] = n % 3 == 1 ? y[n] : NAN;
  EXPECT_EQ(select(y, {.criterion = Criterion::cv}).windows.front(), 7);
}

TEST(Autocorrelation, IsThePapersAtAnyLength) {
  // The last is transformed as a matrix with an odd number of rows and of columns.
  for (const long size : {1, 2, 3, 16, 17, 97, 210, 1009, 4100, 8505}) {
    Series y = series_of(Shape::noise, size);
    for (double& value : y) value += 3;
    const Series got = autocorrelation(y);
    const Series want = reference::autocorrelation(y);
    ASSERT_EQ(got.size(), want.size());
    for (long k = 0; k < size; ++k) ASSERT_NEAR(got[k], want[k], 1e-13 * want[0]) << size;
  }
}

}  // namespace
}  // namespace boxwin
