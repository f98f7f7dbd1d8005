#include "filter/minimise.hpp"

#include <numbers>

#include "base/numbers.hpp"

namespace boxwin::detail {
namespace {

using Cost = std::function<double(double)>;

struct Trial {
  double x;
  double cost;
};

/// Costs this close are equal: their difference may be all rounding.
double rounding_of(double cost) { return 1e-14 * std::abs(cost); }

std::vector<Trial> survey(const Cost& cost, std::span<const double> samples) {
  constexpr Index kMostRanks = 128;
  constexpr Index kGridSteps = 17;
  const Index last = std::ssize(samples) - 1;
  const Index ranks = std::min(last, kMostRanks);
  std::vector<double> places;
  for (Index i = 0; i <= ranks; ++i) places.push_back(samples[i * last / ranks]);
  for (Index i = 1; i < kGridSteps; ++i) {
    places.push_back(
        std::lerp(samples.front(), samples.back(), static_cast<double>(i) / kGridSteps));
  }
  std::sort(places.begin(), places.end());
  places.erase(std::unique(places.begin(), places.end()), places.end());
  std::vector<Trial> points;
  points.reserve(places.size());
  for (const double x : places) points.push_back({x, cost(x)});
  return points;
}

/// Golden-section search, from a point that costs no more than `low` and `high` do.
Trial descend(const Cost& cost, double low, Trial best, double high, double precision = 1e-10) {
  // Enough to narrow a bracket that ends at an outlier of 1e30; the usual exit comes far sooner.
  constexpr int kMostSteps = 240;
  constexpr double kShorterSection = 2 - std::numbers::phi;
  const double start_width =
      std::min(best.x > low ? best.x - low : kInfinity, high > best.x ? high - best.x : kInfinity);
  for (int step = 0; step < kMostSteps && high - low > precision * start_width; ++step) {
    const bool upwards = high - best.x > best.x - low;
    const double x = std::lerp(best.x, upwards ? high : low, kShorterSection);
    if (x == best.x) break;
    const Trial trial{x, cost(x)};
    if (trial.cost < best.cost - rounding_of(best.cost)) {
      (upwards ? low : high) = best.x;
      best = trial;
    } else {
      (upwards ? high : low) = x;
    }
  }
  return best;
}

/// How far the cost stays level from `best`, in the direction of the points from `next` to `end`.
template <typename Iterator>
double end_of_level(const Cost& cost, const Trial& best, Iterator next, const Iterator& end) {
  constexpr int kHalvings = 44;
  const double level = best.cost + rounding_of(best.cost);
  double inside = best.x;
  for (; next != end && next->cost <= level; ++next) inside = next->x;
  if (next == end) return inside;
  double outside = next->x;
  const double probe = std::lerp(inside, outside, 1e-11);
  if (cost(probe) > level) return inside;
  for (int i = 0; i < kHalvings; ++i) {
    const double middle = midpoint(inside, outside);
    (cost(middle) <= level ? inside : outside) = middle;
  }
  return inside;
}

}  // namespace

double golden_section(const Cost& cost, double low, double start, double high, double precision) {
  return descend(cost, low, {start, cost(start)}, high, precision).x;
}

double minimise(const Cost& cost, std::span<const double> samples) {
  constexpr Index kValleys = 3;
  if (samples.front() == samples.back()) return samples.front();
  const std::vector<Trial> points = survey(cost, samples);
  const auto point = [&](Index i) {
    return points[std::clamp<Index>(i, 0, std::ssize(points) - 1)];
  };

  std::vector<Index> valleys;
  for (Index i = 0; i < std::ssize(points); ++i) {
    const bool falls_to_it = i == 0 || point(i).cost < point(i - 1).cost;
    if (falls_to_it && point(i).cost <= point(i + 1).cost) valleys.push_back(i);
  }
  std::stable_sort(valleys.begin(), valleys.end(),
                   [&](Index a, Index b) { return point(a).cost < point(b).cost; });
  if (std::ssize(valleys) > kValleys) valleys.erase(valleys.begin() + kValleys, valleys.end());

  Trial best = points.front();
  for (const Index i : valleys) {
    const Trial found = descend(cost, point(i - 1).x, point(i), point(i + 1).x);
    if (found.cost < best.cost) best = found;
  }
  if (std::isinf(best.cost)) return best.x;

  const auto above = std::partition_point(points.begin(), points.end(),
                                          [&](const Trial& p) { return p.x <= best.x; });
  const double middle =
      midpoint(end_of_level(cost, best, std::make_reverse_iterator(above), points.rend()),
               end_of_level(cost, best, above, points.end()));
  // A hill may lie between two points of equal cost.
  return cost(middle) <= best.cost + rounding_of(best.cost) ? middle : best.x;
}

}  // namespace boxwin::detail
