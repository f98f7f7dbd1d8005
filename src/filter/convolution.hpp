#pragma once

#include <optional>

#include "base/fft.hpp"
#include "filter/filter.hpp"

namespace boxwin::detail {

/// Weighted moving sums: directly for few weights, and by FFT for many.
///
/// An FFT spreads the rounding of a large sample over its whole tile. So its result is kept only
/// where that is small beside the window's own samples; the other windows are summed directly.
class Convolution {
 public:
  Convolution(std::vector<kernels::Tap> taps, Index length);

  [[nodiscard]] Tiling tiling() const;
  [[nodiscard]] bool uses_fft() const { return fft_.has_value(); }

  /// As `kernels::weighted_sums`, for at most a tile; but an infinite sample may go unseen.
  kernels::Seen sums(const double* in, Index count, double divisor, double* out);

 private:
  bool sums_by_fft(const Fft& fft, const double* in, Index count, double divisor, double* out);

  bool sums_around_infinities(const Fft& fft, const double* in, Index count, double divisor,
                              double* out);

  std::vector<kernels::Tap> taps_;
  Index length_;
  std::optional<Fft> fft_;
  double weights_norm_ = 0.0;
  Buffer<Complex> response_;
  Buffer<Complex> signal_;
};

}  // namespace boxwin::detail
