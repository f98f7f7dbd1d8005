#include "spectrum/spectral_lines.hpp"

#include <numbers>
#include <numeric>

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
    const double known_from = 0.5 * static_cast<double>(last - first) / bins_per_cycle;
    const double chance = kFalseAlarms / (cycles * std::log(samples));
    threshold = known_from * (std::pow(chance, -1 / known_from) - 1);
  }

  double level;
  double threshold;
};

}  // namespace

std::vector<Line> spectral_lines(std::vector<double> series) {
  constexpr double kFewestCycles = 2.5;
  constexpr Index kMostLines = 40;
  const auto samples = static_cast<double>(series.size());
  const Index size = power_of_two_from(2 * std::ssize(series));
  const std::vector<double> power = power_spectrum(std::move(series), size);
  const double bins_per_cycle = static_cast<double>(size) / samples;

  std::vector<Line> lines;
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
  std::sort(lines.begin(), lines.end(), [](Line a, Line b) { return a.prominence > b.prominence; });
  // The taper gives a strong line side lobes, which are no lines of their own.
  std::vector<Line> kept;
  for (const Line& line : lines) {
    const auto shadows = [&](const Line& strong) {
      return line.prominence * square(line.cycles - strong.cycles) < 0.3 * strong.prominence &&
             std::abs(line.cycles - strong.cycles) < std::min(8.0, strong.cycles / 2);
    };
    if (std::ssize(kept) < kMostLines && std::none_of(kept.begin(), kept.end(), shadows))
      kept.push_back(line);
  }
  std::sort(kept.begin(), kept.end(), [](Line a, Line b) { return a.cycles < b.cycles; });
  return kept;
}

}  // namespace boxwin::detail
