#pragma once

#include "api/option_table.hpp"
#include "boxes/box_filter.hpp"
#include "boxes/choose/source.hpp"
#include "boxwin/pieces.hpp"

namespace boxwin::detail {

/// Throws an OptionError for what a box cannot do.
void validate_for_box(const Options& options, Task task, int axes);

/// How many axes the options' box or footprint has, or 0.
int axes_of(const Options& options);

/// Whether the footprint may hold no pixel at an edge.
bool may_be_empty(const Options& options, Task task);

/// What a `Plan` is to a series: the valid options of one call on images, settled.
struct BoxPlan {
  /// For images of this size. With the basis from `select`, it is adaptive.
  BoxPlan(const Options& options, Task task, int axes, Size image, std::string_view basis = {});
  /// For the shape of the call's first array.
  BoxPlan(const Options& options, const Call& call, std::string_view basis = {});

  /// The given box, or else the chosen one.
  [[nodiscard]] Survey select(const ImageSource& source) const;

  [[nodiscard]] bool needs_choice() const { return !box && task != kDespike; }

  /// These two need no choice.
  [[nodiscard]] BoxSmoother smoother() const;
  [[nodiscard]] std::optional<Note> filter(std::span<const Plane> planes) const;

  const Options& options;
  Task task;
  int axes;
  Size image;
  std::optional<Size> box;
  std::string_view basis;
  Workers workers;
};

/// The images of one array, or of one piece of it.
struct Stack {
  Stack(const Data& data, const Call& call);

  [[nodiscard]] ImagePart part(const Workers& workers) const {
    return {planes, numbers, own, size, workers};
  }
  [[nodiscard]] ImageSource source(const Workers& workers) const;

  std::vector<Plane> planes;
  /// Of each plane in the whole stack.
  std::vector<Index> numbers;
  /// The pixels that it answers for, and the size of the whole images.
  Region own;
  Size size;
};

}  // namespace boxwin::detail
