#include "boxes/slide.hpp"

#include <bit>
#include <cstring>

namespace boxwin::detail {
namespace {

Index stride_for(const Fold& fold) {
  return round_up(fold.width * fold.element_size, 64) + kernels::kRowSlack;
}

}  // namespace

Slide::Slide(const BoxSmoother& smoother)
    : across(smoother.mask ? 1 : smoother.columns.length), smoother_(smoother) {
  if (!smoother.mask) return;
  const Shape shape = smoother.shape();
  runs_.resize(shape.box.layers);
  shape.for_each([&](kernels::Cell at) {
    if (!shape.holds({at.row, at.column - 1, at.layer}))
      runs_[at.layer].push_back({0, at.row, at.column});
    ++runs_[at.layer].back().length;
  });
  for (std::vector<Run>& own : runs_) std::ranges::stable_sort(own, {}, &Run::length);
}

Size Slide::tile(Index element_size) const {
  const Size box = smoother_.box();
  constexpr Index kCache = 1 << 18;
  return {std::max<Index>(256, 6 * box.rows),
          std::max(4 * box.columns,
                   std::clamp<Index>(kCache / element_size / box.rows, 256, 8192 / element_size))};
}

bool Slide::run(const Region& tile, const Fold& fold) {
  for (Index layer = tile.layers.first; layer < tile.layers.last; ++layer) {
    if (!(smoother_.mask ? run_footprint(tile.rows, layer, fold) : run_box(tile.rows, layer, fold)))
      return false;
  }
  return true;
}

bool Slide::run_box(Range rows, Index layer, const Fold& fold) {
  const Index top = rows.first - smoother_.rows.before;
  const Index front = layer - smoother_.layers.before;
  std::byte* spare = spare_.reserve(stride_for(fold));
  const auto join = [&](const std::byte* a, const std::byte* b, std::byte* out) {
    fold.join(a, b, fold.width, out);
  };
  const auto load = [&](Index i, std::byte* row) {
    if (i % 256 == 255) Workers::poll();
    fold.load(top + i, front, row);
    for (Index z = 1; z < smoother_.layers.length; ++z) {
      fold.load(top + i, front + z, spare);
      join(row, spare, row);
    }
  };
  return slide_rows(rows.size(), smoother_.rows.length, stride_for(fold), rows_, load, join,
                    [&](Index i, std::byte* row) { return fold.emit(rows.first + i, layer, row); });
}

// After Urbach and Wilkinson (2008). Each row of pixels is joined over the length of each run, from
// short to long, and handed to the rows of results that hold it there.
bool Slide::run_footprint(Range rows, Index layer, const Fold& fold) {
  const Size box = smoother_.box();
  const Index stride = stride_for(fold);
  const Index size = fold.element_size;
  const Index ring = std::min(box.rows, rows.size());
  std::byte* results = rows_.reserve(ring * stride);
  // One row for the latest length, and then those over 1, 2, 4, ... pixels.
  std::byte* grown = spare_.reserve((1 + std::bit_width<std::size_t>(box.columns)) * stride);
  const auto doubled = [=](Index times) { return grown + (1 + times) * stride; };
  std::vector<std::uint8_t> is_started(ring);
  const Index count = fold.width - box.columns + 1;
  for (Index y = 0; y < rows.size() + box.rows - 1; ++y) {
    if (y % 16 == 15) Workers::poll();
    for (Index z = 0; z < box.layers; ++z) {
      if (!runs_[z].empty())
        fold.load(rows.first - smoother_.rows.before + y, layer - smoother_.layers.before + z,
                  doubled(0));
      const std::byte* latest = doubled(0);
      for (Index length = 1, made = 0; const Run& run : runs_[z]) {
        for (; length < run.length; latest = grown) {
          const Index times = std::bit_width<std::size_t>(run.length - length) - 1;
          for (; made < times; ++made)
            fold.join(doubled(made), doubled(made) + (size << made), fold.width + 1 - (2 << made),
                      doubled(made + 1));
          const std::byte* next = doubled(times) + length * size;
          length += Index{1} << times;
          fold.join(latest, next, fold.width + 1 - length, grown);
        }
        const Index i = y - run.row;
        if (i < 0 || i >= rows.size()) continue;
        const Index slot = static_cast<std::uint32_t>(i) % static_cast<std::uint32_t>(ring);
        std::byte* own = results + slot * stride;
        if (std::exchange(is_started[slot], 1) != 0) {
          fold.join(own, latest + run.column * size, count, own);
        } else {
          std::memcpy(own, latest + run.column * size, count * size);
        }
      }
    }
    const Index done = y - box.rows + 1;
    if (done < 0) continue;
    is_started[done % ring] = 0;
    if (!fold.emit(rows.first + done, layer, results + done % ring * stride)) return false;
  }
  return true;
}

}  // namespace boxwin::detail
