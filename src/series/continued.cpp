#include "series/continued.hpp"

#include <numeric>

namespace boxwin::detail {
namespace {

/// Fewer samples than this show no slope beyond chance.
constexpr Index kFewestForSlope = 7;

struct Placed {
  double place;
  double value;
};

/// The finite samples, less the first and on a scale where their squares are in range.
struct Points {
  Points(const Samples& samples, Range range) {
    Buffer<double> scratch;
    const double* y = samples.read(range, scratch);
    all.reserve(range.size());
    double largest = 0.0;
    for (Index i = 0; i < range.size(); ++i) {
      if (!std::isfinite(y[i])) continue;
      all.push_back({static_cast<double>(i), y[i]});
      largest = std::max(largest, std::abs(y[i]));
    }
    if (largest > 0) scale = std::ldexp(1.0, std::clamp(-std::ilogb(largest), -1000, 1000));
    for (auto point = all.rbegin(); point != all.rend(); ++point)
      point->value = point->value * scale - all[0].value * scale;
  }

  std::vector<Placed> all;
  double scale = 1.0;
};

/// Moves each point that lies far from a line by medians to that line's neighbourhood.
void tame_spikes(std::vector<Placed>& points) {
  constexpr double kFar = 4.0;
  const std::size_t lag = points.size() / 2;
  std::vector<double> values;
  for (std::size_t i = lag; i < points.size(); ++i)
    values.push_back((points[i].value - points[i - lag].value) /
                     (points[i].place - points[i - lag].place));
  const double slope = upper_median(values);
  const auto median_of = [&](const auto& value_of) {
    values.resize(points.size());
    std::transform(points.begin(), points.end(), values.begin(), value_of);
    return upper_median(values);
  };
  const double level = median_of([&](Placed p) { return p.value - slope * p.place; });
  const double far =
      kFar * median_of([&](Placed p) { return std::abs(p.value - level - slope * p.place); });
  for (Placed& point : points) {
    const double line = level + slope * point.place;
    point.value = std::clamp(point.value, line - far, line + far);
  }
}

/// The slope of least squares, shrunk by the share of it that chance could explain.
double clear_slope(const Samples& samples, Range range, bool robust) {
  auto [points, scale] = Points(samples, range);
  if (points.size() < 3) return 0.0;
  if (robust) tame_spikes(points);
  const auto count = static_cast<double>(points.size());
  Placed mean{};
  for (const Placed& point : points) mean = {mean.place + point.place, mean.value + point.value};
  double spread = 0.0;
  double moment = 0.0;
  for (Placed& point : points) {
    point = {point.place - mean.place / count, point.value - mean.value / count};
    spread += square(point.place);
    moment += point.place * point.value;
  }
  const double slope = moment / spread;
  double squares = 0.0;
  double products = 0.0;
  double previous = 0.0;
  for (const Placed& point : points) {
    const double residual = point.value - slope * point.place;
    squares += square(residual);
    products += residual * previous;
    previous = residual;
  }
  if (squares == 0) return slope / scale;
  // Correlated noise drifts more. A fit to few samples hides some of the correlation.
  const double correlation = std::clamp(products / squares + 3 / count, 0.0, 0.8);
  const double variance = squares / (count - 2) / spread * (1 + correlation) / (1 - correlation);
  return square(slope) > variance ? (slope - variance / slope) / scale : 0.0;
}

/// The mean rise from one period to the next, for each sample.
double drift(const Samples& samples, Range range, Index period, bool robust) {
  Buffer<double> scratch;
  const double* y = samples.read(range, scratch);
  std::vector<double> rises;
  for (Index i = period; i < range.size(); ++i) {
    if (const double rise = (y[i] - y[i - period]) / static_cast<double>(period);
        std::isfinite(rise))
      rises.push_back(rise);
  }
  if (2 * std::ssize(rises) < period || rises.empty()) return 0.0;
  return robust
             ? upper_median(rises)
             : std::accumulate(rises.begin(), rises.end(), 0.0) / static_cast<double>(rises.size());
}

}  // namespace

Index Ends::outer_samples(Edges edges, Index length) {
  if (edges == Edges::season) return 2 * length;
  return edges == Edges::trend ? std::max(length, kFewestForSlope) : 0;
}

Ends Ends::of(const Samples& samples, Edges edges, Index length, bool robust, Range positions) {
  const Index size = samples.size();
  const Index outer = std::min(size, outer_samples(edges, length));
  if (outer == 0 || length == 1) return {};
  Ends ends{.period = edges == Edges::season && length <= size ? length : 0};
  const auto slope = [&](Range range) {
    const double found = ends.period > 0 ? drift(samples, range, length, robust)
                                         : clear_slope(samples, range, robust);
    return std::abs(found) * static_cast<double>(length) < 1e307 ? found : 0.0;
  };
  if (positions.first < length) ends.first_slope = slope({0, outer});
  if (positions.last > size - length) ends.last_slope = slope({size - outer, size});
  return ends;
}

const double* Continued::read(Range range, Buffer<double>& scratch) const {
  const double* reflected = reflected_.read(range, scratch);
  const bool is_plain = ends_.period == 0 && ends_.first_slope == 0 && ends_.last_slope == 0;
  if (is_plain || (range.first >= 0 && range.last <= size())) return reflected;
  double* out = scratch.reserve(range.size());
  if (reflected != out) std::copy_n(reflected, range.size(), out);
  const Index period = ends_.period;
  const auto extend = [&](Range outside, Index period_start, double slope) {
    if (outside.size() <= 0) return;
    Buffer<double> copy;
    const double* season =
        period > 0 ? reflected_.read({period_start, period_start + period}, copy) : nullptr;
    for (Index at = outside.first; at < outside.last; ++at) {
      double& value = out[at - range.first];
      Index from = at < 0 ? -1 - at : 2 * size() - 1 - at;
      if (season != nullptr) {
        from = period_start + ((at - period_start) % period + period) % period;
      } else if (from < 0 || from >= size()) {
        from = sample_at(at, size(), Edges::reflect).value_or(at);
      }
      if (season != nullptr) value = season[from - period_start];
      value += slope * static_cast<double>(at - from);
    }
  };
  extend({range.first, std::min<Index>(0, range.last)}, 0, ends_.first_slope);
  extend({std::max(size(), range.first), range.last}, size() - period, ends_.last_slope);
  return out;
}

template <typename T>
void keep_in_range(const Samples& samples, Index before, Index after, Index period, Range positions,
                   T* out) {
  const Index size = samples.size();
  // From each end inward, each window covers all that the one before it did.
  const auto from_end = [&](Index end, Index step, Index outward, Index inward) {
    const Index count = std::min(outward, step > 0 ? positions.last : size - positions.first);
    if (count <= (step > 0 ? positions.first : size - positions.last)) return;
    const Index covered = std::min(size, count + inward);
    Buffer<double> scratch;
    const double* y =
        samples.read(step > 0 ? Range{0, covered} : Range{size - covered, size}, scratch) +
        (step > 0 ? 0 : covered - 1);
    double least = kInfinity;
    double greatest = -kInfinity;
    for (Index i = 0, seen = 0; i < count; ++i) {
      for (; seen < std::min(covered, i + inward + 1); ++seen) {
        least = std::min(least, y[step * seen]);
        greatest = std::max(greatest, y[step * seen]);
      }
      const Index at = end + step * i;
      if (at < positions.first || at >= positions.last || least > greatest) continue;
      out[at - positions.first] =
          std::clamp(out[at - positions.first], static_cast<T>(least), static_cast<T>(greatest));
    }
  };
  from_end(0, 1, before, std::max(after, period));
  from_end(size - 1, -1, after, std::max(before, period));
}

template void keep_in_range(const Samples&, Index, Index, Index, Range, float*);
template void keep_in_range(const Samples&, Index, Index, Index, Range, double*);

}  // namespace boxwin::detail
