// The noise of an image, fitted to the spectra of its flattest blocks. docs/images.md has the
// method.
#pragma once

#include "boxes/patch.hpp"

namespace boxwin::detail {

/// White noise, plus noise whose correlation is a product of one for each axis.
struct Grain {
  /// The mean correlation of a pixel with all in its box, itself included, or with the weights of a
  /// box that is applied twice.
  [[nodiscard]] double correlation_in(Size box, bool is_twice = false) const;
  /// So many pixels tell as much of a squared error as one of white noise does.
  [[nodiscard]] double pixels_alike() const;

  double variance = 0.0;
  double white_share = 0.0;
  /// At a lag of k the correlation is down^(k^shape), or across^(k^shape).
  double down = 0.0;
  double across = 0.0;
  double shape = 2.0;
  /// The variance holds at this brightness, and grows by this share of it with each unit more.
  double brightness = 0.0;
  double growth = 0.0;
  /// Between the layers of a volume, for all of the noise.
  double deeper = 0.0;
  /// Whether much of the image shows white noise and nothing else, as the sky between stars does.
  bool is_seen_alone = false;
};

/// The noise of pixels that have `origin` taken off and are divided by `unit`. Its variance is 1 at
/// 0.
struct PixelNoise {
  Grain grain;
  double origin = 0.0;
  double unit = 1.0;
};

/// Blocks with a missing pixel are left out, and so are those that are mostly `clipped` to one of
/// two values. Without any other, there is no answer.
std::optional<Grain> fit_grain(std::span<const Patch> patches, std::pair<double, double> clipped);

}  // namespace boxwin::detail
