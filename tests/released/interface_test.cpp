// A program written against commit b283457. It must compile and pass in every later release, so
// it is only ever added to.
#include <gtest/gtest.h>

#include <cmath>
#include <type_traits>

#include "boxwin/boxwin.hpp"
#include "boxwin/options.hpp"

namespace released_b283457 {
namespace {

using Doubles = std::vector<double>;

static_assert(std::is_base_of_v<std::invalid_argument, boxwin::OptionError>);

TEST(Released, EveryOptionInItsOrder) {
  bool reported = false;
  const boxwin::Options options{.window = 3,
                                .stat = boxwin::Stat::mean,
                                .q = std::nullopt,
                                .delta = std::nullopt,
                                .weights = Doubles{1, 2, 1},
                                .epsilon = 0.0,
                                .edges = boxwin::Edges::wrap,
                                .align = boxwin::Align::center,
                                .min_count = 1,
                                .criterion = boxwin::Criterion::automatic,
                                .min_window = 3,
                                .max_window = 5,
                                .exhaustive = false,
                                .adaptive = false,
                                .threads = 1,
                                .progress = [&](double /*done*/) { reported = true; }};
  EXPECT_EQ(boxwin::smooth(Doubles{4, 0, 8, 0}, options), (Doubles{2, 3, 4, 3}));
  EXPECT_TRUE(reported);
}

TEST(Released, EveryEnumeratorKeepsItsNumber) {
  const auto counts_up = [](auto... values) {
    int next = 0;
    return ((static_cast<int>(values) == next++) && ...);
  };
  using boxwin::Align, boxwin::Criterion, boxwin::Edges, boxwin::Stat;
  EXPECT_TRUE(counts_up(Stat::mean, Stat::median, Stat::quantile, Stat::huber));
  EXPECT_TRUE(counts_up(Edges::reflect, Edges::mirror, Edges::nearest, Edges::wrap, Edges::shrink));
  EXPECT_TRUE(counts_up(Align::center, Align::trailing));
  EXPECT_TRUE(counts_up(Criterion::automatic, Criterion::paper, Criterion::cv, Criterion::cycle,
                        Criterion::asap));
}

template <typename T>
void call_every_function() {
  const std::vector<T> y{0, 0, 3};
  std::vector<T> out(3);
  const boxwin::Smoothed applied = boxwin::smooth(std::span(y), std::span(out), {.window = 3});
  EXPECT_EQ(applied.window, 3);
  EXPECT_TRUE(applied.notes.empty());
  EXPECT_EQ(out, (std::vector<T>{0, 1, 2}));
  EXPECT_EQ(boxwin::smooth(y).size(), 3);
  const boxwin::Loss loss = [](double sample, double x) { return std::abs(sample - x); };
  EXPECT_NEAR(boxwin::smooth(y, {.window = 3, .stat = loss})[2], 3, 1e-6);
  EXPECT_EQ(boxwin::select(y).window, 3);
  EXPECT_EQ(boxwin::select(y, {.criterion = boxwin::Criterion::paper}).score, 6);
  EXPECT_EQ(boxwin::objective(y, Doubles{1, 1, 1}), 6);
  EXPECT_EQ(boxwin::best_vertex(y, std::vector<Doubles>{{1, 1}, {0, 1}}), 1);
  EXPECT_NEAR(boxwin::autocorrelation(y)[0], 9, 1e-12);
}

TEST(Released, EveryFunction) {
  call_every_function<double>();
  call_every_function<float>();
  EXPECT_EQ(boxwin::decompose(Doubles{1, 2, 2, 2, 1}).p, (Doubles{0.375, 0.625}));
}

TEST(Released, EveryFieldInItsOrder) {
  const boxwin::Selection selection{.window = 3,
                                    .weights = Doubles{1},
                                    .score = 0.5,
                                    .windows = std::vector<std::int64_t>{3},
                                    .scores = Doubles{0.5},
                                    .exhaustive = true,
                                    .notes = std::vector<std::string>{"why"}};
  const boxwin::Smoothed smoothed{.window = selection.window, .notes = selection.notes};
  const boxwin::Mixture mixture{.epsilon = selection.score, .p = selection.weights};
  EXPECT_EQ(smoothed.notes.size(), mixture.p.size());
}

}  // namespace
}  // namespace released_b283457
