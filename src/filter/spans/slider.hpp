// A slider is a filter for windows that differ in length, or come one at a time.
#pragma once

#include <memory>

#include "filter/statistic.hpp"

namespace boxwin::detail {

/// It remembers where it was, so each call goes on from the one before. How the windows are shared
/// among the calls never changes a bit.
class Slider {
 public:
  Slider() = default;
  Slider(const Slider&) = delete;
  Slider& operator=(const Slider&) = delete;
  virtual ~Slider() = default;

  /// Writes a value for each window. Neither bound ever moves back.
  ///
  /// The sample at position p is y[p - origin], from the start of the latest window so far, and
  /// with `kernels::kSlack` more after the last.
  virtual void run(const double* y, Index origin, std::span<const Range> windows, double* out) = 0;
};

std::unique_ptr<Slider> make_slider(const Statistic& statistic, Index min_count);
std::unique_ptr<Slider> make_mean_slider(Index min_count);
std::unique_ptr<Slider> make_quantile_slider(double q, Index min_count);

/// The positions that a slider reads for these windows, of which there is at least one.
inline Range covered_by(std::span<const Range> windows) {
  return {windows.front().first, windows.back().last};
}

}  // namespace boxwin::detail
