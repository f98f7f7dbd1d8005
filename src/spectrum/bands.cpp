#include "spectrum/bands.hpp"

#include <numbers>

#include "filter/sweep.hpp"

namespace boxwin::detail {
namespace {

/// Levels peaks far above their surroundings, which are cycles in the signal.
void remove_lines(Spectrum& power, double oversampling, double segments) {
  const Index size = std::ssize(power);
  const Index span = std::lround(15 * oversampling) * 2 + 1;
  Spectrum median(size);
  apply(Array<double>(power, Edges::mirror), {0, size}, {.kind = Statistic::Kind::median},
        Window::rectangle(span, Align::center), 1, median.data());
  const double median_to_mean = 1 / (1 - 0.31 / segments);
  const double limit = 1 + 9 / std::sqrt(segments);
  for (Index k = size / 50; k < size; ++k) {
    const double level = median[k] * median_to_mean;
    if (power[k] > limit * level) power[k] = level;
  }
}

}  // namespace

Bands to_bands(const Periodogram& periodogram) {
  constexpr Index kWidestShare = 32;
  const Index half = std::ssize(periodogram.power) - 1;
  const Index segment = 2 * half;
  Bands bands;
  bands.samples = periodogram.samples;
  const double oversampling = std::max(1.0, static_cast<double>(segment) / bands.samples);
  Spectrum power = periodogram.power;
  for (double& value : power) value /= periodogram.taper_energy;
  remove_lines(power, oversampling, std::max(1.0, bands.samples / static_cast<double>(segment)));
  for (Index first = std::lround(oversampling); first <= half;) {
    const Index width =
        std::max<Index>(1, std::min({first / 4, half / kWidestShare, half + 1 - first}));
    double sum = 0.0;
    for (Index k = first; k < first + width; ++k) sum += power[k];
    bands.frequency.push_back(std::numbers::pi * (first + (width - 1) / 2.0) / half);
    bands.power.push_back(sum / static_cast<double>(width));
    bands.weight.push_back(static_cast<double>(width) * bands.samples /
                           static_cast<double>(segment));
    first += width;
  }
  return bands;
}

void add_trend(Bands& bands, double power) {
  const double steepest = 30 * *std::max_element(bands.power.begin(), bands.power.end());
  bands.frequency.insert(bands.frequency.begin(), bands.frequency[0] / 2);
  bands.power.insert(bands.power.begin(), std::max(bands.power[0], std::min(power, steepest)));
  bands.weight.insert(bands.weight.begin(), bands.weight[0] / 2);
}

}  // namespace boxwin::detail
