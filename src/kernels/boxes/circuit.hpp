// Designs a network that finds the medians of a few windows, one below the other (after Adams,
// "Fast Median Filters Using Separable Sorting Networks", 2021).
//
// What all the windows share is sorted once, row by row. Then the windows are halved, and each half
// merges in what it shares. For two boxes of 3 rows:
//
//   row 0  -------------------+-- upper box
//   row 1  --+-- shared ------+
//   row 2  --+                +
//   row 3  -------------------+-- lower box
//
// After each merge, what is too low or too high ever to be the answer is dropped, and in the end so
// is every exchange that no answer needs. It runs when boxwin is compiled, and for other shapes
// when it is called.
#pragma once

#include <array>
#include <bit>
#include <utility>

#include "kernels/boxes/boxes.hpp"

namespace boxwin::detail::kernels {

/// A bit for each pixel of a window's row. In a volume, a row runs through all layers.
using RowBits = std::uint64_t;

template <Index kMostMembers, Index kMostInputs, Index kMostGates>
class Circuit {
 public:
  /// Wires 0, 1, ... are the pixels, row by row. After them, each gate has two: for the lesser of
  /// its inputs, and for the greater.
  using Wire = std::uint16_t;
  struct Gate {
    Wire a = 0;
    Wire b = 0;
    bool needs_low = false;
    bool needs_high = false;
  };

  constexpr Circuit(std::span<const RowBits> window, Index width, Index windows, RankRange ranks)
      : inputs((std::ssize(window) + windows - 1) * width),
        width_(width),
        height_(std::ssize(window)),
        ranks_(ranks) {
    for (Index row = 0; row < height_; ++row) members_ += std::popcount(window_[row] = window[row]);
    solve({0, windows}, {}, {});
    for (Index i = 0; i < windows * ranks.size; ++i) need(results[i]);
    for (Index g = size - 1; g >= 0; --g) {
      if (!gates[g].needs_low && !gates[g].needs_high) continue;
      need(gates[g].a);
      need(gates[g].b);
    }
  }

  Index inputs;
  Index size = 0;
  std::array<Gate, kMostGates> gates{};
  /// By window, and then by rank.
  std::array<Wire, BoxNetwork::kRowsAtOnce * kMostMembers> results{};

 private:
  struct Sorted {
    constexpr void add(Wire wire) { wires[count++] = wire; }
    [[nodiscard]] constexpr Sorted every_other(Index first) const {
      Sorted half;
      for (Index i = first; i < count; i += 2) half.add(wires[i]);
      return half;
    }

    std::array<Wire, kMostMembers> wires{};
    Index count = 0;
    /// How many lower ones have been dropped.
    Index dropped = 0;
  };

  constexpr void need(Wire wire) {
    if (std::cmp_less(wire, inputs)) return;
    Gate& gate = gates[(wire - inputs) / 2];
    ((wire - inputs) % 2 == 0 ? gate.needs_low : gate.needs_high) = true;
  }

  constexpr void exchange(Wire a, Wire b, Sorted& out) {
    gates[size] = {a, b};
    out.add(inputs + 2 * size);
    out.add(inputs + 2 * size + 1);
    ++size;
  }

  /// Batcher's odd-even merge.
  constexpr Sorted merge(const Sorted& a, const Sorted& b) {
    if (a.count == 0 || b.count == 0) return a.count == 0 ? b : a;
    Sorted out;
    if (a.count == 1 && b.count == 1) {
      exchange(a.wires[0], b.wires[0], out);
      return out;
    }
    const Sorted even = merge(a.every_other(0), b.every_other(0));
    const Sorted odd = merge(a.every_other(1), b.every_other(1));
    out.add(even.wires[0]);
    Index i = 0;
    for (; i < odd.count && i + 1 < even.count; ++i) exchange(odd.wires[i], even.wires[i + 1], out);
    if (i < odd.count) out.add(odd.wires[i]);
    if (i + 1 < even.count) out.add(even.wires[i + 1]);
    return out;
  }

  constexpr Sorted sort(Index row, RowBits pixels) {
    if (std::has_single_bit(pixels))
      return {{static_cast<Wire>(row * width_ + std::countr_zero(pixels))}, 1};
    RowBits right = pixels;
    for (int i = 0; i < std::popcount(pixels) / 2; ++i) right &= right - 1;
    const Sorted left = sort(row, pixels ^ right);
    return merge(left, sort(row, right));
  }

  /// Of a row: what all these windows have, and nothing if there are none.
  [[nodiscard]] constexpr RowBits shared_in(Index row, Range windows) const {
    RowBits shared = windows.last > windows.first ? ~RowBits{0} : 0;
    for (Index top = windows.first; top < windows.last; ++top)
      shared &= top <= row && row < top + height_ ? window_[row - top] : 0;
    return shared;
  }

  /// What these windows share in some rows, and those of `parent` do not.
  constexpr Sorted merge_rows(Range rows, Range windows, Range parent) {
    const auto added = [&](Index row) { return shared_in(row, windows) & ~shared_in(row, parent); };
    while (rows.first < rows.last && added(rows.first) == 0) ++rows.first;
    while (rows.first < rows.last && added(rows.last - 1) == 0) --rows.last;
    Sorted all;
    if (rows.first == rows.last) return all;
    if (rows.last - rows.first > 1) {
      const Index middle = (rows.first + rows.last) / 2;
      all = merge_rows({rows.first, middle}, windows, parent);
      return merge(all, merge_rows({middle, rows.last}, windows, parent));
    }
    // The other half often needs the same row.
    const RowBits pixels = added(rows.first);
    Wire* const known = &sorted_rows_[rows.first * width_];
    if (std::exchange(sorted_bits_[rows.first], pixels) != pixels) {
      const Sorted row = sort(rows.first, pixels);
      for (Index i = 0; i < row.count; ++i) known[i] = row.wires[i];
    }
    for (Index i = 0; i < std::popcount(pixels); ++i) all.add(known[i]);
    return all;
  }

  /// `known` holds what the windows of `parent` share.
  constexpr void solve(Range windows, const Sorted& known, Range parent) {
    const Range rows{windows.first, windows.last + height_ - 1};
    const Sorted all = merge(known, merge_rows(rows, windows, parent));
    Index to_come = members_;
    for (Index row = rows.first; row < rows.last; ++row)
      to_come -= std::popcount(shared_in(row, windows));
    Sorted kept;
    kept.dropped = known.dropped;
    for (Index i = 0; i < all.count && known.dropped + i < ranks_.lowest + ranks_.size; ++i) {
      if (known.dropped + i + to_come < ranks_.lowest) {
        ++kept.dropped;
      } else {
        kept.add(all.wires[i]);
      }
    }
    if (windows.last - windows.first == 1) {
      for (Index r = 0; r < ranks_.size; ++r)
        results[windows.first * ranks_.size + r] = kept.wires[r];
      return;
    }
    const Index middle = (windows.first + windows.last) / 2;
    solve({windows.first, middle}, kept, windows);
    solve({middle, windows.last}, kept, windows);
  }

  Index width_;
  Index height_;
  Index members_ = 0;
  RankRange ranks_;
  std::array<RowBits, kMostInputs> window_{};
  /// For each row: the pixels that were last sorted, and their wires.
  std::array<RowBits, kMostInputs> sorted_bits_{};
  std::array<Wire, kMostInputs> sorted_rows_{};
};

/// For the median of a square, and so many ranks up to it.
template <Index kSide, Index kRanks>
inline constexpr auto kSmallCircuit = [] {
  std::array<RowBits, kSide> rows{};
  rows.fill((1U << kSide) - 1);
  return Circuit<kSide * kSide, 2 * kSide * kSide, 12 * kSide * kSide>(
      rows, kSide, kSmallRows, {kSide * kSide / 2 - kRanks + 1, kRanks});
}();

}  // namespace boxwin::detail::kernels
