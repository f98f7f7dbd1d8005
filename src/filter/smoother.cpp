#include "filter/smoother.hpp"

namespace boxwin::detail {

template <typename T>
void Smoother::apply(const Samples& samples, Range positions, T* out,
                     const Workers& workers) const {
  if (extent) {
    sweep_spans(samples, positions, times, *extent, statistic, min_count, workers,
                [&](const SpanTile& tile) {
                  std::copy_n(tile.values, tile.positions.size(),
                              out + (tile.positions.first - positions.first));
                });
    return;
  }
  const Continued continued(samples,
                            Ends::of(samples, edges, length, !statistic.is_mean(), positions));
  Statistic typed = statistic;
  typed.is_of_floats = std::is_same_v<T, float>;
  detail::apply(continued, positions, typed, window, min_count, out, workers);
  if (edges != base_of(edges))
    keep_in_range(samples, window.before, window.after(), period(), positions, out);
}

template void Smoother::apply(const Samples&, Range, float*, const Workers&) const;
template void Smoother::apply(const Samples&, Range, double*, const Workers&) const;

}  // namespace boxwin::detail
