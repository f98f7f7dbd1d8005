// A slider is a filter for windows that differ in length, or come one at a time.
#pragma once

#include <memory>

#include "filter/companions.hpp"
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

  /// Says whose window the next call starts with, for a slider that looks at that sample itself,
  /// and what comes with its samples.
  void start_at(Index position, const Beside& beside = {}) {
    position_ = position;
    beside_ = beside;
  }

  /// Writes a value for each window. Neither bound ever moves back.
  ///
  /// The sample at position p is y[p - origin], from the start of the latest window so far, and
  /// with `kernels::kSlack` more after the last.
  virtual void run(const double* y, Index origin, std::span<const Range> windows, double* out) = 0;

 protected:
  Index position_ = 0;
  Beside beside_;
};

/// One that can start again more cheaply than it can be made.
class Resettable : public Slider {
 public:
  virtual void forget() = 0;
};

inline std::unique_ptr<Slider> make_slider(const Statistic& statistic, Index min_count) {
  return (statistic.is_of_moments() ? moment_slider : statistic.spec().make_slider)(statistic,
                                                                                    min_count);
}

/// So many windows of one length, of which each starts one after the last.
inline std::span<const Range> windows_from(Index first, Index count, Index length,
                                           Buffer<Range>& memory) {
  const std::span windows(memory.reserve(count), count);
  for (Index i = 0; i < count; ++i) windows[i] = {first + i, first + i + length};
  return windows;
}

/// How many of the first windows have no bound that moves back, as one of months can.
inline Index in_order(std::span<const Range> windows) {
  const auto moves_back = [](Range from, Range to) {
    return to.first < from.first || to.last < from.last;
  };
  return std::min(
      std::ssize(windows),
      std::adjacent_find(windows.begin(), windows.end(), moves_back) - windows.begin() + 1);
}

/// The positions that a slider reads for these windows, of which there is at least one.
inline Range covered_by(std::span<const Range> windows) {
  return {windows.front().first, windows.back().last};
}

/// Calls `use(tile, its samples, the windows before it)` for tiles of windows that are sorted
/// together. A longer tile sorts fewer samples twice, but spreads a window's ranks more thinly.
template <typename Use>
void for_each_sorted_tile(std::span<const Range> windows, const Use& use) {
  for (Index done = 0; !windows.empty();) {
    const Index length = windows.front().size();
    const Index in_prefixes = length < 16 ? 64 : kernels::kMostInPrefixes;
    const Index farthest =
        windows.front().first + (2 * length < in_prefixes ? in_prefixes : 4 * length);
    const auto end = std::partition_point(windows.begin(), windows.end(),
                                          [&](Range window) { return window.last <= farthest; });
    const Index count =
        std::max<Index>(end - windows.begin(), std::min(std::ssize(windows), length / 2 + 1));
    use(windows.first(count), covered_by(windows.first(count)), done);
    windows = windows.subspan(count);
    done += count;
  }
}

}  // namespace boxwin::detail
