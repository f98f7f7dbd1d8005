// Spans, groups and streams, against brute force.
#include <gmock/gmock.h>

#include <numeric>
#include <random>
#include <set>

#include "support.hpp"

namespace boxwin {
namespace {

constexpr std::array kAligns = {Align::center, Align::trailing, Align::leading};
constexpr std::array kSides = {Closed::left, Closed::right, Closed::both, Closed::neither};

/// Times with repeats and long gaps.
std::vector<std::int64_t> some_ticks(std::size_t size, std::mt19937& random) {
  std::vector<std::int64_t> ticks(size);
  std::int64_t time = (std::int64_t{1} << 60) + 1;
  for (std::int64_t& tick : ticks)
    tick = time += static_cast<std::int64_t>(random() % 50 == 0 ? 300 : random() % 4);
  return ticks;
}

/// Picks each window's samples by the table in docs/reference.md, and takes the statistic of those.
Series by_brute_force(const Series& y, const Options& options, std::int64_t span) {
  const std::span ticks = options.times.ticks;
  const bool holds_left = options.closed == Closed::left || options.closed == Closed::both;
  const bool holds_right = options.closed == Closed::right || options.closed == Closed::both;
  // In halves of a tick.
  const std::int64_t before =
      std::array<std::int64_t, 3>{span, 2 * span, 0}[static_cast<std::size_t>(options.align)];
  Series out(y.size(), NAN);
  for (std::size_t n = 0; n < y.size(); ++n) {
    reference::Samples window;
    for (std::size_t k = 0; k < y.size() && ticks[n] != Times::kMissing; ++k) {
      if (ticks[k] == Times::kMissing || std::isnan(y[k])) continue;
      const std::int64_t place = 2 * (ticks[k] - ticks[n]) + before;
      if ((0 < place && place < 2 * span) || (holds_left && place == 0) ||
          (holds_right && place == 2 * span))
        window.push_back({y[k], 1});
    }
    for (reference::Weighted& sample : window) sample.weight /= window.size();
    if (std::ssize(window) >= options.min_count)
      out[n] = static_cast<double>(reference::minimiser(window, options));
  }
  return out;
}

void expect_near(const Series& got, const Series& want, const std::string& what) {
  EXPECT_THAT(got, testing::Pointwise(testing::NanSensitiveDoubleNear(1e-11), want)) << what;
}

TEST(Spans, AgreeWithBruteForce) {
  std::mt19937 random(1);
  for (unsigned round = 0; round < 60; ++round) {
    const Shape shape =
        std::array{Shape::noise,     Shape::ties,     Shape::gaps,    Shape::two_levels,
                   Shape::long_gaps, Shape::plateaus, Shape::plateaus}[round % 7];
    const Series y = series_of(shape, static_cast<long>(1 + random() % 300), round);
    std::vector<std::int64_t> ticks = some_ticks(y.size(), random);
    if (round % 2 == 0) {
      std::shuffle(ticks.begin(), ticks.end(), random);
      ticks[0] = Times::kMissing;
    }
    for (Options options : every_statistic()) {
      const std::int64_t span =
          std::array{1, 2, 7, 30, 151, 5000}[random() % (options.delta ? 4 : 6)];
      options.span = static_cast<double>(span);
      options.align = kAligns[random() % 3];
      options.closed = kSides[random() % 4];
      options.min_count = 1 + round % 3;
      options.times = {ticks};
      expect_near(smooth(y, options), by_brute_force(y, options, span), std::to_string(round));
    }
  }
}

class LongSpans : public OnEveryTarget {};
INSTANTIATE_TEST_SUITE_P(, LongSpans, every_target());

TEST_P(LongSpans, OnEvenStepsEqualWindowsOfSamples) {
  Series places(30'000);
  std::vector<std::int64_t> seconds(places.size());
  for (std::size_t i = 0; i < places.size(); ++i)
    places[i] = 0.1 * static_cast<double>(seconds[i] = static_cast<std::int64_t>(i));
  for (const Shape shape : {Shape::gaps, Shape::two_levels}) {
    const Series y = series_of(shape, std::ssize(places));
    for (const std::int64_t length : {3, 17, 100, 255, 300, 9001}) {
      const Options plain{.stat = length == 3 ? Stat::mean : Stat::median,
                          .edges = Edges::shrink,
                          .align = kAligns[length % 3]};
      Options by_samples = plain;
      by_samples.window = length;
      Options by_places = plain;
      by_places.span = 0.1 * static_cast<double>(length);
      by_places.times = {.values = places};
      Options by_time = plain;
      by_time.span = std::chrono::seconds(length);
      by_time.times = {seconds, 1'000'000'000};
      expect_near(smooth(y, by_places), smooth(y, by_samples), "places");
      EXPECT_TRUE(same(smooth(y, by_time), smooth(y, by_places)));
    }
  }
}

TEST(Spans, KeepNoTraceOfHugeSamplesAndNeverOverflow) {
  const Series y = {1, 1e308, 1e308, 2, 4, INFINITY, 6, 8};
  const std::vector<std::int64_t> ticks = {INT64_MIN + 1, -2,       -1, 0, 1, 2,
                                           INT64_MAX - 1, INT64_MAX};
  EXPECT_TRUE(same(smooth(y, {.align = Align::trailing, .span = 2.0, .times = {ticks}}),
                   {1, 1e308, 1e308, 5e307, 3, INFINITY, 6, 7}));
}

TEST(Groups, AreSeriesOfTheirOwn) {
  const Series y = noisy_sine(300, 0.5);
  std::vector<std::int64_t> labels(y.size());
  std::map<std::int64_t, Series> parts;
  for (std::size_t i = 0; i < y.size(); ++i)
    parts[labels[i] = i < 60 ? -5 : static_cast<std::int64_t>(i % 3) << 40].push_back(y[i]);
  const Series out = smooth(y, {.by = labels});
  std::map<std::int64_t, Series> found;
  for (std::size_t i = 0; i < y.size(); ++i) found[labels[i]].push_back(out[i]);
  for (const auto& [label, selection] : select_by(y, {.by = labels})) {
    EXPECT_TRUE(same(found[label], smooth(parts[label])));
    EXPECT_EQ(selection.scores, select(parts[label]).scores);
  }
}

/// In pieces of random sizes up to `longest`.
Series streamed(const Series& y, const Options& options, unsigned longest) {
  std::mt19937 random(longest);
  Stream stream(options);
  Series out;
  for (std::size_t first = 0; first < y.size();) {
    const std::size_t count = std::min<std::size_t>(y.size() - first, random() % (longest + 1));
    const Times times{options.span ? options.times.ticks.subspan(first, count)
                                   : options.times.ticks};
    for (const double value : stream.push(std::span(y).subspan(first, count), times))
      out.push_back(value);
    first += count;
  }
  for (const double value : stream.finish()) out.push_back(value);
  return out;
}

TEST(Streams, GiveWhatSmoothDoesWhereverTheyAreCut) {
  constexpr std::array kEdges = {Edges::reflect, Edges::mirror, Edges::nearest,
                                 Edges::shrink,  Edges::trend,  Edges::season};
  std::mt19937 random(2);
  for (unsigned round = 0; round < 120; ++round) {
    Series y = series_of(round % 2 == 0 ? Shape::noise : Shape::gaps,
                         static_cast<long>(1 + random() % (round % 4 == 0 ? 20 : 700)), round);
    if (round % 5 == 0) y[y.size() / 2] = NAN;
    std::vector<std::int64_t> ticks = some_ticks(y.size(), random);
    ticks[random() % y.size()] = Times::kMissing;
    const long length = std::array{1, 2, 5, 12, 101, 520}[random() % 6];
    for (Options options : every_statistic()) {
      options.align = kAligns[random() % 3];
      if (round % 3 == 0) {
        options.span = static_cast<double>(length);
        options.closed = kSides[random() % 4];
        options.times = {ticks};
      } else {
        options.window = length;
        options.edges = kEdges[random() % kEdges.size()];
        if (round % 7 == 0) options.weights = some_weights(length);
      }
      const Series one_by_one = streamed(y, options, 1);
      expect_near(one_by_one, smooth(y, options), std::to_string(round));
      for (const unsigned longest : {30, 1000})
        ASSERT_TRUE(same(streamed(y, options, longest), one_by_one)) << round;
    }
  }
}

/// Checks the windows whose samples are all equal, and returns their number.
int check_plateaus(const Series& y, const Series& means, long length) {
  int found = 0;
  for (long n = 0; n < std::ssize(y); ++n) {
    std::set<double> values;
    for (long k = std::max(0L, n - length + 1); k <= n; ++k) {
      if (!std::isnan(y[k])) values.insert(y[k]);
    }
    if (values.size() != 1) continue;
    EXPECT_EQ(means[n], *values.begin()) << "sample " << n << ", window " << length;
    ++found;
  }
  return found;
}

TEST(Means, OfEqualSamplesAreThatValue) {
  Series y = series_of(Shape::plateaus, 5000);
  std::fill(y.begin() + 1500, y.begin() + 2300, 0.7);
  std::vector<std::int64_t> ticks(y.size());
  std::iota(ticks.begin(), ticks.end(), 0);
  for (const long length : {3, 7, 21, 600}) {
    const Options of_samples{.window = length, .align = Align::trailing};
    const Options weighted{.weights = Series(length, 0.3), .align = Align::trailing};
    const Options of_time{
        .align = Align::trailing, .span = static_cast<double>(length), .times = {ticks}};
    for (const Options& options : {of_samples, weighted, of_time}) {
      EXPECT_GT(check_plateaus(y, smooth(y, options), length), 200);
      const Series in_pieces = streamed(y, options, 9);
      check_plateaus(y, in_pieces, length);
      expect_near(in_pieces, smooth(y, options), "in pieces");
    }
  }
}

TEST(Streams, AnswerATrailingWindowAtOnce) {
  Stream stream({.window = 50, .align = Align::trailing});
  EXPECT_EQ(stream.push(Series{2}), Series{2});
  EXPECT_EQ(stream.push(Series{4}), Series{3});
  EXPECT_TRUE(stream.finish().empty());
  EXPECT_THROW(stream.push(Series{1}), std::invalid_argument);
  EXPECT_THROW(Stream({.window = 3, .edges = Edges::wrap}), OptionError);
  EXPECT_THROW(Stream{Options{}}, OptionError);
}

}  // namespace
}  // namespace boxwin
