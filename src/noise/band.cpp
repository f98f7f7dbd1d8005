#include "noise/band.hpp"

#include <fmt/format.h>

#include <numbers>
#include <numeric>

#include "noise/posterior.hpp"
#include "series/circle.hpp"

namespace boxwin::detail {
namespace {

/// The z that a normal variable stays within with this probability.
double normal_reach(double probability) {
  double low = 0.0;
  double high = 9.0;
  while (high - low > 1e-9) {
    const double z = (low + high) / 2;
    (std::erfc(z / std::numbers::sqrt2) > 1 - probability ? low : high) = z;
  }
  return high;
}

/// `Noise::variance_of_mean`, at a cost that suits every sample.
class MeanVariances {
 public:
  explicit MeanVariances(const Noise& noise) : last_(std::ssize(noise.correlations) + 1) {
    for (Index length = 0; length <= last_ + 1; ++length)
      table_.push_back(noise.variance_of_mean(std::max<Index>(1, length)));
    sum_ = table_[last_] * square(last_);
    growth_ = table_[last_ + 1] * square(last_ + 1) - sum_;
  }

  /// Beyond the last correlation, the variance of a sum grows in a straight line.
  [[nodiscard]] double of(double length) const {
    return length < last_ ? table_[std::lround(length)]
                          : (sum_ + growth_ * (length - last_)) / square(length);
  }

 private:
  Index last_;
  std::vector<double> table_;
  double sum_;
  double growth_;
};

/// 1 for each sample that is present, and 0 for the others.
class Presence final : public Samples {
 public:
  explicit Presence(const Samples& samples) : Samples(samples.size()), samples_(samples) {}

  const double* read(Range range, Buffer<double>& scratch) const override {
    const double* y = samples_.read(range, scratch);
    double* out = scratch.reserve(range.size());
    for (Index i = 0; i < range.size(); ++i) out[i] = std::isnan(y[i]) ? 0.0 : 1.0;
    return out;
  }

 private:
  const Samples& samples_;
};

/// Without the roughness.
BandTotals extremes_at(const Samples& samples, Range positions) {
  constexpr Index kTile = 4096;
  Buffer<double> scratch;
  BandTotals totals;
  for (Index first = positions.first; first < positions.last; first += kTile) {
    const Index count = std::min(kTile, positions.last - first);
    const double* y = samples.read({first, first + count}, scratch);
    const auto [least, greatest] = kernels::extremes_of(y, count);
    const auto counted = [&](double value, bool matters) {
      return Extreme{value, matters ? std::count(y, y + count, value) : 0};
    };
    const Index present = kernels::count_at_least(y, count, 0.0);
    totals += {counted(least, least <= totals.least.value),
               counted(greatest, greatest >= totals.greatest.value), present, count - present};
  }
  return totals;
}

Align align_of_levels(Align align) {
  return align == Align::trailing ? Align::trailing : Align::center;
}

/// Writes how many samples of equal weight each result is worth.
void count_samples(const BandRequest& request, const Smoother& mean, bool has_gaps, double* counts,
                   const Workers& workers) {
  const Index size = request.samples.size();
  const Presence presence(request.samples);
  if (mean.extent) {
    sweep_spans(presence, {0, size}, mean.times, *mean.extent, {}, 1, workers,
                [&](const SpanTile& tile) {
                  for (Index i = 0; i < tile.positions.size(); ++i)
                    counts[tile.positions.first + i] =
                        tile.values[i] * static_cast<double>(tile.windows[i].size());
                });
    return;
  }
  const std::vector<double> weights = mean.window.all_weights();
  const double full = square(std::accumulate(weights.begin(), weights.end(), 0.0)) /
                      std::inner_product(weights.begin(), weights.end(), weights.begin(), 0.0);
  if (has_gaps) {
    apply(presence, {0, size}, {}, mean.window, 1, counts, workers);
    for (Index n = 0; n < size; ++n) counts[n] *= full;
  } else {
    std::fill_n(counts, size, full);
  }
  // Copies beyond an end are no news, and a slope that is continued there errs too.
  if (mean.edges == Edges::wrap || mean.edges == Edges::inward ||
      (mean.edges == Edges::shrink && has_gaps))
    return;
  const auto discount = [&](Index n, Index outside) {
    const double inside =
        1 - static_cast<double>(outside) / static_cast<double>(mean.window.length);
    counts[n] *= mean.edges == Edges::trend ? square(inside) : inside;
  };
  for (Index n = 0; n < std::min(size, mean.window.before); ++n)
    discount(n, mean.window.before - n);
  for (Index n = 0; n < std::min(size, mean.window.after()); ++n)
    discount(size - 1 - n, mean.window.after() - n);
}

}  // namespace

void BandTotals::operator+=(const BandTotals& more) {
  const auto join = [](Extreme& own, Extreme other, bool is_beyond) {
    if (other.value == own.value) own.count += other.count;
    if (is_beyond) own = other;
  };
  join(least, more.least, more.least.value < least.value);
  join(greatest, more.greatest, more.greatest.value > greatest.value);
  present += more.present;
  missing += more.missing;
  roughness += more.roughness;
}

BandTotals band_totals(const Samples& samples, Range positions, Index length, Align align,
                       const Noise& noise, const Workers& workers) {
  BandTotals totals = extremes_at(samples, positions);
  totals.roughness = LocalVariance::roughness(Cleaned(samples, noise.cleaning), positions, length,
                                              align_of_levels(align), workers);
  return totals;
}

std::optional<Note> note_on_band(Index usable, const Noise& noise) {
  constexpr Index kFew = 50;
  if (usable < kFewestForBand)
    return remark("band", "There is no band: fewer than 3 samples say nothing of the noise.");
  if (usable >= kFew || noise.variance == 0) return std::nullopt;
  return remark("band", "The band rests on only {} samples, and may be too narrow.", usable);
}

void find_band(const BandRequest& request, const double* line, double* lower, double* upper,
               const Workers& workers) {
  // A slope of L samples is blurred by L^2 / 40, and a mean by L^2 / 24.
  const double blur_weight = request.smoother.statistic.derivative > 0 ? 2 * square(0.6) : 2.0;
  const Index size = request.samples.size();
  const auto in_parts = [&](const auto& work) {
    workers.run_parts(size, 1 << 16, [&](Range part) {
      for (Index n = part.first; n < part.last; ++n) work(n);
    });
  };
  const double scale = request.cleaning.scale;
  Smoother mean = request.smoother;
  const Statistic& statistic = request.smoother.statistic;
  // A derivative is blurred as a polynomial of so many fewer degrees would blur it.
  mean.statistic = {.degree = (statistic.degree - statistic.derivative) / 2 * 2};
  mean.companions.weights = {};
  if (mean.statistic.degree == 0) mean.companions.times = {};
  mean.min_count = 1;
  const Edges base = base_of(mean.edges);
  const Array<double> of_line({line, static_cast<std::size_t>(size)}, base);
  mean.apply(Cleaned(of_line, request.cleaning), {0, size}, lower, workers);
  in_parts(
      [&](Index n) { lower[n] = std::isinf(line[n]) ? kNaN : square(lower[n] - line[n] * scale); });
  Smoother plain = mean;
  plain.edges = base;
  plain.statistic = {};
  plain.apply(Array<double>({lower, static_cast<std::size_t>(size)}, base), {0, size}, upper,
              workers);

  const BandTotals totals =
      request.totals ? *request.totals : extremes_at(request.samples, {0, size});
  // The band does not pass a floor or a ceiling on which many samples lie, as rain does on 0.
  const Index many =
      statistic.derivative > 0 ? totals.present : std::max<Index>(2, totals.present / 20);
  const double floor = totals.least.count > many ? totals.least.value : -kInfinity;
  const double ceiling = totals.greatest.count > many ? totals.greatest.value : kInfinity;
  Smoother of_variance = request.smoother;
  of_variance.statistic.gives = Statistic::Gives::variance;
  statistic.is_of_moments() ? of_variance.apply(request.samples, {0, size}, lower, workers)
                            : count_samples(request, mean, totals.missing > 0, lower, workers);
  const double white =
      request.noise.variance_seen_by(mean.length, statistic.degree, statistic.derivative);
  const LocalVariance levels(Cleaned(request.samples, request.noise.cleaning), mean.length,
                             align_of_levels(request.align), workers,
                             request.totals ? std::optional(totals.roughness) : std::nullopt);
  const MeanVariances variances(
      request.smoother.statistic.is_mean() ? request.noise : request.noise.seen_by_median());
  const double z = normal_reach(request.level) / scale;
  in_parts([&](Index n) {
    const double blur = std::isnan(upper[n]) ? 0.0 : upper[n];
    const double left =
        statistic.is_of_moments() ? white * lower[n] : variances.of(std::fmax(lower[n], 1.0));
    // Sample weights tell the noise's level themselves.
    const double half =
        z * std::sqrt((statistic.is_weighted ? 1.0 : levels.at(n)) * left + blur_weight * blur);
    lower[n] = std::max(line[n] - half, std::min(floor, line[n]));
    upper[n] = std::min(line[n] + half, std::max(ceiling, line[n]));
  });
}

// The line is unrolled from its circle. Each sample is put beside it, as far off as it pulls the
// mean: by the sine of its distance, over the mean cosine of all.
void find_band_of_angles(const BandRequest& request, const double* line, double* lower,
                         double* upper, const Workers& workers) {
  constexpr double kLeastCosine = 0.01;
  const Circle circle{request.smoother.statistic.modulo};
  const Index size = request.samples.size();
  Buffer<double> scratch;
  const double* angles = request.samples.read({0, size}, scratch);
  std::vector<double> unrolled(size, kNaN);
  std::vector<double> beside(size, kNaN);
  Total cosines;
  double latest = 0.0;
  for (Index n = 0; n < size; ++n) {
    if (std::isnan(line[n])) continue;
    unrolled[n] = latest += circle.reduce(line[n] - latest, true);
    if (!std::isfinite(angles[n])) continue;
    const Circle::Vector offset = circle.unit_vector(angles[n] - line[n]);
    cosines += {offset.x, 1.0};
    beside[n] = offset.y * circle.radius();
  }
  for (Index n = 0; n < size; ++n)
    beside[n] = unrolled[n] + beside[n] / std::max(kLeastCosine, cosines.mean());

  const Edges edges = request.smoother.edges == Edges::shrink ? Edges::shrink : Edges::reflect;
  const Array<double> samples(beside, edges);
  const Noise noise =
      cosines.count < 3 ? Noise{} : noise_of(Source::in_memory(samples, edges, workers), {}, false);
  Smoother straight = request.smoother;
  straight.edges = edges;
  find_band({samples, {}, straight, request.align, noise, request.level}, unrolled.data(), lower,
            upper, workers);
  for (Index n = 0; n < size; ++n) {
    lower[n] = line[n] - std::min(unrolled[n] - lower[n], circle.modulo / 2);
    upper[n] = line[n] + std::min(upper[n] - unrolled[n], circle.modulo / 2);
  }
}

}  // namespace boxwin::detail
