// A filter turns a tile of samples into one value for each window. It deals with missing samples,
// but knows nothing of edges or threads.
#pragma once

#include <functional>
#include <memory>

#include "filter/companions.hpp"
#include "filter/statistic.hpp"
#include "filter/window.hpp"

namespace boxwin::detail {

/// How to cut a series into tiles for a filter.
struct Tiling {
  Index tile = 1024;
  /// Tiles that start at multiples of this give the same bits, however they are cut.
  Index period = 1;
  /// Rough nanoseconds for one output. It sizes jobs and searches, and never enters a value.
  double cost = 1.0;
};

/// Holds working memory, so each thread makes its own.
class Filter {
 public:
  Filter() = default;
  Filter(const Filter&) = delete;
  Filter& operator=(const Filter&) = delete;
  virtual ~Filter() = default;

  [[nodiscard]] virtual Tiling tiling() const = 0;

  /// `in` holds count + window - 1 samples, and `kernels::kSlack` more.
  virtual void run(const double* in, Index count, double* out) = 0;

  /// For the samples of the next `run`.
  void put_beside(const Beside& beside) { beside_ = beside; }

 protected:
  Beside beside_;
};

using FilterFactory = std::function<std::unique_ptr<Filter>()>;

/// The fastest filter for this statistic and window.
inline std::unique_ptr<Filter> make_filter(const Statistic& statistic, const Window& window,
                                           Index min_count = 1) {
  return (statistic.is_of_moments() ? lane_filter : statistic.spec().make_filter)(statistic, window,
                                                                                  min_count);
}

/// For the kernels that work in blocks as long as the window.
inline Tiling tiling_by_blocks(Index window, double cost) {
  const Index period = kernels::box_period(window);
  return {std::max(round_up(2048, period), 8 * period), period, cost};
}

/// For outputs that cost this much: tiles short enough for an interrupt to be noticed soon.
inline Tiling tiling_by_cost(double cost, Index shortest) {
  constexpr double kTileNanoseconds = 1e7;
  return {std::clamp<Index>(std::lround(kTileNanoseconds / cost), shortest, 1024), 1, cost};
}

}  // namespace boxwin::detail
