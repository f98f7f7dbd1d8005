#pragma once

#include <string>
#include <vector>

#include "base/numbers.hpp"

namespace boxwin::detail::plot {

/// A line through any number of points, as an SVG path of bounded size. Each column of pixels keeps
/// its highest and lowest point, so no spike is lost.
class Trace {
 public:
  Trace(double first_pixel, double last_pixel);

  /// In pixels. The line runs on from the point before, unless `lift` came between.
  void add(double x, double y);
  void lift() { is_lifted_ = true; }

  [[nodiscard]] std::string path() const;

 private:
  struct Point {
    double x = 0.0;
    double y = 0.0;
  };

  struct Column {
    bool is_used = false;
    bool continues = false;
    bool top_comes_first = true;
    Point top;
    Point bottom;
  };

  double first_pixel_;
  std::vector<Column> columns_;
  bool is_lifted_ = true;
};

}  // namespace boxwin::detail::plot
