// Inputs and checks that the C++ tests share.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "boxwin/boxwin.hpp"
#include "kernels/targets.hpp"
#include "reference/reference.hpp"

namespace boxwin {

using namespace detail;
using reference::Series;

inline constexpr std::array kAllEdges = {Edges::reflect, Edges::mirror, Edges::nearest, Edges::wrap,
                                         Edges::shrink};
inline constexpr std::array kBothAligns = {Align::center, Align::trailing};

/// The mean, the median, a quantile and Huber's loss.
std::vector<Options> every_statistic();

enum class Shape { noise, ties, ramp, two_levels, near_ties, gaps, long_gaps, extremes, plateaus };
inline constexpr std::array kAllShapes = {Shape::noise,      Shape::ties,      Shape::ramp,
                                          Shape::two_levels, Shape::near_ties, Shape::gaps,
                                          Shape::long_gaps,  Shape::extremes,  Shape::plateaus};

Series series_of(Shape shape, long size, unsigned seed = 1);

/// Three periods of a sine, under normal noise of this deviation.
Series noisy_sine(long size, double deviation, unsigned seed = 1);

/// Uneven, with zeros and ties among them.
Series some_weights(long count, unsigned seed = 1);

std::string describe(const Options& options);

/// Whether `smooth` is as close to the reference as it promises to be.
testing::AssertionResult smooths_right(const Series& y, const Options& options);

/// Equal in value; NaN equals NaN.
testing::AssertionResult same(const Series& got, const Series& want);

/// Runs a test once for each instruction set of the machine.
class OnEveryTarget : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override { kernels::use_target(GetParam()); }
  void TearDown() override { kernels::use_target(kernels::targets().front()); }
};

inline auto every_target() { return testing::ValuesIn(kernels::targets()); }

}  // namespace boxwin
