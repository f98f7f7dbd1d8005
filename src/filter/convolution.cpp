#include "filter/convolution.hpp"

#include <array>
#include <numeric>
#include <utility>

namespace boxwin::detail {
namespace {

/// Up to here direct sums are as fast. Below it the FFT could seldom prove itself accurate enough.
constexpr Index kMostDirectTaps = 256;

}  // namespace

Convolution::Convolution(std::vector<kernels::Tap> taps, Index length)
    : taps_(std::move(taps)), length_(length) {
  if (std::ssize(taps_) > kMostDirectTaps)
    fft_.emplace(power_of_two_from(std::max<Index>(2048, 3 * length)));
}

Tiling Convolution::tiling() const {
  if (fft_) return {.tile = fft_->size() - length_ + 1, .cost = 20.0};
  return {.cost = 1.0 + 0.1 * static_cast<double>(taps_.size())};
}

kernels::Seen Convolution::sums(const double* in, Index count, double divisor, double* out) {
  const bool worth_it = fft_ && count * std::ssize(taps_) > kMostDirectTaps / 2 * fft_->size();
  return worth_it ? kernels::Seen{sums_by_fft(*fft_, in, count, divisor, out)}
                  : kernels::weighted_sums(in, count, taps_, divisor, out);
}

/// Sums the finite samples, and then adds each infinite one to the windows that give it a weight.
bool Convolution::sums_around_infinities(const Fft& fft, const double* in, Index count,
                                         double divisor, double* out) {
  std::vector<double> finite(in, in + count + length_ - 1);
  std::replace_if(
      finite.begin(), finite.end(), [](double sample) { return std::isinf(sample); }, 0.0);
  const bool has_no_overflow = sums_by_fft(fft, finite.data(), count, divisor, out);
  const bool is_unbroken = taps_.back().offset - taps_.front().offset + 1 == std::ssize(taps_);
  // For each sign, the first window that does not have it yet.
  std::array<Index, 2> reached{};
  for (Index at = 0; at < std::ssize(finite); ++at) {
    if (!std::isinf(in[at])) continue;
    if (is_unbroken) {
      Index& next = reached[in[at] > 0 ? 1 : 0];
      for (next = std::max(next, at - taps_.back().offset);
           next < std::min(count, at - taps_.front().offset + 1); ++next)
        out[next] += in[at];
      continue;
    }
    for (const kernels::Tap& tap : taps_) {
      if (0 <= at - tap.offset && at - tap.offset < count) out[at - tap.offset] += in[at];
    }
  }
  return has_no_overflow;
}

bool Convolution::sums_by_fft(const Fft& fft, const double* in, Index count, double divisor,
                              double* out) {
  const Index size = fft.size();
  Complex* signal = signal_.reserve(size);
  if (response_.data() == nullptr) {
    std::fill_n(signal, size, 0.0);
    for (const kernels::Tap& tap : taps_) {
      signal[(size - tap.offset) % size] = tap.weight / static_cast<double>(size);
      weights_norm_ += square(tap.weight);
    }
    weights_norm_ = std::sqrt(weights_norm_);
    fft.forward(signal, response_.reserve(size));
  }

  // The imaginary part carries |y|, whose sums give each window's error bound.
  const Index samples = count + length_ - 1;
  for (Index i = 0; i < samples; ++i) signal[i] = {in[i], std::abs(in[i])};
  const double energy = 2 * std::transform_reduce(in, in + samples, in, 0.0);
  if (std::isinf(energy) &&
      std::any_of(in, in + samples, [](double sample) { return std::isinf(sample); }))
    return sums_around_infinities(fft, in, count, divisor, out);
  if (energy < 1e-280 || !(energy < 1e280)) {
    return kernels::weighted_sums(in, count, taps_, divisor, out).all_finite;
  }
  std::fill(signal + samples, signal + size, 0.0);
  fft.forward(signal, signal);
  const Complex* response = response_.data();
  for (Index k = 0; k < size; ++k) signal[k] = multiply(signal[k], response[k]);
  fft.inverse(signal, signal);

  // In units of 2^-52, an FFT convolution errs by well under log2(size) |y| |w|. A sum may use half
  // of the L units that its mean is allowed; the sum of the weights present may need the rest.
  const double error = std::log2(size) * std::sqrt(energy) * weights_norm_;
  const double least_magnitude = error / (0.5 * static_cast<double>(length_));
  bool is_accurate = true;
  for (Index i = 0; i < count; ++i) {
    out[i] = signal[i].real() / divisor;
    is_accurate &= signal[i].imag() >= least_magnitude;
  }
  bool finite = true;
  for (Index i = 0; i < count && !is_accurate;) {
    while (i < count && signal[i].imag() >= least_magnitude) ++i;
    const Index first = i;
    while (i < count && signal[i].imag() < least_magnitude) ++i;
    finite &= kernels::weighted_sums(in + first, i - first, taps_, divisor, out + first).all_finite;
  }
  return finite;
}

}  // namespace boxwin::detail
