// The commonest of some values that come and go.
#pragma once

#include <vector>

#include "base/buffer.hpp"

namespace boxwin::detail {

/// Numbers some values from 0 up, by their order. Equal ones share a number.
class DistinctValues {
 public:
  static constexpr std::uint32_t kMissing = UINT32_MAX;

  void sort(const double* values, Index count);

  std::vector<double> distinct;
  std::vector<std::uint32_t> numbers;

 private:
  Buffer<double> values_;
  Buffer<std::uint32_t> order_;
};

/// Each distinct value has a leaf in a tournament tree, so a change costs the log of their number.
class Tally {
 public:
  /// Starts empty. `add` and `remove` then take positions among these values. NaN is missing.
  void start(const double* values, Index count);

  void add(Index position) { change(position, 1); }
  void remove(Index position) { change(position, -1); }

  /// Of several the least, or NaN if fewer than `least` values are present.
  [[nodiscard]] double commonest(Index least) const {
    return present_ < least ? kNaN : values_.distinct[~static_cast<std::uint32_t>(tree_[1])];
  }

 private:
  void change(Index position, Index by) {
    if (values_.numbers[position] == DistinctValues::kMissing) return;
    Index node = std::ssize(values_.distinct) + values_.numbers[position];
    present_ += by;
    for (tree_[node] += by * (Index{1} << 32); node > 1; node /= 2)
      tree_[node / 2] = std::max(tree_[node], tree_[node ^ 1]);
  }

  DistinctValues values_;
  /// A count in the upper half, and in the lower the complement of its value's rank.
  std::vector<Index> tree_;
  Index present_ = 0;
};

}  // namespace boxwin::detail
