#include "base/fft.hpp"

#include <hwy/targets.h>

#include <deque>
#include <utility>

#include "base/buffer.hpp"
#include "base/fft/transform.hpp"

namespace boxwin::detail {
namespace {

/// A plan costs as much as a few transforms, so each thread keeps its latest.
std::shared_ptr<const Transform> find_plan(Index size, bool is_real) {
  constexpr std::size_t kMostKept = 8;
  constexpr Index kLargestKept = 1 << 18;
  struct Kept {
    Index size;
    bool is_real;
    std::shared_ptr<const Transform> plan;
  };
  auto& kept = platform::per_thread<std::deque<Kept>>();
  for (const Kept& one : kept) {
    if (one.size == size && one.is_real == is_real) return one.plan;
  }
  auto* make = new_transform;
#ifdef BOXWIN_HAS_AVX2_FFT
  static const bool has_avx2 = (hwy::SupportedTargets() & HWY_AVX2) != 0;
  if (has_avx2) make = new_avx2_transform;
#endif
  std::shared_ptr<const Transform> plan(make(size, is_real));
  if (size <= kLargestKept) kept.push_front({size, is_real, plan});
  if (kept.size() > kMostKept) kept.pop_back();
  return plan;
}

/// Transforms `count` doubles in place.
void run_in_place(const Transform& plan, double* values, Index count, bool is_forward) {
  constexpr Index kLargestKept = 1 << 19;
  struct Work : Buffer<double> {};
  Buffer<double>& kept = platform::per_thread<Work>();
  Buffer<double> own;
  const auto needed = static_cast<Index>(plan.work_size()) + 1;
  const double* result =
      plan.run(values, (needed <= kLargestKept ? kept : own).reserve(needed), is_forward);
  if (result != values) std::copy_n(result, count, values);
}

}  // namespace

Fft::Fft(Index size) : size_(size), plan_(find_plan(size, false)) {}

void Fft::forward(const Complex* in, Complex* out) const {
  if (in != out) std::copy_n(in, size_, out);
  run_in_place(*plan_, reinterpret_cast<double*>(out), 2 * size_, true);
}

void Fft::inverse(const Complex* in, Complex* out) const {
  if (in != out) std::copy_n(in, size_, out);
  run_in_place(*plan_, reinterpret_cast<double*>(out), 2 * size_, false);
}

RealFft::RealFft(Index size) : size_(size), plan_(find_plan(size, true)) {}

// One double on, the library's order is that of complex values, but for the first.
void RealFft::forward(const double* in, Complex* out) const {
  auto* parts = reinterpret_cast<double*>(out);
  std::copy_n(in, size_, parts + 1);
  run_in_place(*plan_, parts + 1, size_, true);
  parts[0] = std::exchange(parts[1], 0.0);
  if (size_ % 2 == 0) parts[size_ + 1] = 0.0;
}

}  // namespace boxwin::detail
