// The functions of boxwin.hpp in a box over an image. docs/images.md has the rules.
#pragma once

#include "boxwin/boxwin.hpp"

namespace boxwin {

/// Rows of pixels in the caller's memory.
template <typename... Pixel>
struct ImageOf {
  /// `stride` is the distance between rows, in pixels. 0 means that they follow without a gap.
  ImageOf(std::variant<Pixel*...> data, std::int64_t rows, std::int64_t columns,
          std::int64_t stride = 0)
      : data(data), rows(rows), columns(columns), stride(stride == 0 ? columns : stride) {}

  std::variant<Pixel*...> data;
  std::int64_t rows;
  std::int64_t columns;
  std::int64_t stride;
};

using Image =
    ImageOf<const std::uint8_t, const std::uint16_t, const std::int16_t, const float, const double>;
using OutputImage = ImageOf<std::uint8_t, std::uint16_t, std::int16_t, float, double>;

/// Filters `image` into `out`, which has its size and does not overlap it. Whole numbers are
/// rounded to even and saturated. Returns the box, given or chosen.
Box smooth(const Image& image, const OutputImage& out, const Options& options = {});
Box moving(const Image& image, const OutputImage& out, const Options& options = {});
Box despike(const Image& image, const OutputImage& out, const Options& options = {});

/// Chooses a box for the mean or the median. Its `options` apply it.
Selection select(const Image& image, const Options& options = {});

}  // namespace boxwin
