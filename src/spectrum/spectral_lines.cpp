#include "spectrum/spectral_lines.hpp"

#include <numbers>
#include <numeric>
#include <tuple>

#include "base/buffer.hpp"
#include "base/fft.hpp"
#include "spectrum/periodogram.hpp"

namespace boxwin::detail {
namespace {

/// Subtracts the AR(1) prediction from each sample, which flattens a falling spectrum.
void prewhiten(std::vector<double>& series) {
  const double energy = std::inner_product(series.begin(), series.end(), series.begin(), 0.0);
  const double shared = std::inner_product(series.begin() + 1, series.end(), series.begin(), 0.0);
  const double phi = std::max(0.0, shared / energy);
  for (Index i = std::ssize(series) - 1; i > 0; --i) series[i] -= phi * series[i - 1];
  series[0] *= std::sqrt(1 - square(phi));
}

std::vector<double> power_spectrum(std::vector<double> series, Index size) {
  constexpr double kTaperShare = 0.1;
  prewhiten(series);
  taper(series, kTaperShare);
  const Buffer<double> padded(size);
  std::fill(std::copy(series.begin(), series.end(), padded.data()), padded.data() + size, 0.0);
  const Buffer<Complex> spectrum(size / 2 + 1);
  RealFft(size).forward(padded.data(), spectrum.data());
  std::vector<double> power(size / 2 + 2);
  for (Index k = 0; k <= size / 2; ++k) power[k] = squared_magnitude(spectrum.data()[k]);
  power.back() = power[size / 2 - 1];  // The spectrum mirrors, so a period of 2 is a peak too.
  return power;
}

/// The level of the spectrum around a frequency, and the detection threshold in units of that.
struct Surroundings {
  Surroundings(const std::vector<double>& power, Index at, double bins_per_cycle, double samples) {
    constexpr double kFalseAlarms = 0.003;
    const double cycles = static_cast<double>(at) / bins_per_cycle;
    const double reach = std::clamp(cycles / 2, 12.0, 400.0) * bins_per_cycle;
    const Index first = std::max<Index>(std::lround(bins_per_cycle), at - std::lround(reach));
    const Index last = std::min<Index>(std::ssize(power), at + std::lround(reach));
    std::vector<double> around(power.begin() + first, power.begin() + last);
    level = upper_median(around) / std::numbers::ln2;
    // At the low end most of the surroundings lie above. If the spectrum is still falling there, as
    // a random walk's does under noise, they understate the level: undo a fall of that steepness.
    const Index beyond = std::min(4 * last, std::ssize(power));
    if (at - first < last - at - 1 && beyond > last &&
        upper_median(around) > 1.5 * upper_median({power.begin() + last, power.begin() + beyond})) {
      for (Index k = first; k < last; ++k)
        around[k - first] *= square(static_cast<double>(k) / static_cast<double>(at));
      level = std::max(level, upper_median(around) / std::numbers::ln2);
    }
    // A peak over a level known from m values exceeds t with probability (1 + t / m)^-m; a median
    // is as good as half its values. Each octave gets an equal share of the false alarms.
    known_from = 0.5 * static_cast<double>(last - first) / bins_per_cycle;
    const double chance = kFalseAlarms / (cycles * std::log(samples));
    threshold = known_from * (std::pow(chance, -1 / known_from) - 1);
  }

  double level;
  double threshold;
  /// How many independent values the level is as good as.
  double known_from;
};

/// The harmonics of one period, each as its power over the level around it.
struct Evidence {
  void add(double height) { *this = {sum + height, count + 1}; }

  /// Minus the logarithm of the chance that noise gives as much, by Chernoff's bound.
  [[nodiscard]] double surprise() const {
    return sum <= count ? 0.0 : sum - count - count * std::log(sum / count);
  }

  double sum = 0.0;
  double count = 0.0;
};

/// The level around each of a spectrum's bins. It errs high, so that no noise passes for a season.
std::vector<double> levels_of(const std::vector<double>& power, double bins_per_cycle,
                              double samples) {
  // Without noise, what a strong line leaks would stand out too.
  const double floor = 1e-3 * *std::max_element(power.begin(), power.end());
  std::vector<double> levels(power.size(), kInfinity);
  for (Index first = std::lround(2.5 * bins_per_cycle); first < std::ssize(power);) {
    const Index last = std::min(std::ssize(power), first + std::max<Index>(1, first / 8));
    const Surroundings around(power, (first + last - 1) / 2, bins_per_cycle, samples);
    std::fill(levels.begin() + first, levels.begin() + last,
              std::max(floor, around.level * (1 + 1.5 / std::sqrt(around.known_from))));
    first = last;
  }
  return levels;
}

}  // namespace

Season strongest_season(std::vector<double> series, Index shortest, Index longest) {
  constexpr double kFalseAlarms = 0.01;
  constexpr Index kFewestCycles = 4;
  const auto samples = static_cast<double>(series.size());
  longest = std::min(longest, std::ssize(series) / kFewestCycles);
  const Index size = power_of_two_from(4 * std::ssize(series));
  const std::vector<double> power = power_spectrum(std::move(series), size);
  const std::vector<double> levels = levels_of(power, static_cast<double>(size) / samples, samples);
  const auto bin = [size](Index harmonic, Index period) {
    return (2 * harmonic * size + period) / (2 * period);
  };
  // The harmonic at the highest frequency is real, and so twice as often extreme.
  const auto height = [&](Index harmonic, Index period) {
    return power[bin(harmonic, period)] / levels[bin(harmonic, period)] /
           (2 * harmonic == period ? 2 : 1);
  };
  Season best;
  double most = 0.0;
  for (Index period = std::max<Index>(2, shortest); period <= longest; ++period) {
    Evidence all;
    for (Index harmonic = 1; 2 * harmonic <= period; ++harmonic) all.add(height(harmonic, period));
    // Short periods are few and common, so each gets a greater share of the false alarms.
    const double margin = all.surprise() - std::log(square(period) / kFalseAlarms);
    if (margin > most) std::tie(most, best.period) = std::pair(margin, period);
  }
  const Index period = best.period;
  for (Index harmonic = 2; 2 * harmonic <= period; ++harmonic) {
    if (height(harmonic, period) > height(best.strongest, period)) best.strongest = harmonic;
  }
  Evidence others;
  double excess = 0.0;
  for (Index harmonic = 1; 2 * harmonic <= period; ++harmonic) {
    excess += height(harmonic, period) - 1;
    if (best.strongest == 1 ? harmonic > 1 : harmonic % best.strongest != 0)
      others.add(height(harmonic, period));
  }
  best.is_more_than_a_line =
      others.surprise() > std::log(static_cast<double>(best.strongest) / kFalseAlarms);
  best.other_share = (others.sum - others.count) / excess;
  return best;
}

std::vector<SpectralLine> spectral_lines(std::vector<double> series) {
  constexpr double kFewestCycles = 2.5;
  constexpr Index kMostLines = 40;
  const auto samples = static_cast<double>(series.size());
  const Index size = power_of_two_from(2 * std::ssize(series));
  const std::vector<double> power = power_spectrum(std::move(series), size);
  const double bins_per_cycle = static_cast<double>(size) / samples;

  std::vector<SpectralLine> lines;
  for (Index first = std::lround(kFewestCycles * bins_per_cycle); first <= size / 2;) {
    const Index last = std::min(size / 2 + 1, first + std::clamp<Index>(first / 16, 1, 256));
    const Surroundings around(power, (first + last) / 2, bins_per_cycle, samples);
    for (Index k = first; k < last; ++k) {
      const bool peaks = power[k] > power[k - 1] && power[k] >= power[k + 1];
      if (!peaks || 3 * power[k] <= around.threshold * around.level) continue;
      const double below = std::sqrt(power[k - 1]);
      const double above = std::sqrt(power[k + 1]);
      const double apex = (below - above) / (2 * (below + above - 2 * std::sqrt(power[k])));
      lines.push_back({(static_cast<double>(k) + apex) / bins_per_cycle,
                       power[k] / std::max(around.level, 1e-12 * power[k]),
                       power[k] <= around.threshold * around.level});
    }
    first = last;
  }
  std::sort(lines.begin(), lines.end(),
            [](SpectralLine a, SpectralLine b) { return a.prominence > b.prominence; });
  // The taper gives a strong line side lobes, which are no lines of their own.
  std::vector<SpectralLine> kept;
  for (const SpectralLine& line : lines) {
    const auto shadows = [&](const SpectralLine& strong) {
      return line.prominence * square(line.cycles - strong.cycles) < 0.3 * strong.prominence &&
             std::abs(line.cycles - strong.cycles) < std::min(8.0, strong.cycles / 2);
    };
    if (std::ssize(kept) < kMostLines && std::none_of(kept.begin(), kept.end(), shadows))
      kept.push_back(line);
  }
  std::sort(kept.begin(), kept.end(),
            [](SpectralLine a, SpectralLine b) { return a.cycles < b.cycles; });
  return kept;
}

}  // namespace boxwin::detail
