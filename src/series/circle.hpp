// Values that lie on a circle, as directions and hours of the day do.
#pragma once

#include <span>
#include <string_view>

#include "base/numbers.hpp"

namespace boxwin::detail {

struct Circle {
  struct Vector {
    double x;
    double y;
  };

  /// Exact at each quarter turn. A missing angle gives NaN, and an infinite one infinities.
  [[nodiscard]] Vector unit_vector(double angle) const;

  /// The direction of the mean of `count` unit vectors, or NaN where they cancel to rounding.
  [[nodiscard]] double direction(Vector mean, Index count) const;

  /// The same angle from 0 up to a full turn or, if it is `is_signed`, from minus half a turn.
  [[nodiscard]] double reduce(double angle, bool is_signed) const;

  /// The length of an arc of one radian.
  [[nodiscard]] double radius() const;

  double modulo;
};

/// Whether a series seems to hold degrees that pass through north. It reads a bounded sample.
template <typename T>
bool looks_like_degrees(std::span<const T> y);

}  // namespace boxwin::detail
