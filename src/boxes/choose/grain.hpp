// The noise of an image, fitted to the spectra of its flattest blocks. docs/images.md has the
// method.
#pragma once

#include "boxes/patch.hpp"

namespace boxwin::detail {

/// White noise, plus noise whose correlation is a product of one for each axis.
struct Grain {
  /// The mean correlation of a pixel with all in its box, itself included.
  [[nodiscard]] double correlation_in(Size box) const;

  double variance = 0.0;
  double white_share = 0.0;
  /// At a lag of k the correlation is down^(k^shape), or across^(k^shape).
  double down = 0.0;
  double across = 0.0;
  double shape = 2.0;
  /// At some brightnesses, ascending: how many times `variance` the noise has there.
  struct Level {
    double brightness;
    double share;
  };
  std::vector<Level> levels{};
};

/// Blocks with a missing pixel are left out, and so are those that are mostly `clipped` to one of
/// two values. Without any other, there is no answer.
std::optional<Grain> fit_grain(std::span<const Patch> patches, std::pair<double, double> clipped);

}  // namespace boxwin::detail
