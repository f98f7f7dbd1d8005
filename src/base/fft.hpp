// Fourier transforms. Only fft/ knows the library behind them.
#pragma once

#include <bit>
#include <complex>
#include <memory>

#include "base/numbers.hpp"

namespace boxwin::detail {

using Complex = std::complex<double>;

/// a * b, without the standard's slow recovery of infinities.
inline Complex multiply(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

/// |z|^2, which std::norm takes by way of a square root.
inline double squared_magnitude(Complex z) { return square(z.real()) + square(z.imag()); }

/// The least power of two that is at least `count`.
inline Index power_of_two_from(Index count) {
  return static_cast<Index>(std::bit_ceil<std::size_t>(count));
}

class Transform;

/// A discrete Fourier transform of one size. Any number of threads may share it.
class Fft {
 public:
  /// Sizes whose only prime factors are 2, 3, 5 and 7 are fast.
  explicit Fft(Index size);

  /// `in` and `out` are the same or apart, and aligned as a Buffer is. Neither direction divides by
  /// the size.
  void forward(const Complex* in, Complex* out) const;
  void inverse(const Complex* in, Complex* out) const;

  [[nodiscard]] Index size() const { return size_; }

 private:
  Index size_;
  std::shared_ptr<const Transform> plan_;
};

/// The same for real samples, whose spectrum has size / 2 + 1 values.
class RealFft {
 public:
  explicit RealFft(Index size);

  void forward(const double* in, Complex* out) const;

 private:
  Index size_;
  std::shared_ptr<const Transform> plan_;
};

}  // namespace boxwin::detail
