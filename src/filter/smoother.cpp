#include "filter/smoother.hpp"

namespace boxwin::detail {

template <typename T>
void Smoother::apply(const Samples& samples, Range positions, T* out,
                     const Workers& workers) const {
  if (extent) {
    double* in_place = nullptr;
    if constexpr (std::is_same_v<T, double>) in_place = out;
    const auto copy = [&](const SpanTile& tile) {
      if (in_place == nullptr)
        std::copy_n(tile.values, tile.positions.size(),
                    out + (tile.positions.first - positions.first));
    };
    sweep_spans(samples, positions, times, *extent, statistic, min_count, workers, copy, in_place);
    return;
  }
  const Continued continued(samples,
                            Ends::of(samples, edges, length, !statistic.is_mean(), positions));
  Statistic typed = statistic;
  typed.is_of_floats = std::is_same_v<T, float>;
  detail::apply(continued, positions, typed, window, min_count, out, workers);
  if (is_kept_in_range())
    keep_in_range(samples, window.before, window.after(), period(), positions, out);
}

template void Smoother::apply(const Samples&, Range, float*, const Workers&) const;
template void Smoother::apply(const Samples&, Range, double*, const Workers&) const;

}  // namespace boxwin::detail
