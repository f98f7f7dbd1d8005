#pragma once

#include <span>
#include <vector>

#include "boxwin/options.hpp"
#include "kernels/kernels.hpp"

namespace boxwin::detail {

/// Which samples around a position count, and by how much.
struct Window {
  /// Equal weights, but for a centre that weighs 1 + `epsilon`: the paper's vertices.
  static Window rectangle(Index length, Align align, double epsilon = 0.0);

  static Window weighted(std::span<const double> weights, Align align);

  /// The window that removes a cycle of this period. A centred one needs an odd length, so an even
  /// period gets one more sample, with the two ends halved.
  static Window of_cycle(Index period, Align align);

  /// The same window without the sample at its own position.
  [[nodiscard]] Window without_own_sample() const;

  /// With these bounds, as a span of so many even steps has them. Weights can only be moved.
  [[nodiscard]] Window closed_at(Align align, Closed closed) const;

  [[nodiscard]] bool holds_own_sample() const { return before >= 0 && after() >= 0; }

  /// The window at a position, which under `inward` stays within a series of `size`.
  [[nodiscard]] Range within(Index size, Index position) const {
    const Index first = std::max<Index>(0, std::min(position - before, size - length));
    return {first, std::min(size, first + length)};
  }

  /// How many of its samples come after its position.
  [[nodiscard]] Index after() const { return length - 1 - before; }

  /// The weight of each sample, spelt out also when all are equal.
  [[nodiscard]] std::vector<double> all_weights() const;

  /// The samples of weight above zero.
  [[nodiscard]] std::vector<kernels::Tap> taps() const;

  Index length = 1;
  /// How many of its samples come before its position. This or `after` is -1 if it leaves that out.
  Index before = 0;
  /// Empty when all are equal; else scaled so that the greatest lies from 1 to 2.
  std::vector<double> weights{};
  bool skips_own_sample = false;
};

}  // namespace boxwin::detail
