// What commits b977f07 and a6af7ae added. It must compile and pass in every later release, so it is
// only ever added to.
#include <gtest/gtest.h>

#include <cmath>

#include "boxwin/image.hpp"

namespace released_a6af7ae {
namespace {

using Doubles = std::vector<double>;
using boxwin::Stat;

TEST(ReleasedLater, EveryOptionInItsOrder) {
  const std::vector<std::int64_t> ticks{0, 1, 2, 3};
  const std::vector<std::int64_t> labels{0, 1, 0, 1};
  const boxwin::Options options{.stat = Stat::var,
                                .align = boxwin::Align::leading,
                                .span = boxwin::Span(std::chrono::seconds(2)),
                                .closed = boxwin::Closed::both,
                                .times = {.ticks = ticks, .unit = 1'000'000'000, .values = {}},
                                .by = labels,
                                .pooled = false,
                                .level = 0.95,
                                .modulo = std::nullopt,
                                .ddof = 0,
                                .method = std::nullopt,
                                .threshold = std::nullopt,
                                .replace = boxwin::Replace::median,
                                .box = std::nullopt};
  EXPECT_EQ(boxwin::moving(Doubles{1, 2, 3, 8}, options), (Doubles{1, 9, 0, 0}));
  EXPECT_EQ(boxwin::Times::kMissing, INT64_MIN);
}

TEST(ReleasedLater, EveryEnumeratorKeepsItsNumber) {
  const auto counts_from = [](int next, auto... values) {
    return ((static_cast<int>(values) == next++) && ...);
  };
  using boxwin::Closed, boxwin::Method;
  EXPECT_TRUE(counts_from(4, Stat::sum, Stat::count, Stat::min, Stat::max, Stat::var, Stat::std,
                          Stat::mad));
  EXPECT_TRUE(counts_from(5, boxwin::Edges::trend, boxwin::Edges::season));
  EXPECT_TRUE(counts_from(2, boxwin::Align::leading));
  EXPECT_TRUE(counts_from(0, Closed::left, Closed::right, Closed::both, Closed::neither));
  EXPECT_TRUE(counts_from(0, boxwin::Replace::median, boxwin::Replace::nan));
  EXPECT_TRUE(counts_from(0, Method::averaged_inverted_cdf, Method::linear, Method::lower,
                          Method::higher, Method::nearest, Method::midpoint));
}

template <typename T>
void call_on_a_series() {
  const std::vector<T> y{1, 2, 90, 3, 4};
  std::vector<T> out(y.size());
  const auto& [window, notes] = boxwin::despike(std::span(y), std::span(out), {.window = 5});
  EXPECT_EQ(window + std::ssize(notes), 5);
  EXPECT_EQ(out, (std::vector<T>{1, 2, 3, 3, 4}));
  EXPECT_EQ(boxwin::despike(y, {.window = 5}), out);
  boxwin::moving(std::span(y), std::span(out), {.window = 3, .stat = Stat::min});
  EXPECT_EQ(out, (std::vector<T>{1, 1, 2, 3, 3}));
  EXPECT_EQ(boxwin::moving(y, {.window = 3, .stat = Stat::min}), out);
  EXPECT_EQ(boxwin::smooth(y, boxwin::select(y), boxwin::Times{}), boxwin::smooth(y));
}

TEST(ReleasedLater, EveryFunctionOnSeries) {
  call_on_a_series<double>();
  call_on_a_series<float>();
  const Doubles y{1, 3, 2, 5, 4, 6};
  const auto [values, lower, upper, selection] = boxwin::fit(y, {.window = 3});
  EXPECT_TRUE(lower[2] < values[2] && values[2] < upper[2] && selection.window == 3);
  const std::vector<std::int64_t> labels{7, 7, 7, 9, 9, 9};
  EXPECT_EQ(boxwin::select_by(y, {.by = labels}).at(9).window, 3);
  boxwin::Stream stream({.window = 3, .edges = boxwin::Edges::shrink});
  EXPECT_EQ(stream.push(Doubles{1, 3}, boxwin::Times{}), Doubles{2});
  EXPECT_EQ(stream.finish(), Doubles{2});
}

TEST(ReleasedLater, EveryFunctionOnImages) {
  const std::vector<std::uint16_t> pixels{1, 2, 3, 4, 900, 6, 7, 8, 9};
  std::vector<float> out(9);
  const boxwin::Image image(pixels.data(), 3, 3, 3);
  const boxwin::OutputImage into(out.data(), 3, 3);
  const auto [rows, columns] =
      boxwin::smooth(image, into, {.box = boxwin::Box{.rows = 1, .columns = 3}});
  EXPECT_EQ(rows * 10 + columns, 13);
  boxwin::moving(image, into, {.window = 3, .stat = Stat::max});
  EXPECT_EQ(out[0], 900);
  boxwin::despike(image, into, {.window = 3});
  EXPECT_EQ(out[4], 6);
  EXPECT_TRUE(boxwin::select(image).box.has_value());
  const boxwin::Selection fields{.span = std::nullopt,
                                 .spans = Doubles{1},
                                 .options = {},
                                 .box = std::nullopt,
                                 .boxes = {{1, 1}}};
  EXPECT_EQ(fields.spans.size(), fields.boxes.size());
}

}  // namespace
}  // namespace released_a6af7ae
