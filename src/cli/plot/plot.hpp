// Draws series and their scores as one self-contained SVG.
#pragma once

#include <span>

#include "boxwin/boxwin.hpp"
#include "cli/plot/scale.hpp"

namespace boxwin::detail::plot {

/// Its texts hold no control characters.
struct Panel {
  std::string title;
  std::string choice;
  std::span<const double> data;
  std::span<const double> smoothed;
  /// Empty without a band.
  std::span<const double> lower{};
  std::span<const double> upper{};
  /// Empty to number the samples. A step far beyond `usual_step` is drawn as a gap.
  std::span<const double> x{};
  double usual_step = 1.0;
  std::string x_name = "sample";
  Style x_style = Style::number;
  /// Not so where the line has another scale, as a deviation or a sum has.
  bool shows_data = true;
  /// Whether to mark the samples that the line leaves, in place of drawing it.
  bool marks_changes = false;
  /// Of angles.
  std::optional<double> modulo{};
  /// Its scores, if it has any, are drawn beside the series.
  const Selection* selection = nullptr;
};

class Figure {
 public:
  /// Below the panels so far.
  void add(const Panel& panel);

  [[nodiscard]] std::string svg() const;

 private:
  std::string body_;
  int panels_ = 0;
};

}  // namespace boxwin::detail::plot
