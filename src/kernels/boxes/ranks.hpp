// The ranks and cursors of by_ranks.cpp. They need no vectors, and so are compiled only once.
#pragma once

#include <hwy/base.h>

#include "kernels/boxes/boxes.hpp"
#include "kernels/order/rank_sort.hpp"

namespace boxwin::detail::kernels {

/// The word of a missing pixel, which so lies below no cursor.
template <typename Word>
inline constexpr Word kNoWord = std::numeric_limits<Word>::max();

/// A sorted tile. `Place` is a signed type that wraps around, and `Word` one that holds the number
/// of any word. A pixel has 2 places, or 4 with its layer.
template <typename Place, typename Word, Index kPlaces>
class TileRanks {
 public:
  [[gnu::noinline]] TileRanks(double* pixels, Size size, BoxScratch& scratch)
      : size(size), has_gaps(any_missing(pixels, size.area())) {
    const Index area = size.area();
    const Index room = round_up(area + 1, 64) + 128;
    std::byte* memory =
        scratch.bytes.reserve(room * ((3 + kPlaces) * sizeof(Place) + sizeof(Word)));
    words = reinterpret_cast<Word*>(memory);
    rows = reinterpret_cast<Place*>(words + room);
    columns = rows + room;
    layers = columns + room;
    auto* places = reinterpret_cast<Places*>(layers + room);
    const Index count = list_places(pixels, size, has_gaps, places);
    if (has_gaps) std::fill_n(words, area, kNoWord<Word>);
    if (count == 0) return;
    sorted = scratch.order.values.reserve(count);
    std::uint32_t* order = scratch.order.indices.reserve(count + rank_sort_work(count));
    sort_values(pixels, count, sorted, order, order + count);
    list_ranks(order, places, count, size, rows, columns, layers, words);
  }

  /// For each pixel from this one on.
  [[nodiscard]] const Word* words_from(Cell cell) const { return words + cell.offset_in(size); }

  Size size;
  bool has_gaps;
  /// By pixel.
  Word* words;
  /// By rank.
  Place* rows;
  Place* columns;
  Place* layers;
  double* sorted = nullptr;

 private:
  using Unsigned = std::make_unsigned_t<Place>;
  using Places = std::array<Unsigned, kPlaces>;

  /// Closes up the pixels that are present, and returns their number.
  static Index list_places(double* pixels, Size size, bool has_gaps, Places* places) {
    Index count = 0;
    for (Index line = 0; line < size.rows * size.layers; ++line) {
      Places own{static_cast<Unsigned>(line % size.rows)};
      if constexpr (kPlaces > 2) own[2] = line / size.rows;
      for (Index x = 0; !has_gaps && x < size.columns; ++x, ++own[1]) places[count++] = own;
      for (Index x = 0; has_gaps && x < size.columns; ++x, ++own[1]) {
        places[count] = own;
        pixels[count] = pixels[line * size.columns + x];
        count += std::isnan(pixels[count]) ? 0 : 1;
      }
    }
    return count;
  }

  static void list_ranks(const std::uint32_t* HWY_RESTRICT order, const Places* HWY_RESTRICT places,
                         Index count, Size size, Place* HWY_RESTRICT rows,
                         Place* HWY_RESTRICT columns, Place* HWY_RESTRICT layers,
                         Word* HWY_RESTRICT words) {
    const bool are_all = count == size.area();
#pragma GCC unroll 4
    for (Index rank = 0; rank < count; ++rank) {
      const Places& own = places[order[rank]];
      rows[rank] = static_cast<Place>(own[0]);
      columns[rank] = static_cast<Place>(own[1]);
      if constexpr (kPlaces > 2) layers[rank] = static_cast<Place>(own[2]);
      words[are_all ? order[rank]
                    : Cell{own[0], own[1], kPlaces > 2 ? own[kPlaces - 2] : 0}.offset_in(size)] =
          static_cast<Word>(rank >> 6);
    }
    for (Place* own : {rows, columns, layers}) std::fill(own + count, own + round_up(count, 64), 0);
  }
};

/// For each column of outputs: a word of ranks, and how many of its box's pixels lie in lower ones.
template <typename Word>
struct Cursors {
  Cursors(Index columns, Word first_word) : words(columns + 32, first_word), below(columns + 32) {}

  /// Starts the cursor of a column in the first row from its left neighbour's.
  [[gnu::noinline]] void move_right(const Word* corner, const Rims& rims, Index x) {
    const Word word = words[x] = words[x - 1];
    std::int32_t count = below[x - 1];
    for (std::size_t k = 0; k < rims.entering.size(); ++k)
      count += static_cast<int>(corner[rims.entering[k]] < word) -
               static_cast<int>(corner[rims.leaving[k]] < word);
    below[x] = count;
  }

  std::vector<Word> words;
  std::vector<std::int32_t> below;
};

/// The cursors of each place that a statistic needs, as its boxes move through a tile.
template <typename Word>
class MovingCursors {
 public:
  /// With gaps, one more lies beyond the last word, and counts the pixels that are present.
  [[gnu::noinline]] MovingCursors(Index places, Index columns, const Shape& shape,
                                  const Word* words, Size tile, bool has_gaps)
      : all(places, {columns, 0}) {
    if (!has_gaps) return;
    std::int32_t& present = all.emplace_back(columns, kNoWord<Word>).below[0];
    shape.for_each([&](Cell at) { present += words[at.offset_in(tile)] == kNoWord<Word> ? 0 : 1; });
  }

  /// A layer starts from the first row of the one before.
  [[gnu::noinline]] void keep_top() { tops_ = all; }
  void return_to_top() { all.swap(tops_); }

  std::vector<Cursors<Word>> all;

 private:
  std::vector<Cursors<Word>> tops_;
};

}  // namespace boxwin::detail::kernels
