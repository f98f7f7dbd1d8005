#include "base/fft.hpp"

#include <fftw3.h>

#include <map>
#include <mutex>
#include <stdexcept>

#include "base/buffer.hpp"

namespace boxwin::detail {
namespace {

fftw_complex* as_fftw(const Complex* values) {
  // An out-of-place complex transform leaves its input alone, although FFTW does not say `const`.
  return reinterpret_cast<fftw_complex*>(const_cast<Complex*>(values));
}

}  // namespace

/// FFTW can run a plan on many threads, but make or destroy one on a single thread only.
struct FftPlans {
  FftPlans(int size, bool real) {
    const Buffer<Complex> in(size);
    const Buffer<Complex> out(size);
    fftw_complex* samples = as_fftw(in.data());
    fftw_complex* spectrum = as_fftw(out.data());
    // Estimated plans are the same on every run, so results are too; measured ones are not.
    if (real) {
      forward = fftw_plan_dft_r2c_1d(size, samples[0], spectrum, FFTW_ESTIMATE);
      inverse = fftw_plan_dft_c2r_1d(size, spectrum, samples[0], FFTW_ESTIMATE);
    } else {
      forward = fftw_plan_dft_1d(size, samples, spectrum, FFTW_FORWARD, FFTW_ESTIMATE);
      inverse = fftw_plan_dft_1d(size, spectrum, samples, FFTW_BACKWARD, FFTW_ESTIMATE);
    }
  }
  FftPlans(const FftPlans&) = delete;
  FftPlans& operator=(const FftPlans&) = delete;
  ~FftPlans() {
    const std::scoped_lock lock(platform::fork_safe_mutex());
    fftw_destroy_plan(forward);
    fftw_destroy_plan(inverse);
  }

  /// A first plan costs more than many transforms, so recent ones are kept.
  static std::shared_ptr<const FftPlans> find(Index size, bool real) {
    if (size > std::numeric_limits<int>::max()) throw std::length_error("the FFT is too long");
    constexpr std::size_t kMostKept = 64;
    static std::map<std::pair<Index, bool>, std::shared_ptr<const FftPlans>> kept;
    const std::scoped_lock lock(platform::fork_safe_mutex());
    if (kept.size() >= kMostKept && !kept.contains({size, real})) kept.clear();
    auto& plans = kept[{size, real}];
    if (!plans) plans = std::make_shared<const FftPlans>(static_cast<int>(size), real);
    return plans;
  }

  fftw_plan forward;
  fftw_plan inverse;
};

Fft::Fft(Index size) : size_(size), plans_(FftPlans::find(size, false)) {}

void Fft::forward(const Complex* in, Complex* out) const {
  fftw_execute_dft(plans_->forward, as_fftw(in), as_fftw(out));
}

void Fft::inverse(const Complex* in, Complex* out) const {
  fftw_execute_dft(plans_->inverse, as_fftw(in), as_fftw(out));
}

RealFft::RealFft(Index size) : plans_(FftPlans::find(size, true)) {}

void RealFft::forward(const double* in, Complex* out) const {
  fftw_execute_dft_r2c(plans_->forward, const_cast<double*>(in), as_fftw(out));
}

void RealFft::inverse(Complex* in, double* out) const {
  fftw_execute_dft_c2r(plans_->inverse, as_fftw(in), out);
}

}  // namespace boxwin::detail
