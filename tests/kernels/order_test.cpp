// Each way to an order statistic, also at windows that it is not chosen for.
#include <algorithm>

#include "kernels/order/methods.hpp"
#include "kernels/order/rank_sort.hpp"
#include "support.hpp"

namespace boxwin::detail::kernels {
namespace {

using OrderKernels = OnEveryTarget;
INSTANTIATE_TEST_SUITE_P(Targets, OrderKernels, every_target());

Series without_gaps(Series y) {
  std::replace_if(y.begin(), y.end(), [](double value) { return std::isnan(value); }, 0.0);
  return y;
}

Series by_sorting(const Series& in, Index count, Index window, RankRange wanted) {
  Series rows(wanted.size * count);
  for (Index i = 0; i < count; ++i) {
    Series sorted(in.begin() + i, in.begin() + i + window);
    std::sort(sorted.begin(), sorted.end());
    for (Index row = 0; row < wanted.size; ++row)
      rows[row * count + i] = sorted[wanted.lowest + row];
  }
  return rows;
}

void check_methods(const Series& in, Index count, Index window, RankRange wanted) {
  SCOPED_TRACE(testing::Message() << count << " windows of " << window << ", " << wanted.size
                                  << " ranks from " << wanted.lowest);
  const Series want = by_sorting(in, count, window, wanted);
  OrderScratch scratch;
  for (const auto method : {order_by_merging, order_by_ranks}) {
    Series rows(want.size(), NAN);
    method(in.data(), count, window, wanted, rows.data(), scratch);
    ASSERT_TRUE(same(rows, want)) << (method == order_by_merging ? "merging" : "ranks");
  }
  Series rows(want.size(), NAN);
  order_by_sieve(in.data(), count, window, wanted, rows.data(), scratch);
  ASSERT_TRUE(same(rows, want)) << "sieve";
  if (window > kLongestNetwork) return;
  std::fill(rows.begin(), rows.end(), NAN);
  order_by_network(in.data(), count, window, wanted, rows.data());
  ASSERT_TRUE(same(rows, want)) << "network";
}

TEST_P(OrderKernels, EveryRankRangeOfShortWindows) {
  for (Index window = 1; window <= 13; ++window) {
    for (const Index count : {1, 5, 43}) {
      const Series in =
          without_gaps(series_of(Shape::extremes, count + window - 1 + kSlack, window));
      for (Index lowest = 0; lowest < window; ++lowest) {
        for (Index size = 1; lowest + size <= window; ++size) {
          ASSERT_NO_FATAL_FAILURE(check_methods(in, count, window, {lowest, size}));
        }
      }
    }
  }
}

TEST_P(OrderKernels, LongWindowsOfEveryShape) {
  constexpr Index kCount = 600;
  for (const Shape shape : kAllShapes) {
    for (const Index window : {32, 65, 130}) {
      const Series in = without_gaps(series_of(shape, kCount + window - 1 + kSlack));
      for (const RankRange wanted :
           {RankRange{0, 1}, {window / 2, 1}, {window / 3, 4}, {window - 2, 2}}) {
        ASSERT_NO_FATAL_FAILURE(check_methods(in, kCount, window, wanted));
      }
    }
  }
}

TEST_P(OrderKernels, MergingAtEveryDepthAndPadding) {
  OrderScratch scratch;
  for (const Index window : {14, 15, 16, 23, 24, 63, 64, 127, 200, 256, 511, 700, 1024, 2047}) {
    const Index count = (kMostLanes + 2) * window;  // Some lanes get a second block.
    const Series in = without_gaps(series_of(Shape::noise, count + window - 1 + kSlack));
    for (const RankRange wanted :
         {RankRange{0, 2}, {window / 2, 1}, {window / 3, 5}, {window - 3, 3}}) {
      Series rows(wanted.size * count, NAN);
      order_by_merging(in.data(), count, window, wanted, rows.data(), scratch);
      for (Index i = 0; i < count; i += 1 + 2 * (window / 6)) {
        const Series want =
            by_sorting({in.begin() + i, in.begin() + i + window}, 1, window, wanted);
        for (Index row = 0; row < wanted.size; ++row)
          ASSERT_EQ(rows[row * count + i], want[row]) << "window " << window << " at " << i;
      }
    }
  }
}

TEST_P(OrderKernels, RanksFollowAMedianThatJumpsAcrossOtherSamples) {
  // Two levels take turns, and now and then a sample falls among the many between them.
  Series in = series_of(Shape::noise, 4000);
  for (Index i = 2000; i < std::ssize(in); ++i) {
    if (i % 97 != 0) in[i] += i % 2 == 0 ? 1000 : -1000;
  }
  check_methods(in, 3900, 41, {20, 1});
}

TEST_P(OrderKernels, RanksFollowSquareWavesThatFadeOrGrow) {
  // The samples of other windows rank between the two levels, and new ones arrive among them.
  for (const Index half_period : {1, 3, 20}) {
    for (const double growth : {-1e-4, 0.0, 1e-4}) {
      Series in(3000);
      for (Index i = 0; i < std::ssize(in); ++i)
        in[i] = (i / half_period % 2 == 0 ? 1 : -1) * (1 + growth * static_cast<double>(i));
      ASSERT_NO_FATAL_FAILURE(check_methods(in, 2800, 121, {60, 1}));
    }
  }
}

/// Every window's wanted ranks, from a window that is kept sorted.
Series by_inserting(const Series& in, Index count, Index window, RankRange wanted) {
  Series rows(wanted.size * count);
  Series sorted(in.begin(), in.begin() + window - 1);
  std::sort(sorted.begin(), sorted.end());
  for (Index i = 0; i < count; ++i) {
    const double entering = in[i + window - 1];
    sorted.insert(std::lower_bound(sorted.begin(), sorted.end(), entering), entering);
    for (Index row = 0; row < wanted.size; ++row)
      rows[row * count + i] = sorted[wanted.lowest + row];
    sorted.erase(std::lower_bound(sorted.begin(), sorted.end(), in[i]));
  }
  return rows;
}

TEST_P(OrderKernels, TheSieveKeepsEveryAnswerOnAnyDrift) {
  constexpr Index kCount = 5003;
  constexpr Index kWindow = 1201;
  OrderScratch scratch;
  for (const Shape shape : kAllShapes) {
    for (const double swing : {0.0, 3.0, 1e4}) {
      Series in = without_gaps(series_of(shape, kCount + kWindow - 1));
      for (Index i = 0; i < std::ssize(in); ++i)
        in[i] += swing * std::sin(static_cast<double>(i) / 700);
      for (const RankRange wanted :
           {RankRange{0, 1}, {115, 2}, {kWindow / 2, 1}, {900, 40}, {kWindow - 2, 2}}) {
        Series rows(wanted.size * kCount, NAN);
        order_by_sieve(in.data(), kCount, kWindow, wanted, rows.data(), scratch);
        ASSERT_TRUE(same(rows, by_inserting(in, kCount, kWindow, wanted)))
            << "swing " << swing << ", ranks from " << wanted.lowest;
      }
    }
  }
}

TEST_P(OrderKernels, CountingAnswersForWholeNumbersWithinItsLevels) {
  constexpr Index kCount = 2003;
  OrderScratch scratch;
  for (const Index window : {10, 101, 1200, 32767}) {
    Series in = series_of(Shape::ties, kCount + window - 1);
    for (Index i = 0; i < std::ssize(in); i += 37) in[i] = i % 2 == 0 ? 1e9 : -kInfinity;
    in[2] = 1e9 + 0.5;  // Beyond the levels, a fraction does no harm.
    for (double& sample : in) sample -= 1000;
    const RankRange wanted{window / 3, 3};
    Series rows(wanted.size * kCount);
    const auto counts = [&] {
      return order_by_counting(in.data(), kCount, window, wanted, rows.data(), scratch);
    };
    ASSERT_TRUE(counts()) << window;
    EXPECT_TRUE(same(rows, by_inserting(in, kCount, window, wanted)));
    in[5] = -1000.25;
    EXPECT_FALSE(counts());
    in[5] = -1000;
    std::fill_n(in.begin() + 1, window, -900);
    in[0] = -1000;
    if (window < kCount / 8) {
      EXPECT_FALSE(counts());
    }
  }
}

TEST_P(OrderKernels, RunningTotalsAndCountdownsWithOneStepBack) {
  constexpr Index kCount = 700;
  OrderScratch scratch;
  for (const double sign : {1.0, -1.0}) {
    for (const Index fault : {-1, 0, 350, 798}) {
      Series in = series_of(Shape::ties, kCount + 99);
      for (Index i = 1; i < std::ssize(in); ++i) in[i] = in[i - 1] + sign * std::abs(in[i]);
      if (fault >= 0) in[fault] = in[fault < 400 ? fault + 90 : fault - 90];
      Series rows(2 * kCount);
      order_statistics(in.data(), kCount, 100, {30, 2}, rows.data(), scratch);
      ASSERT_TRUE(same(rows, by_inserting(in, kCount, 100, {30, 2})));
    }
  }
}

TEST_P(OrderKernels, TheSieveSortsFewSamplesOfSteadyNoise) {
  const Series in = series_of(Shape::noise, 50'000);
  Series rows(40'000);
  OrderScratch scratch;
  EXPECT_LT(order_by_sieve(in.data(), 40'000, 10'001, {5000, 1}, rows.data(), scratch), 5000);
}

void check_rank_sort(Series values) {
  const Index count = std::ssize(values);
  Series sorted(count);
  std::vector<std::uint32_t> order(count);
  std::vector<std::uint32_t> ranks(rank_sort_work(count));
  rank_sort(values.data(), count, sorted.data(), order.data(), ranks.data());
  EXPECT_TRUE(std::is_sorted(sorted.begin(), sorted.end()));
  for (Index i = 0; i < count; ++i) {
    ASSERT_EQ(sorted[ranks[i]], values[i]);
    ASSERT_EQ(order[ranks[i]], i);
  }
  std::sort(values.begin(), values.end());
  EXPECT_TRUE(same(sorted, values));
}

TEST_P(OrderKernels, RankSortTakesMoreValuesThanItsDigitsLeaveRoomFor) {
  check_rank_sort(series_of(Shape::noise, (1 << 19) + 1));
}

TEST_P(OrderKernels, NetworksSortEveryPatternOfZerosAndOnes) {
  for (Index window = 1; window <= kLongestNetwork; ++window) {
    for (unsigned pattern = 0; pattern < 1U << window; ++pattern) {
      Series in(window + kSlack);
      for (Index k = 0; k < window; ++k) in[k] = (pattern >> k) & 1U;
      Series rows(window);
      order_by_network(in.data(), 1, window, {0, window}, rows.data());
      ASSERT_TRUE(same(rows, by_sorting(in, 1, window, {0, window})));
    }
  }
}

TEST_P(OrderKernels, RankSortSeparatesValuesOfEveryMagnitude) {
  Series values = series_of(Shape::noise, 5000);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] *= std::pow(10.0, i * 37 % 600 - 300.0);
  check_rank_sort(values);
}

}  // namespace
}  // namespace boxwin::detail::kernels
