// The only file that knows the library. It is compiled once for each instruction set.
#pragma once

#define DUCC0_NO_LOWLEVEL_THREADING
#include <ducc0/fft/fft1d_impl.h>

#include <ducc0/infra/threading.cc>

#include "base/fft/transform.hpp"

namespace boxwin::detail {
namespace {  // NOLINT(misc-anonymous-namespace-in-header): each build must have its own.

/// `Plan` works on values of `Value`, which are one or two doubles.
template <typename Plan, typename Value>
class PlannedTransform final : public Transform {
 public:
  explicit PlannedTransform(std::size_t size) : plan_(size, true) {}

  [[nodiscard]] std::size_t work_size() const override {
    return plan_.bufsize() * (std::is_same_v<Value, double> ? 1 : 2);
  }

  double* run(double* values, double* work, bool is_forward) const override {
    return reinterpret_cast<double*>(plan_.exec(reinterpret_cast<Value*>(values),
                                                reinterpret_cast<Value*>(work), 1.0, is_forward));
  }

 private:
  Plan plan_;
};

inline Transform* plan_transform(std::size_t size, bool is_real) {
  using namespace ducc0::detail_fft;
  if (is_real) return new PlannedTransform<pocketfft_r<double>, double>(size);
  return new PlannedTransform<pocketfft_c<double>, ducc0::Cmplx<double>>(size);
}

}  // namespace
}  // namespace boxwin::detail
