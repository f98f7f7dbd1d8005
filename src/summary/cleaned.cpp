#include "summary/cleaned.hpp"

#include "filter/mean.hpp"
#include "filter/quantile.hpp"
#include "series/circle.hpp"

namespace boxwin::detail {

const double* Cleaned::read_scaled(Range range, Buffer<double>& scratch) const {
  const double* samples = raw_.read(range, scratch);
  if (const Circle circle{cleaning_.modulo}; circle.modulo > 0) {
    double* cosines = scratch.reserve(range.size());
    for (Index i = 0; i < range.size(); ++i)
      cosines[i] = circle.unit_vector(samples[i] - cleaning_.axis).x;
    samples = cosines;
  }
  if (!cleaning_.hides_infinities && cleaning_.scale == 1.0) return samples;
  kernels::rescale_finite(samples, range.size(), 0.0, cleaning_.scale,
                          scratch.reserve(range.size()));
  return scratch.data();
}

/// Near an end the mean would lag behind a trend, so there is no distance there.
const double* Cleaned::read_distances(Range range, Buffer<double>& scratch) const {
  const Index reach = cleaning_.line_reach;
  Buffer<double> around;
  const double* y =
      read_scaled({range.first - reach, range.last + reach + kernels::kSlack}, around);
  double* out = scratch.reserve(range.size());
  MeanFilter(Window::rectangle(2 * reach + 1, Align::center), 1).run(y, range.size(), out);
  for (Index i = 0, at = range.first; at < range.last; ++i, ++at)
    out[i] = reach <= at && at < size() - reach ? std::abs(y[i + reach] - out[i]) : kNaN;
  return out;
}

const double* Cleaned::read(Range range, Buffer<double>& scratch) const {
  if (cleaning_.line_reach > 0) return read_distances(range, scratch);
  if (std::isinf(cleaning_.spike_limit)) return read_scaled(range, scratch);
  constexpr Index kTile = 2048;
  const Index reach = cleaning_.spike_reach;
  QuantileFilter median({}, Window::rectangle(2 * reach + 1, Align::center), 1);
  Buffer<double> around;
  for (Index first = range.first; first < range.last; first += kTile) {
    const Index count = std::min(kTile, range.last - first);
    const double* y = read_scaled({first - reach, first + count + reach + kernels::kSlack}, around);
    double* out = scratch.reserve(range.size()) + (first - range.first);
    median.run(y, count, out);
    for (Index i = 0; i < count; ++i) {
      const double sample = y[i + reach];
      out[i] = std::abs(sample - out[i]) > cleaning_.spike_limit ? out[i] : sample;
    }
  }
  return scratch.data();
}

}  // namespace boxwin::detail
