// A box filter turns a tile of an image into one value for each box. `filter_planes` drives it over
// all tiles, on several threads.
#pragma once

#include "base/parallel.hpp"
#include "boxes/plane.hpp"
#include "filter/statistic.hpp"
#include "filter/window.hpp"

namespace boxwin::detail {

class BoxFilter;
struct BoxSmoother;

/// For pixels that `PixelReader` reads as this type.
using MakeBoxFilter = std::unique_ptr<BoxFilter>(const BoxSmoother&, PixelType stored);

/// A statistic with its box: all that it takes to filter an image.
struct BoxSmoother {
  /// Centred, for an image of this size.
  static BoxSmoother of(Statistic statistic, const Shape& shape, Edges edges, Index min_count,
                        Size image);

  [[nodiscard]] Size box() const { return {rows.length, columns.length, layers.length}; }
  [[nodiscard]] Shape shape() const { return Shape(box(), mask); }
  [[nodiscard]] bool is_flat_box() const { return !mask && layers.length == 1; }

  /// The pixels that these outputs need.
  [[nodiscard]] Region around(const Region& outputs) const;
  /// Those outputs whose boxes reach past no `shrink` edge.
  [[nodiscard]] Region inner(const Plane& plane, const Region& outputs) const;
  /// Whether a result can be missing although no pixel is.
  [[nodiscard]] bool may_be_empty() const;

  Statistic statistic;
  Window rows;
  Window columns;
  Edges edges = Edges::reflect;
  Index min_count = 1;
  /// In place of the statistic's filter, for an estimate that reads as far as the box reaches.
  std::function<MakeBoxFilter> make_filter{};
  Window layers{};
  /// Of a footprint that leaves out some of its box.
  kernels::Mask mask{};
};

/// Holds working memory, so each thread makes its own.
class BoxFilter {
 public:
  BoxFilter() = default;
  BoxFilter(const BoxFilter&) = delete;
  BoxFilter& operator=(const BoxFilter&) = delete;
  virtual ~BoxFilter() = default;

  /// The outputs that it works best on.
  [[nodiscard]] virtual Size tile() const = 0;

  /// Tiles that start at multiples of this give the same bits, however they are cut.
  [[nodiscard]] virtual Size period() const { return {}; }

  virtual void run(const Plane& plane, const Region& tile) = 0;
};

MakeBoxFilter general_box_filter;
MakeBoxFilter sum_box_filter;
MakeBoxFilter whole_mean_box_filter;
MakeBoxFilter variance_box_filter;
MakeBoxFilter extreme_box_filter;
MakeBoxFilter quantile_box_filter;
MakeBoxFilter small_median_box_filter;
MakeBoxFilter network_box_filter;
MakeBoxFilter ranked_box_filter;
MakeBoxFilter folded_box_filter;
MakeBoxFilter mode_box_filter;

/// `despike` without a box, and how far it reads.
MakeBoxFilter spike_box_filter;
inline constexpr Index kSpikeReach = 45;

/// Calls `use` for the parts of a region, each about as large as `tile`. They start at multiples of
/// `period`.
void for_each_tile(const Region& region, Size tile, const std::function<void(const Region&)>& use,
                   Size period = {});

/// Calls `use` for the slabs that `whole` has around a part of it.
void for_each_beside(const Region& part, Region whole,
                     const std::function<void(const Region&)>& use);

/// The planes are all alike but for where they lie.
void filter_planes(std::span<const Plane> planes, const BoxSmoother& smoother,
                   const Workers& workers);

}  // namespace boxwin::detail
