// A sample of an image as doubles, and the filters on it that choosing needs.
#pragma once

#include "boxes/box_filter.hpp"

namespace boxwin::detail {

/// Row after row. NaN is missing.
struct Patch {
  /// The statistic in each box, which shrinks at the edges.
  void filter(const Statistic& statistic, Size box, std::vector<double>& out) const {
    out.resize(pixels.size());
    const Plane plane{.in = packed_doubles(const_cast<double*>(pixels.data()), size),
                      .out = packed_doubles(out.data(), size)};
    filter_planes({&plane, 1}, BoxSmoother::of(statistic, box, Edges::shrink, 1, size), Workers());
  }

  Size size;
  std::vector<double> pixels;
};

}  // namespace boxwin::detail
