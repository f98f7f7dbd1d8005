// Maps values to pixels, and picks the ticks.
#pragma once

#include <string>
#include <vector>

namespace boxwin::detail::plot {

/// `date` is in seconds since 1970, and `clock` in seconds since midnight.
enum class Style { number, logarithmic, date, clock };

struct Tick {
  double value;
  std::string label;
};

struct Scale {
  /// From the finite `least` and `greatest` value, widened by `margin` of their distance.
  Scale(Style style, double least, double greatest, double margin, double first_pixel,
        double last_pixel);

  [[nodiscard]] double pixel(double value) const;

  /// At most about `count` of them.
  [[nodiscard]] std::vector<Tick> ticks(int count) const;

  Style style;
  double low;
  double high;
  double first_pixel;
  double last_pixel;
};

}  // namespace boxwin::detail::plot
