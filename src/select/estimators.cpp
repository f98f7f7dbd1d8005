#include "select/estimators.hpp"

namespace boxwin::detail {

double own_covariance(Estimator::Kind kind, Index length, const Noise& noise, Align align,
                      double presence) {
  using Kind = Estimator::Kind;
  const double held = 1 + static_cast<double>(length - 1) * presence;
  if (kind == Kind::plain) return noise.own_covariance(held, align);
  // The noise's correlations end so soon that to them a longer window is only a lower one.
  const Index size = std::min<Index>(std::lround(held), 512);
  const double lower = static_cast<double>(size) / std::round(held);
  const auto triangle = [size](Index from_peak) {
    return static_cast<double>(std::max<Index>(0, size - std::abs(from_peak))) / square(size);
  };
  if (kind == Kind::unlagged)
    return lower * noise.own_covariance([&](Index lag) {
      return (lag < size ? 2.0 / size : 0.0) - triangle(lag - size + 1);
    });
  return lower * noise.own_covariance([&](Index lag) {
    double fourfold = 0.0;
    for (Index step = lag - size; step < size; ++step)
      fourfold += triangle(step) * triangle(lag - step);
    return (lag == 0 ? 1 : 2) * (2 * triangle(lag) - fourfold);
  });
}

EstimatorBank::EstimatorBank(const Samples& samples, const Smoother& best, const Workers& workers)
    : samples_(samples),
      workers_(workers),
      ends_(Ends::of(samples, best.edges, best.length, !best.statistic.is_mean(),
                     {0, samples.size()})),
      fitted_(samples.size()) {}

const double* EstimatorBank::compute(const Estimator& estimator) {
  const Index size = samples_.size();
  const Smoother& box = estimator.box;
  double* fitted = fitted_.data();
  double* between = estimator.kind == Estimator::Kind::plain ? nullptr : between_.reserve(size);
  double* first = estimator.kind == Estimator::Kind::sharp ? between : fitted;
  if (box.extent) {
    box.apply(samples_, {0, size}, first, workers_);
  } else {
    apply(Continued(samples_, ends_), {0, size}, box.statistic, box.window, box.min_count, first,
          workers_);
  }
  const auto average = [&](const double* in, const auto& use) {
    const Array<double> array({in, static_cast<std::size_t>(size)}, base_of(box.edges));
    const auto take = [&](Range tile, const double* means) {
      for (Index n = tile.first; n < tile.last; ++n) use(n, means[n - tile.first]);
    };
    if (box.extent)
      return sweep_spans(array, {0, size}, box.times, *box.extent, {}, 1, workers_,
                         [&](const SpanTile& tile) { take(tile.positions, tile.values); });
    const Continued continued(array, ends_);
    Sweep(continued, {0, size}, box.window, [&] {
      return make_filter({}, box.window);
    }).visit(1, workers_, take);
  };
  if (estimator.kind == Estimator::Kind::unlagged) {
    average(fitted, [&](Index n, double mean) { between[n] = 2 * fitted[n] - mean; });
    return between;
  }
  if (estimator.kind == Estimator::Kind::sharp) {
    average(between,
            [&](Index n, double mean) { fitted[n] = std::isnan(between[n]) ? kNaN : mean; });
    average(fitted, [&](Index n, double mean) { between[n] = mean; });
    average(between, [&](Index n, double mean) { fitted[n] = 2 * fitted[n] - mean; });
  }
  return fitted;
}

}  // namespace boxwin::detail
