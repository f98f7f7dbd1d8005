#include "spectrum/bins.hpp"

#include <array>
#include <numbers>
#include <numeric>

#include "base/fft.hpp"

namespace boxwin::detail {
namespace {

using std::numbers::pi;

/// The squared coefficients of the orthonormal DCT-II, by Makhoul's reordering for one real FFT.
std::vector<double> coefficient_powers(std::span<const double> values, bool wraps) {
  const Index size = std::ssize(values);
  const Buffer<double> ordered(size);
  for (Index i = 0; i < size; ++i) {
    const Index folded = i % 2 == 0 ? i / 2 : size - 1 - i / 2;
    ordered.data()[wraps ? i : folded] = values[i] - values[0];
  }
  const Buffer<Complex> transform(size / 2 + 1);
  RealFft(size).forward(ordered.data(), transform.data());
  std::vector<double> powers(size + 1);
  const Complex turn = std::polar(1.0, -pi / (2.0 * size));
  Complex phase = std::sqrt(2.0 / size);
  for (Index k = 1; k <= size / 2; ++k) {
    phase = multiply(phase, turn);
    const Complex value = multiply(transform.data()[k], phase);
    if (wraps) {
      powers[2 * k - 1] = powers[2 * k] = squared_magnitude(value) / 2;
    } else {
      powers[size - k] = square(value.imag());
      powers[k] = square(value.real());
    }
  }
  powers.pop_back();
  return powers;
}

/// Averages `powers` over `indices`, which lie `spacing` apart and hold `count` values each.
void add_bins(Spectrum& spectrum, std::span<const double> powers, Range indices, double spacing,
              double scale, double count) {
  constexpr Index kBinsPerFrequency = 24;
  const auto widest = static_cast<Index>(pi / 48 / spacing);
  for (Index first = indices.first; first < indices.last;) {
    const Index width =
        std::max<Index>(1, std::min({first / kBinsPerFrequency, widest, indices.last - first}));
    const double sum = std::accumulate(&powers[first], &powers[first] + width, 0.0);
    spectrum.push_back({.frequency = spacing * (first + (width - 1) / 2.0),
                        .power = scale * sum / width,
                        .width = width * spacing / pi,
                        .count = width * count});
    first += width;
  }
}

/// The value that a mean of `count` squared normal variables exceeds as rarely as a normal one
/// exceeds `z`, by Wilson and Hilferty's approximation.
double chance_height(double count, double z) {
  const double variance = 2 / (9 * count);
  const double root = 1 - variance + z * std::sqrt(variance);
  return root * root * root;
}

}  // namespace

Spectrum spectrum_of(std::span<const double> values, bool wraps, double block, double highest) {
  const Index size = std::ssize(values);
  const double spacing = pi / (block * size);
  Spectrum spectrum;
  add_bins(spectrum, coefficient_powers(values, wraps),
           {1, std::min<Index>(size, std::lround(highest / spacing))}, spacing, block, 1.0);
  return spectrum;
}

void append_bins(Spectrum& spectrum, const Periodogram& periodogram) {
  if (periodogram.samples == 0) return;
  const Index half = std::ssize(periodogram.power) - 1;
  const double reached = spectrum.back().frequency / pi + spectrum.back().width / 2;
  add_bins(spectrum, periodogram.power, {std::lround(reached * half + 0.5), half}, pi / half,
           1 / periodogram.taper_energy, periodogram.samples / half);
}

void mark_lines(Spectrum& spectrum) {
  constexpr Index kReach = 8;
  // Four deviations, and twice that height again, since the level is itself an estimate.
  constexpr double kDeviations = 4.0;
  constexpr double kMargin = 2.0;
  const Index size = std::ssize(spectrum);
  for (Index b = kReach; b < size; ++b) {
    Bin& bin = spectrum[b];
    const double median_to_mean = 1 / chance_height(bin.count, 0.0);
    const double most = bin.power / (kMargin * chance_height(bin.count, kDeviations));
    const auto around =
        spectrum.begin() + std::min(b - kReach, size - 1 - std::min(size - 1, 2 * kReach));
    const auto end = std::min(spectrum.end() - around, 2 * kReach + 1) + around;
    // Counting is cheaper than the median, which few bins need.
    const auto is_low = [&](const Bin& other) { return other.power * median_to_mean < most; };
    if (2 * std::count_if(around, end, is_low) <= end - around) continue;
    std::vector<double> powers;
    for (auto other = around; other != end; ++other) powers.push_back(other->power);
    bin.line = bin.power - upper_median(powers) * median_to_mean;
  }
}

Spectrum coarsen(const Spectrum& fine) {
  Spectrum coarse;
  for (const Bin& bin : fine) {
    const bool is_full = coarse.empty() || pi * (coarse.back().width + bin.width / 2) >
                                               std::min(0.28 * coarse.back().frequency, pi / 9);
    if (is_full) coarse.emplace_back();
    Bin& sum = coarse.back();
    sum.width += bin.width;
    sum.count += bin.count;
    sum.frequency += (bin.frequency - sum.frequency) * bin.width / sum.width;
    sum.power += (bin.power - bin.line - sum.power) * bin.width / sum.width;
  }
  return coarse;
}

}  // namespace boxwin::detail
