#include "boxes/slide.hpp"

#include <bit>
#include <cstring>

#include "base/sort_by.hpp"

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
  for (std::vector<Run>& own : runs_) sort_by(own, &Run::length);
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

namespace {

/// A row of pixels, joined over ever longer runs.
class GrowingRuns {
 public:
  /// `rows` has one for the latest length, and then those over 1, 2, 4, ... pixels.
  GrowingRuns(const Fold& fold, std::byte* rows, Index stride)
      : fold_(fold), rows_(rows), stride_(stride) {}

  [[nodiscard]] std::byte* doubled(Index times) const { return rows_ + (1 + times) * stride_; }

  const std::byte* over(Index length) {
    const Index size = fold_.element_size;
    while (length_ < length) {
      const Index times = std::bit_width<std::size_t>(length - length_) - 1;
      for (; made_ < times; ++made_)
        fold_.join(doubled(made_), doubled(made_) + (size << made_), fold_.width + 1 - (2 << made_),
                   doubled(made_ + 1));
      const std::byte* shorter = latest();
      const std::byte* next = doubled(times) + length_ * size;
      length_ += Index{1} << times;
      fold_.join(shorter, next, fold_.width + 1 - length_, rows_);
    }
    return latest();
  }

 private:
  [[nodiscard]] const std::byte* latest() const { return length_ > 1 ? rows_ : doubled(0); }

  const Fold& fold_;
  std::byte* rows_;
  Index stride_;
  Index length_ = 1;
  Index made_ = 0;
};

}  // namespace

// After Urbach and Wilkinson (2008). Each row of pixels is joined over the length of each run, from
// short to long, and handed to the rows of results that hold it there.
bool Slide::run_footprint(Range rows, Index layer, const Fold& fold) {
  const Size box = smoother_.box();
  const Index stride = stride_for(fold);
  const Index size = fold.element_size;
  const Index ring = std::min(box.rows, rows.size());
  std::byte* results = rows_.reserve(ring * stride);
  std::byte* grown = spare_.reserve((1 + std::bit_width<std::size_t>(box.columns)) * stride);
  std::vector<std::uint8_t> is_started(ring);
  const Index count = fold.width - box.columns + 1;
  for (Index y = 0; y < rows.size() + box.rows - 1; ++y) {
    if (y % 16 == 15) Workers::poll();
    for (Index z = 0; z < box.layers; ++z) {
      GrowingRuns row(fold, grown, stride);
      if (!runs_[z].empty())
        fold.load(rows.first - smoother_.rows.before + y, layer - smoother_.layers.before + z,
                  row.doubled(0));
      for (const Run& run : runs_[z]) {
        const std::byte* latest = row.over(run.length);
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
