// A part of an image as doubles, for what filters it more than once.
#pragma once

#include "boxes/box_filter.hpp"

namespace boxwin::detail {

/// Row after row. NaN is missing.
struct Patch {
  void read(const Plane& plane, const Region& region, Edges edges) {
    size = region.size();
    pixels.resize(size.area());
    PixelReader reader(plane, edges, region.columns);
    for (Index y = 0; y < size.rows; ++y)
      reader.read(region.rows.first + y, &pixels[y * size.columns]);
  }

  void filter(const Statistic& statistic, Size box, std::vector<double>& out,
              Edges edges = Edges::shrink) const {
    out.resize(pixels.size());
    const Plane plane{.in = packed_doubles(const_cast<double*>(pixels.data()), size),
                      .out = packed_doubles(out.data(), size)};
    filter_planes({&plane, 1}, BoxSmoother::of(statistic, box, edges, 1, size), Workers());
  }

  Size size;
  std::vector<double> pixels;
};

}  // namespace boxwin::detail
