#include "series/circle.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

#include "kernels/kernels.hpp"

namespace boxwin::detail {

double Circle::radius() const { return modulo / (2 * std::numbers::pi); }

Circle::Vector Circle::unit_vector(double angle) const {
  if (!std::isfinite(angle)) return {angle, angle};
  int quarters = 0;
  const double rest = std::remquo(angle, modulo / 4, &quarters) / radius();
  Vector vector{std::cos(rest), std::sin(rest)};
  if ((quarters & 1) != 0) vector = {-vector.y, vector.x};
  return (quarters & 2) != 0 ? Vector{-vector.x, -vector.y} : vector;
}

double Circle::direction(Vector mean, Index count) const {
  const double length = std::sqrt(square(mean.x) + square(mean.y));
  if (!std::isfinite(length) || length <= static_cast<double>(count + 4) * 0x1p-52) return kNaN;
  // Rounding must not turn north into 359.99999999999994.
  const double across = std::abs(mean.y) <= 0x1p-51 ? 0.0 : mean.y;
  return std::atan2(across, mean.x) / (2 * std::numbers::pi) * modulo;
}

double Circle::reduce(double angle, bool is_signed) const {
  const double least = is_signed ? -modulo / 2 : 0.0;
  const double rest = std::remainder(angle, modulo);
  const double turned = rest < least ? rest + modulo : rest;
  return turned >= least + modulo ? least : turned + 0.0;
}

namespace {

constexpr double kTurn = 360;
/// A compass of 16 points covers 337.5 degrees.
constexpr double kLeastCovered = 337;

/// Whether the values fit the scale from 0, or that from -180.
bool fit_a_compass(kernels::Extremes values) {
  return (values.least >= 0 && values.greatest <= kTurn) ||
         (values.least >= -kTurn / 2 && values.greatest <= kTurn / 2);
}

/// The steps between neighbours, by their size.
struct Steps {
  void add(double size) {
    constexpr double kSixth = kTurn / 6;
    if (size > kTurn - kSixth) {
      ++across_north;
      arcs_across += kTurn - size;
    } else if (size > 0) {
      ++others;
      other_arcs += std::min(size, kTurn - size);
      half_turns += std::abs(size - kTurn / 2) < kSixth / 2 ? 1 : 0;
    }
  }

  /// On a line, steps get rarer as they grow. On a circle those of nearly a full turn are common
  /// again, and the short way round they are like any other.
  [[nodiscard]] bool are_on_a_circle() const {
    constexpr double kMostRatio = 4;
    return across_north > half_turns && others > 0 &&
           arcs_across / across_north <= kMostRatio * other_arcs / others;
  }

  double across_north = 0;
  double others = 0;
  double half_turns = 0;
  double arcs_across = 0.0;
  double other_arcs = 0.0;
};

}  // namespace

template <typename T>
bool looks_like_degrees(std::span<const T> y) {
  constexpr Index kStretch = 512;
  // All of a short series, and of a long one so little that it costs nothing beside a mean.
  const Index size = std::ssize(y);
  const Index stride = std::max(kStretch * std::min<Index>(size / 4096 + 1, 8), size / 64);
  const auto stretch_at = [&](Index first) {
    return y.subspan(first, std::min(kStretch, size - first));
  };
  kernels::Extremes values;
  for (Index first = 0; first < size; first += stride) {
    values = kernels::extremes_of(&y[first], std::ssize(stretch_at(first)), values);
    if (!fit_a_compass(values)) return false;
  }
  if (values.greatest - values.least < kLeastCovered) return false;

  Steps steps;
  for (Index first = 0; first < size; first += stride) {
    double previous = kNaN;
    for (const double value : stretch_at(first)) {
      if (!std::isnan(value)) steps.add(std::abs(value - std::exchange(previous, value)));
    }
  }
  return steps.are_on_a_circle();
}

template bool looks_like_degrees(std::span<const float>);
template bool looks_like_degrees(std::span<const double>);

}  // namespace boxwin::detail
