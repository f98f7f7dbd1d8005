// Every refusal names its cause.
#include <gmock/gmock.h>

#include "support.hpp"

namespace boxwin {
namespace {

constexpr std::array<double, 5> kFive = {1, 5, 2, 4, 3};

template <typename Error = OptionError>
void expect_refusal(const std::function<void()>& call, const std::string& cause) {
  EXPECT_THAT(call, testing::ThrowsMessage<Error>(testing::HasSubstr(cause)));
}

TEST(Errors, BadOptions) {
  const Loss not_a_number = [](double /*y*/, double /*x*/) { return NAN; };
  const std::vector<std::pair<Options, std::string>> cases = {
      {{.window = 0}, "window must be at least 1"},
      {{.window = 1'000'001}, "window may span at most 1000000"},
      {{.stat = Stat::quantile}, "needs q"},
      {{.stat = Stat::quantile, .q = 1.5}, "q must lie from 0 to 1"},
      {{.stat = Stat::quantile, .q = NAN}, "q must lie from 0 to 1"},
      {{.q = 0.5}, "q goes only with"},
      {{.stat = Stat::huber, .delta = 0}, "delta must be"},
      {{.delta = 1}, "delta goes only with"},
      {{.stat = Loss()}, "empty function"},
      {{.window = 3, .stat = not_a_number}, "the loss returned NaN"},
      {{.weights = Series{}}, "weights must not be empty"},
      {{.weights = Series{1, -1}}, "weights must not be negative"},
      {{.weights = Series{1, INFINITY}}, "weights must be finite"},
      {{.weights = Series{0, 0}}, "weights must not be all zero"},
      {{.window = 3, .weights = Series{1, 1}}, "there are 2 weights"},
      {{.window = 3, .epsilon = -1}, "epsilon must be"},
      {{.window = 4, .epsilon = 1}, "epsilon needs an odd window"},
      {{.window = 3, .epsilon = 1, .align = Align::trailing}, "epsilon needs a centred"},
      {{.epsilon = 1, .criterion = Criterion::cv}, "epsilon goes with"},
      {{.min_count = -1}, "min_count"},
      {{.span = 0.0}, "span must be above 0"},
      {{.span = std::chrono::seconds(-5)}, "span must be above 0"},
      {{.span = std::chrono::years(500)}, "under 285 years"},
      {{.span = 2.0}, "needs the samples' times"},
      {{.window = 3, .span = 2.0}, "window or span, not both"},

      {{.edges = Edges::wrap, .span = 2.0}, "edges 'wrap' needs a window of samples"},
      {{.criterion = Criterion::cycle, .times = {.values = kFive}},
       "'cycle' needs a window of samples"},
      {{.span = std::chrono::hours(1), .times = {.values = kFive}}, "give span as a number"},
      {{.span = 1.0, .times = {.values = std::span(kFive).first(4)}},
       "times has 4 values, but y has 5"},
      {{.level = 1}, "level must lie between 0 and 1"},
      {{.min_window = 9, .max_window = 5}, "min_window 9 exceeds max_window 5"},
      {{.min_window = 4, .max_window = 4}, "no odd window"},
      {{.window = 3, .adaptive = true}, "adaptive"},
      {{.stat = Stat::huber, .adaptive = true}, "adaptive needs stat"},
      {{.threads = 0}, "threads"},
  };
  for (const auto& bad : cases) expect_refusal([&] { smooth(kFive, bad.first); }, bad.second);
  expect_refusal([] { select(kFive, {.window = 3}); }, "for smooth only");
}

TEST(Errors, BadSeries) {
  using Error = std::invalid_argument;
  std::array y = kFive;
  expect_refusal<Error>([] { smooth(Series{}); }, "no samples");
  expect_refusal<Error>([&] { smooth(y, y); }, "overlap");
  expect_refusal<Error>([&] { smooth(kFive, std::span(y).first(4)); }, "out has 4 samples");
  expect_refusal<Error>([] { autocorrelation(Series{1, NAN}); }, "must be finite");
}

TEST(Errors, BadVertices) {
  expect_refusal([] { best_vertex(kFive, {}); }, "vertices must not be empty");
  expect_refusal([] { best_vertex(kFive, std::vector<Series>{{1, 1}, {1}}); }, "ragged");
  expect_refusal([] { best_vertex(kFive, std::vector<Series>{{1}, {0}}); }, "all zero");
  expect_refusal([] { objective(kFive, Series{-1}); }, "weights must not be negative");
}

TEST(Errors, WindowsOutsideThePapersClass) {
  expect_refusal([] { decompose(Series{1, 1}); }, "odd");
  expect_refusal([] { decompose(Series{1, 2, 2}); }, "symmetric");
  expect_refusal([] { decompose(Series{2, 1, 3, 1, 2}); }, "taper");
  expect_refusal([] { decompose(Series{2, 1, 2}); }, "taper");
  expect_refusal([] { decompose(Series{0, 1, 0}); }, "one-hot");
}

TEST(Progress, RisesToTheEndAndCanStopTheWork) {
  const Series y = noisy_sine(200'000, 1.0);
  Series shares;
  Options options{.window = 101, .stat = Stat::median, .threads = 1};
  options.progress = [&](double done) { shares.push_back(done); };
  smooth(y, options);
  ASSERT_GT(shares.size(), 2);
  EXPECT_TRUE(std::is_sorted(shares.begin(), shares.end()));
  EXPECT_EQ(shares.back(), 1);
  options.progress = [](double /*done*/) { throw std::runtime_error("stop"); };
  expect_refusal<std::runtime_error>([&] { smooth(y, options); }, "stop");
}

}  // namespace
}  // namespace boxwin
