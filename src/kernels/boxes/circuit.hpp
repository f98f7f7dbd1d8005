// Designs a network that finds the medians of a few boxes, one below the other (after Adams, "Fast
// Median Filters Using Separable Sorting Networks", 2021).
//
// Each row of a box is sorted. The rows that all the boxes share are merged once. Then the boxes
// are halved, and each half merges in the rows that it shares. For two boxes of 3 rows:
//
//   row 0  -------------------+-- upper box
//   row 1  --+-- shared ------+
//   row 2  --+                +
//   row 3  -------------------+-- lower box
//
// After each merge, what is too low or too high ever to be the answer is dropped, and in the end so
// is every exchange that no answer needs. It runs when boxwin is compiled, and for other boxes when
// it is called.
#pragma once

#include <array>
#include <utility>

#include "kernels/boxes/boxes.hpp"

namespace boxwin::detail::kernels {

template <Index kMostArea, Index kMostGates>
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

  constexpr Circuit(Size box, Index boxes, RankRange ranks)
      : inputs((box.rows + boxes - 1) * box.columns), box_(box), ranks_(ranks) {
    for (Index row = 0; row < box.rows + boxes - 1; ++row) {
      const Sorted sorted = sort({row * box.columns, (row + 1) * box.columns});
      for (Index x = 0; x < box.columns; ++x) sorted_rows_[row * box.columns + x] = sorted.wires[x];
    }
    solve({0, boxes}, {}, {boxes - 1, boxes - 1});
    for (Index i = 0; i < boxes * ranks.size; ++i) need(results[i]);
    for (Index g = size - 1; g >= 0; --g) {
      if (!gates[g].needs_low && !gates[g].needs_high) continue;
      need(gates[g].a);
      need(gates[g].b);
    }
  }

  Index inputs;
  Index size = 0;
  std::array<Gate, kMostGates> gates{};
  /// By box, and then by rank.
  std::array<Wire, 2 * kMostArea + 64> results{};

 private:
  struct Sorted {
    constexpr void add(Wire wire) { wires[count++] = wire; }

    [[nodiscard]] constexpr Sorted every_other(Index first) const {
      Sorted half;
      for (Index i = first; i < count; i += 2) half.add(wires[i]);
      return half;
    }

    std::array<Wire, kMostArea> wires{};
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

  constexpr Sorted sort(Range pixels) {
    if (pixels.last - pixels.first == 1) return {{static_cast<Wire>(pixels.first)}, 1};
    const Index middle = (pixels.first + pixels.last) / 2;
    const Sorted left = sort({pixels.first, middle});
    return merge(left, sort({middle, pixels.last}));
  }

  constexpr Sorted merge_rows(Range rows) {
    Sorted row;
    if (rows.last - rows.first > 1) {
      const Index middle = (rows.first + rows.last) / 2;
      row = merge_rows({rows.first, middle});
      return merge(row, merge_rows({middle, rows.last}));
    }
    for (Index i = rows.first * box_.columns; i < rows.last * box_.columns; ++i)
      row.add(sorted_rows_[i]);
    return row;
  }

  /// `known` holds the rows `merged`, which all these boxes have.
  constexpr void solve(Range boxes, const Sorted& known, Range merged) {
    const Range shared{boxes.last - 1, boxes.first + box_.rows};
    const Sorted above = merge_rows({shared.first, merged.first});
    const Sorted all = merge(known, merge(above, merge_rows({merged.last, shared.last})));
    const Index to_come = (box_.rows - (shared.last - shared.first)) * box_.columns;
    Sorted kept;
    kept.dropped = known.dropped;
    for (Index i = 0; i < all.count && known.dropped + i < ranks_.lowest + ranks_.size; ++i) {
      if (known.dropped + i + to_come < ranks_.lowest) {
        ++kept.dropped;
      } else {
        kept.add(all.wires[i]);
      }
    }
    if (boxes.last - boxes.first == 1) {
      for (Index r = 0; r < ranks_.size; ++r)
        results[boxes.first * ranks_.size + r] = kept.wires[r];
      return;
    }
    const Index middle = (boxes.first + boxes.last) / 2;
    solve({boxes.first, middle}, kept, shared);
    solve({middle, boxes.last}, kept, shared);
  }

  Size box_;
  RankRange ranks_;
  std::array<Wire, 2 * kMostArea> sorted_rows_{};
};

/// More share more work, but need more memory. There are never more than a box has rows.
constexpr Index boxes_in_circuit(Size box) {
  return box.rows >= 10 ? 8 : std::min<Index>(box.rows, box.rows >= 4 ? 4 : 2);
}

}  // namespace boxwin::detail::kernels
