#include "filter/smoother.hpp"

#include "filter/finish.hpp"
#include "filter/repeats.hpp"
#include "filter/spans/slider.hpp"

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

/// At some positions near an end, which all have one window.
template <typename T>
void apply_at_end(const Smoother& smoother, const Samples& samples, Range positions, T* out) {
  if (positions.size() <= 0) return;
  const Range window = smoother.window.within(samples.size(), positions.first);
  const Range read{std::min(window.first, positions.first),
                   std::max(window.last, positions.last) + kernels::kSlack};
  Buffer<double> scratch;
  Companions::Scratch more;
  const std::unique_ptr<Slider> slider = make_slider(smoother.statistic, smoother.min_count);
  slider->start_at(positions.first, smoother.companions.read(read, more));
  // Only some statistics know where in its window a sample stands.
  const Statistic& statistic = smoother.statistic;
  const bool is_alike = statistic.spec().can(StatisticSpec::kEstimate) && statistic.degree == 0;
  std::vector<double> results(positions.size());
  slider->run(samples.read(read, scratch), read.first,
              std::vector(is_alike ? 1 : results.size(), window), results.data());
  for (Index i = 0; i < positions.size(); ++i) out[i] = static_cast<T>(results[is_alike ? 0 : i]);
}

template <typename T>
void apply_inward(Smoother smoother, const Samples& samples, Range positions, T* out,
                  const Workers& workers) {
  const Index first = std::clamp(smoother.window.before, positions.first, positions.last);
  const Index last = std::clamp(samples.size() - smoother.window.after(), first, positions.last);
  apply_at_end(smoother, samples, {positions.first, first}, out);
  apply_at_end(smoother, samples, {last, positions.last}, out + (last - positions.first));
  smoother.edges = Edges::shrink;
  if (first < last)
    smoother.apply(samples, {first, last}, out + (first - positions.first), workers);
}

/// Under `shrink`, what reaches past the far end finds nothing there.
Window cut_to(Index size, Window window) {
  if (!window.weights.empty() || size < 1) return window;
  const Index after = std::min(window.after(), size);
  window.before = std::min(window.before, size);
  window.length = window.before + 1 + after;
  return window;
}

}  // namespace

template <typename T>
void Smoother::apply(const Samples& samples, Range positions, T* out,
                     const Workers& workers) const {
  if (statistic.spec().can(StatisticSpec::kTwice))
    return apply_twice(*this, samples, positions, out, workers);
  if (edges == Edges::inward) return apply_inward(*this, samples, positions, out, workers);
  if (extent) {
    double* in_place = nullptr;
    if constexpr (std::is_same_v<T, double>) in_place = out;
    const auto copy = [&](const SpanTile& tile) {
      if (in_place == nullptr)
        std::copy_n(tile.values, tile.positions.size(),
                    out + (tile.positions.first - positions.first));
    };
    sweep_spans(samples, positions, times, *extent, statistic, min_count, workers, copy, in_place,
                companions);
    return;
  }
  if (const std::vector<double> few = by_repeats(*this, samples, positions); !few.empty()) {
    std::copy(few.begin(), few.end(), out);
    return;
  }
  const Continued continued(samples,
                            Ends::of(samples, edges, length, !statistic.is_mean(), positions));
  Statistic typed = statistic;
  typed.is_of_floats = std::is_same_v<T, float>;
  const bool is_cut =
      edges == Edges::shrink && window.length > 2 * samples.size() && statistic.ladder.longest == 0;
  detail::apply(continued, positions, typed, is_cut ? cut_to(samples.size(), window) : window,
                min_count, out, workers, companions);
  if (is_kept_in_range())
    keep_in_range(samples, window.before, window.after(), period(), positions, out);
}

template void Smoother::apply(const Samples&, Range, float*, const Workers&) const;
template void Smoother::apply(const Samples&, Range, double*, const Workers&) const;

}  // namespace boxwin::detail
