#include "filter/smoother.hpp"

#include "filter/finish.hpp"

namespace boxwin::detail {
namespace {

template <typename T>
void apply_twice(Smoother pass, const Samples& samples, Range positions, T* out,
                 const Workers& workers) {
  const Statistic statistic = pass.statistic;
  const Index size = samples.size();
  const Index reach = std::max(pass.window.before, pass.window.after());
  Range held{positions.first - reach, positions.last + reach};
  if (pass.edges != Edges::wrap) held = {std::max<Index>(0, held.first), std::min(size, held.last)};
  if (held.size() >= size) held = {0, size};
  const Buffer<T> between(held.size());
  pass.statistic.kind = statistic.passes().first;
  pass.apply(samples, held, between.data(), workers);
  pass.statistic.kind = statistic.passes().second;
  pass.window.before = pass.window.after();
  pass.apply(Array<T>({between.data(), static_cast<std::size_t>(held.size())}, pass.edges,
                      held.first, size),
             positions, out, workers);
  if (pass.edges == Edges::shrink) return;
  Buffer<double> scratch;
  std::copy_n(samples.read(positions, scratch), positions.size(), between.data());
  Finish{.side = statistic.side()}.apply(between.data(), positions.size(), out);
}

}  // namespace

template <typename T>
void Smoother::apply(const Samples& samples, Range positions, T* out,
                     const Workers& workers) const {
  if (statistic.spec().can(StatisticSpec::kTwice))
    return apply_twice(*this, samples, positions, out, workers);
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
