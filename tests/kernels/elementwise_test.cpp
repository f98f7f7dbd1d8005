#include "kernels/kernels.hpp"
#include "support.hpp"

namespace boxwin::detail::kernels {
namespace {

using ElementwiseKernels = OnEveryTarget;
INSTANTIATE_TEST_SUITE_P(Targets, ElementwiseKernels, every_target());

TEST_P(ElementwiseKernels, SquaredErrorsSkipWhatIsMissingOnEitherSide) {
  for (long size = 0; size < 40; ++size) {
    const Series y = series_of(Shape::gaps, size, 1);
    const Series fitted = series_of(Shape::gaps, size, 2);
    double sum = 0;
    double count = 0;
    for (long i = 0; i < size; ++i) {
      if (std::isnan(y[i]) || std::isnan(fitted[i])) continue;
      sum += std::pow(y[i] - fitted[i], 2);
      ++count;
    }
    const Total total = squared_errors(y.data(), fitted.data(), size);
    EXPECT_NEAR(total.sum, sum, 1e-14 * sum);
    EXPECT_EQ(total.count, count);
  }
}

}  // namespace
}  // namespace boxwin::detail::kernels
