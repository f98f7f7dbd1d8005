#pragma once

#include <complex>
#include <cstddef>
#include <memory>

namespace boxwin::detail {

/// A plan of the library, for complex or for real samples of one size.
class Transform {
 public:
  Transform() = default;
  Transform(const Transform&) = delete;
  Transform& operator=(const Transform&) = delete;
  virtual ~Transform() = default;

  /// In doubles.
  [[nodiscard]] virtual std::size_t work_size() const = 0;

  /// Transforms `values`, and returns where the result is: there or in `work`. A real spectrum is
  /// in the order r0, r1, i1, r2, i2, ...
  virtual double* run(double* values, double* work, bool is_forward) const = 0;
};

/// The caller owns the result.
Transform* new_transform(std::size_t size, bool is_real);
Transform* new_avx2_transform(std::size_t size, bool is_real);

}  // namespace boxwin::detail
