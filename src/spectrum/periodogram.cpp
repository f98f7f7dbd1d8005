#include "spectrum/periodogram.hpp"

#include <numbers>

#include "base/fft.hpp"

namespace boxwin::detail {

Periodogram Periodogram::of(const Samples& samples, Range positions, Index segment,
                            double taper_share, Index most_segments) {
  const Index frequencies = segment / 2 + 1;
  const Index segments = std::min(most_segments, divide_up(samples.size(), segment));
  Periodogram sums{std::vector<double>(frequencies)};
  const RealFft fft(segment);
  const Buffer<double> values(segment);
  const Buffer<Complex> spectrum(frequencies);
  Buffer<double> scratch;
  for (Index i = 0; i < segments; ++i) {
    const Index first = i * samples.size() / segments;
    if (first < positions.first || first >= positions.last) continue;
    const Range range{first, std::min(first + segment, (i + 1) * samples.size() / segments)};
    const double* y = samples.read(range, scratch);
    const std::span present(values.data(), std::copy_if(y, y + range.size(), values.data(),
                                                        [](double v) { return !std::isnan(v); }));
    if (present.size() < 3) continue;
    remove_trend(present);
    sums.taper_energy += taper(present, taper_share);
    sums.samples += static_cast<double>(present.size());
    std::fill(values.data() + present.size(), values.data() + segment, 0.0);
    fft.forward(values.data(), spectrum.data());
    for (Index k = 1; k < frequencies; ++k) sums.power[k] += squared_magnitude(spectrum.data()[k]);
  }
  return sums;
}

void remove_trend(std::span<double> values) {
  const auto size = static_cast<double>(values.size());
  const double start = values[0];
  double time = -(size - 1) / 2;
  double sum = 0.0;
  double moment = 0.0;
  for (double& value : values) {
    value -= start;
    sum += value;
    moment += value * time;
    time += 1;
  }
  const double mean = sum / size;
  const double slope = moment / (size * (square(size) - 1) / 12);
  time = -(size - 1) / 2;
  for (double& value : values) {
    value -= mean + slope * time;
    time += 1;
  }
}

double taper(std::span<double> values, double share) {
  const Index size = std::ssize(values);
  const auto faded = static_cast<Index>(share * static_cast<double>(size));
  auto energy = static_cast<double>(size - 2 * faded);
  // sin^2 from 0 to 1, by rotation: a sine for each value would cost more than the transform.
  const double angle = std::numbers::pi / 2 / static_cast<double>(std::max<Index>(1, faded));
  const Complex step = std::polar(1.0, angle);
  Complex phase = std::polar(1.0, angle / 2);
  for (Index i = 0; i < faded; ++i, phase = multiply(phase, step)) {
    const double factor = square(phase.imag());
    values[i] *= factor;
    values[size - 1 - i] *= factor;
    energy += 2 * square(factor);
  }
  return energy;
}

}  // namespace boxwin::detail
