#pragma once

#include "api/option_table.hpp"
#include "boxes/box_filter.hpp"
#include "boxes/choose/samples.hpp"
#include "boxwin/boxwin.hpp"

namespace boxwin::detail {

/// What a `Plan` is to a series: the options of one call on images, checked and settled.
struct BoxPlan {
  /// For images of this size. Throws an OptionError for what a box cannot do.
  BoxPlan(const Options& options, Task task, Size image);

  /// The type that holds the results, where the caller names none.
  [[nodiscard]] PixelType result_type(PixelType type, bool is_masked) const;

  /// From the parts that `sample_regions` names.
  [[nodiscard]] Selection choose(std::span<const Plane> samples) const;

  /// These two need `box`.
  [[nodiscard]] BoxSmoother smoother() const;
  void filter(std::span<const Plane> planes) const;

  Options options;
  Size image;
  Statistic statistic;
  Edges edges;
  std::optional<Box> box;
};

}  // namespace boxwin::detail
