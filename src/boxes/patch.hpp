// A part of an image as doubles, for what filters it more than once.
#pragma once

#include "boxes/box_filter.hpp"

namespace boxwin::detail {

/// Row after row. NaN is missing.
struct Patch {
  void read(const Plane& plane, const Region& region, Edges edges) {
    size = region.size();
    pixels.resize(size.area());
    read_region(plane, edges, region, pixels.data());
  }

  void filter(const Statistic& statistic, Size box, std::vector<double>& out,
              Edges edges = Edges::shrink) const {
    out.resize(pixels.size());
    const Plane plane{.in = packed_doubles(const_cast<double*>(pixels.data()), size),
                      .out = packed_doubles(out.data(), size)};
    filter_planes({&plane, 1}, BoxSmoother::of(statistic, Shape(box), edges, 1, size), Workers());
  }

  Size size;
  std::vector<double> pixels;
};

}  // namespace boxwin::detail
