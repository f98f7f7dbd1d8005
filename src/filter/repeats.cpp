#include "filter/repeats.hpp"

#include "kernels/sums/moments.hpp"

namespace boxwin::detail {
namespace {

struct Repeated {
  double value;
  Index times;
};

/// How often each sample lies in a window.
std::vector<Index> repeats_in(Range window, Index size, Edges edges) {
  std::vector<Index> times(size);
  if (edges == Edges::nearest) {
    for (Index i = 0; i < size; ++i) {
      const Index last = i + 1 < size ? std::min(i + 1, window.last) : window.last;
      times[i] = std::max<Index>(0, last - (i > 0 ? std::max(i, window.first) : window.first));
    }
    return times;
  }
  const Index period = edges == Edges::mirror ? std::max<Index>(1, 2 * size - 2) : 2 * size;
  for (Index k = 0; k < period; ++k)
    times[sample_at(window.first + k, size, edges).value_or(0)] +=
        divide_up(window.size() - k, period);
  return times;
}

double of_rank(std::span<const Repeated> ascending, Index rank) {
  while ((rank -= ascending.front().times) >= 0) ascending = ascending.subspan(1);
  return ascending.front().value;
}

double statistic_of(const Statistic& statistic, std::span<const Repeated> ascending, Index count) {
  const auto sum_of = [&](const auto& term) {
    double sum = 0.0;
    for (const auto [value, times] : ascending) sum += static_cast<double>(times) * term(value);
    return sum;
  };
  const auto all = static_cast<double>(count);
  const double least = ascending.front().value;
  const double greatest = ascending.back().value;
  switch (statistic.kind) {
    case Stat::min:
      return least;
    case Stat::max:
      return greatest;
    case Stat::sum:
      return sum_of(std::identity());
    case Stat::mean:
      return std::clamp(sum_of(std::identity()) / all, least, greatest);
    case Stat::var:
    case Stat::std: {
      const double above = sum_of([&](double y) { return y - least; }) / all;
      const double squares = sum_of([&](double y) { return square(y - least - above); });
      const double variance =
          count > statistic.ddof ? squares / static_cast<double>(count - statistic.ddof) : kNaN;
      return statistic.kind == Stat::var ? variance : std::sqrt(variance);
    }
    default: {
      const kernels::QuantileRanks ranks = statistic.quantile().ranks_among(count);
      return ranks.between(of_rank(ascending, ranks.lower), of_rank(ascending, ranks.upper));
    }
  }
}

bool is_suited(const Smoother& smoother, Index size) {
  using Boxes = StatisticSpec::Boxes;
  const Statistic& statistic = smoother.statistic;
  const Window& window = smoother.window;
  if (size < 1 || window.length / size < std::max<Index>(32, 4 * size)) return false;
  const Boxes kind = statistic.spec().boxes;
  const bool is_known = statistic.is_order() || kind == Boxes::extremes || kind == Boxes::moments ||
                        (kind == Boxes::sums && statistic.kind != Stat::count);
  return is_known && smoother.edges < Edges::shrink && window.weights.empty() &&
         !window.skips_own_sample && !statistic.is_of_moments() && statistic.modulo == 0 &&
         statistic.ladder.longest == 0;
}

}  // namespace

std::vector<double> by_repeats(const Smoother& smoother, const Samples& samples, Range positions) {
  const Index size = samples.size();
  if (!is_suited(smoother, size)) return {};
  Buffer<double> scratch;
  const double* y = samples.read({0, size}, scratch);
  std::vector<Index> order;
  for (Index i = 0; i < size; ++i) {
    if (std::isnan(y[i])) continue;
    if (!kernels::is_ordinary(y[i])) return {};
    order.push_back(i);
  }
  std::sort(order.begin(), order.end(), [&](Index a, Index b) { return y[a] < y[b]; });

  const Index length = smoother.window.length;
  Index first = positions.first - smoother.window.before;
  std::vector<Index> times = repeats_in({first, first + length}, size, smoother.edges);
  std::vector<double> results(positions.size());
  std::vector<Repeated> held;
  for (double& result : results) {
    held.clear();
    Index count = 0;
    for (const Index i : order) {
      if (times[i] > 0) held.push_back({y[i], times[i]});
      count += times[i];
    }
    result = count >= std::max<Index>(1, smoother.min_count)
                 ? statistic_of(smoother.statistic, held, count)
                 : kNaN;
    ++times[sample_at(first + length, size, smoother.edges).value_or(0)];
    --times[sample_at(first++, size, smoother.edges).value_or(0)];
  }
  return results;
}

}  // namespace boxwin::detail
