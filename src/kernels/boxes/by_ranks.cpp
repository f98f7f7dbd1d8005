// Order statistics of any box, at nearly the same cost for any size (after Weiss, "Fast Isotropic
// Median Filtering", 2025).
//
// A tile is sorted once, and the row and column of each rank are kept. The ranks form words of 64.
// Comparing a word's rows and columns with a box gives, as a bit each, its ranks that lie inside.
//
//   rank     0 1 2 3 | 4 5 6 7      with words of four, and a box over the columns 1 and 2
//   column   0 2 1 3 | 1 0 2 2
//   inside   0 1 1 0 | 1 0 1 1      the median is member 2: the first of the second word
//
// Each column of outputs has a cursor on the word of its last answer, and knows how many of its
// box's pixels lie in lower words. When the boxes move down, one row leaves and one enters, and a
// vector mends those counts for many columns at once. The next answer is then a word or two away.
#include <cstring>

#include "kernels/boxes/boxes.hpp"
#include "kernels/order/deviation.hpp"
#include "kernels/order/rank_sort.hpp"

#if defined(__x86_64__) && !defined(bit_BMI2)
#include <cpuid.h>
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/boxes/by_ranks.cpp"
#include <hwy/foreach_target.h>

#include "kernels/order/rank_set-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {
namespace {

/// A bit for each of up to 64 lanes.
template <typename D>
HWY_INLINE std::uint64_t all_bits_of(D d, hn::Mask<D> mask) {
  constexpr std::size_t kBytes = (hn::MaxLanes(D{}) + 7) / 8;
  std::array<std::uint8_t, 8> bytes;
  hn::StoreMaskBits(d, mask, bytes.data());
  hwy::UnsignedFromSize<kBytes> bits = 0;
  std::memcpy(&bits, bytes.data(), kBytes);
  return bits;
}

#if HWY_ARCH_X86_64 && HWY_TARGET <= HWY_AVX2 && !HWY_COMPILER_MSVC
/// Before Zen 3, AMD's PDEP takes a hundred cycles.
HWY_INLINE bool deposits_quickly() {
  static const bool kIsQuick = [] {
    std::array<unsigned, 4> words{};
    __cpuid(1, words[0], words[1], words[2], words[3]);
    const unsigned extended_family = words[0] >> 20 & 0xFF;
    return extended_family < 6 || extended_family > 9;
  }();
  return kIsQuick;
}
#endif

/// `Place` is a signed type that wraps around, and `Word` one that holds the number of any word.
template <typename Place, typename Word>
class RankedTile {
 public:
  /// Also that of a missing pixel, which so lies below no cursor.
  static constexpr Word kNoWord = std::numeric_limits<Word>::max();

  RankedTile(double* pixels, Size size, Size box, BoxScratch& scratch) : size_(size), box_(box) {
    const Index area = size.area();
    const Index room = round_up(area + 1, 64) + 64;
    std::byte* memory = scratch.bytes.reserve(room * (4 * sizeof(Place) + sizeof(Word)));
    words_ = reinterpret_cast<Word*>(memory);
    rows_ = reinterpret_cast<Place*>(words_ + room);
    columns_ = rows_ + room;
    auto* places = reinterpret_cast<Unsigned*>(columns_ + room);

    has_gaps = any_missing(pixels, area);
    Index count = 0;
    for (Index y = 0; y < size.rows; ++y) {
      for (Index x = 0; !has_gaps && x < size.columns; ++x) {
        places[2 * (count + x)] = y;
        places[2 * (count + x) + 1] = x;
      }
      count += has_gaps ? 0 : size.columns;
      for (Index x = 0; has_gaps && x < size.columns; ++x) {
        places[2 * count] = y;
        places[2 * count + 1] = x;
        pixels[count] = pixels[y * size.columns + x];
        count += std::isnan(pixels[count]) ? 0 : 1;
      }
    }
    if (has_gaps) std::fill_n(words_, area, kNoWord);
    count_ = count;
    if (count == 0) return;
    double* sorted = scratch.order.values.reserve(count);
    std::uint32_t* order = scratch.order.indices.reserve(count + rank_sort_work(count));
    sort_values(pixels, count, sorted, order, order + count);
    sorted_ = sorted;
    list_ranks(order, places, count, size.columns, rows_, columns_, words_);
  }

  /// For each pixel of a row.
  [[nodiscard]] HWY_INLINE const Word* words_of(Index row) const {
    return words_ + row * size_.columns;
  }

  /// Member n of each box of a row. In two loops, of which a core overlaps more turns than of one.
  HWY_INLINE void select_row(Index row, Index columns, Index n, Word* HWY_RESTRICT cursors,
                             std::int32_t* HWY_RESTRICT below, std::uint64_t* HWY_RESTRICT members,
                             double* HWY_RESTRICT out) const {
    Box box(*this, row, 0);
    for (Index x = 0; x < columns; ++x, box.move_right())
      members[x] = box.seek(cursors[x], below[x], n);
    const auto read_all = [&](const auto& bit_of) HWY_ATTR {
      for (Index x = 0; x < columns; ++x)
        out[x] = sorted_[64 * Index{cursors[x]} + bit_of(members[x], n - below[x])] + 0.0;
    };
#if HWY_ARCH_X86_64 && HWY_TARGET <= HWY_AVX2 && !HWY_COMPILER_MSVC
    if (deposits_quickly())
      return read_all([](std::uint64_t bits, Index k) HWY_ATTR {
        return std::countr_zero(_pdep_u64(std::uint64_t{1} << k, bits));
      });
#endif
    read_all([](std::uint64_t bits, Index k) HWY_ATTR { return nth_bit(bits, k); });
  }

  /// The members of one box.
  class Box {
   public:
    HWY_INLINE Box(const RankedTile& tile, Index row, Index column)
        : tile_(tile),
          top_(biased(-row)),
          left_(biased(-column)),
          height_(biased(tile.box_.rows - 1)),
          width_(biased(tile.box_.columns - 1)) {}

    HWY_INLINE void move_right() { left_ = hn::Sub(left_, hn::Set(Tag{}, 1)); }

    /// Moves the cursor to the word of member n, and returns the members there.
    HWY_INLINE std::uint64_t seek(Word& cursor, std::int32_t& counted, Index n) const {
      // Most answers lie within two words, and a wrong guess at a branch costs more than both.
      // Those before the first word and after the last are read, but never hold the answer.
      const Index goes_down = -static_cast<Index>(n < counted);
      Index word = cursor + 2 * goes_down;
      const std::uint64_t first = members_in(word);
      const std::uint64_t second = members_in(word + 1);
      const Index in_first = std::popcount(first);
      Index below = counted - ((in_first + std::popcount(second)) & goes_down);
      const Index is_second = -static_cast<Index>(n >= below + in_first);
      std::uint64_t bits = first ^ ((first ^ second) & is_second);
      word -= is_second;
      below += in_first & is_second;
      while (HWY_UNLIKELY(n < below)) below -= std::popcount(bits = members_in(--word));
      for (; HWY_UNLIKELY(n >= below + std::popcount(bits)); bits = members_in(++word))
        below += std::popcount(bits);
      cursor = word;
      counted = below;
      return bits;
    }

    /// The members n and n + 1, of which the second only if it is wanted.
    HWY_INLINE Neighbours pair_at(Word& cursor, std::int32_t& counted, Index n,
                                  bool wants_next) const {
      std::uint64_t bits = seek(cursor, counted, n);
      Index word = cursor;
      const Index bit = nth_bit(bits, n - counted);
      const double low = tile_.sorted_[64 * word + bit];
      if (!wants_next) return {low, low};
      for (bits &= ~std::uint64_t{1} << bit; bits == 0;) bits = members_in(++word);
      return {low, tile_.sorted_[64 * word + std::countr_zero(bits)]};
    }

   private:
    using Tag = hn::CappedTag<Place, 64>;

    /// So that a signed comparison does for an unsigned one.
    HWY_INLINE static hn::Vec<Tag> biased(Index value) {
      return hn::Set(Tag{}, static_cast<Place>(value + std::numeric_limits<Place>::min()));
    }

    /// The last word may have members beyond the last rank, but no search goes so far.
    [[nodiscard]] HWY_INLINE std::uint64_t members_in(Index word) const {
      const Tag d;
      std::uint64_t outside = 0;
#pragma GCC unroll 4
      for (std::size_t bit = 0; bit < 64; bit += hn::MaxLanes(d)) {
        const auto down = hn::Add(hn::Load(d, tile_.rows_ + 64 * word + bit), top_);
        const auto across = hn::Add(hn::Load(d, tile_.columns_ + 64 * word + bit), left_);
        outside |= all_bits_of(d, hn::Or(hn::Gt(down, height_), hn::Gt(across, width_))) << bit;
      }
      return ~outside;
    }

    const RankedTile& tile_;
    /// These two are negated.
    hn::Vec<Tag> top_;
    hn::Vec<Tag> left_;
    hn::Vec<Tag> height_;
    hn::Vec<Tag> width_;
  };

  bool has_gaps;

 private:
  using Unsigned = std::make_unsigned_t<Place>;

  HWY_INLINE static void list_ranks(const std::uint32_t* HWY_RESTRICT order,
                                    const Unsigned* HWY_RESTRICT places, Index count, Index stride,
                                    Place* HWY_RESTRICT rows, Place* HWY_RESTRICT columns,
                                    Word* HWY_RESTRICT words) {
#pragma GCC unroll 4
    for (Index rank = 0; rank < count; ++rank) {
      const Unsigned y = places[2 * std::size_t{order[rank]}];
      const Unsigned x = places[2 * std::size_t{order[rank]} + 1];
      rows[rank] = static_cast<Place>(y);
      columns[rank] = static_cast<Place>(x);
      words[y * stride + x] = static_cast<Word>(rank >> 6);
    }
    std::fill(rows + count, rows + round_up(count, 64), 0);
    std::fill(columns + count, columns + round_up(count, 64), 0);
  }

  Size size_;
  Size box_;
  Index count_ = 0;
  Word* words_;
  Place* rows_;
  Place* columns_;
  const double* sorted_ = nullptr;
};

/// A cursor for each column of outputs.
template <typename Word>
struct Cursors {
  Cursors(Index columns, Word first_word) : words(columns + 32, first_word), below(columns + 32) {}

  /// Starts the cursor of a column in the first row from its left neighbour's.
  template <typename Tile>
  HWY_INLINE void move_right(const Tile& tile, Index x, Size box) {
    const Word word = words[x] = words[x - 1];
    std::int32_t count = below[x - 1];
    for (Index y = 0; y < box.rows; ++y) {
      const Word* row = tile.words_of(y) + x - 1;
      count += static_cast<int>(row[box.columns] < word) - static_cast<int>(row[0] < word);
    }
    below[x] = count;
  }

  /// Adds to each count the pixels of one row, less those of another.
  HWY_INLINE void exchange(const Word* entering, const Word* leaving, Index columns, Index width) {
    const hn::CappedTag<Word, 32> d;
    constexpr Index kAtOnce = hn::MaxLanes(d);
    for (Index x = 0; x < columns; x += kAtOnce) {
      const auto own = hn::LoadU(d, &words[x]);
      auto gained = hn::Zero(d);
      auto lost = hn::Zero(d);
#pragma GCC unroll 4
      for (Index k = x; k < x + width; ++k) {
        gained = hn::Sub(gained, hn::VecFromMask(d, hn::Lt(hn::LoadU(d, entering + k), own)));
        lost = hn::Sub(lost, hn::VecFromMask(d, hn::Lt(hn::LoadU(d, leaving + k), own)));
      }
      std::array<Word, kAtOnce> change;
      hn::StoreU(hn::Sub(gained, lost), d, change.data());
      const hn::CappedTag<std::int32_t, kAtOnce> d32;
      for (Index i = 0; i < kAtOnce; i += hn::MaxLanes(d32)) {
        const auto part = hn::LoadU(hn::Rebind<Word, decltype(d32)>{}, &change[i]);
        if constexpr (sizeof(Word) == 2) {
          hn::StoreU(hn::Add(hn::LoadU(d32, &below[x + i]), hn::PromoteTo(d32, part)), d32,
                     &below[x + i]);
        } else {
          hn::StoreU(hn::Add(hn::LoadU(d32, &below[x + i]), part), d32, &below[x + i]);
        }
      }
    }
  }

  std::vector<Word> words;
  std::vector<std::int32_t> below;
};

/// Calls `answer(box, cursors, column, pixels present, output)` for every output, but for those of
/// a row without gaps of which `answer_row(tile, cursors, row)` says that it has done them.
template <typename Place, typename Word, Index kCursors, typename Answer, typename AnswerRow>
HWY_INLINE void for_each_box(double* in, Size outputs, Size box, BoxScratch& scratch,
                             const Answer& answer, const AnswerRow& answer_row) {
  using Tile = RankedTile<Place, Word>;
  const Tile tile(in, padded(outputs, box), box, scratch);
  std::vector<Cursors<Word>> cursors(kCursors, {outputs.columns, 0});
  // A cursor beyond the last word counts the pixels that are present.
  Cursors<Word>& all = cursors.emplace_back(outputs.columns, Tile::kNoWord);
  std::fill(all.below.begin(), all.below.end(), box.area());
  for (Index i = 0; tile.has_gaps && i < box.area(); ++i)
    all.below[0] -= tile.words_of(i / box.columns)[i % box.columns] == Tile::kNoWord ? 1 : 0;
  const std::span moving(cursors.data(), kCursors + (tile.has_gaps ? 1 : 0));
  for (Index y = 0; y < outputs.rows; ++y) {
    for (Cursors<Word>& one : moving.first(y > 0 ? moving.size() : 0))
      one.exchange(tile.words_of(y + box.rows - 1), tile.words_of(y - 1), outputs.columns,
                   box.columns);
    if (y > 0 && !tile.has_gaps && answer_row(tile, cursors[0], y)) continue;
    for (Index x = 0; x < outputs.columns; ++x) {
      if (HWY_UNLIKELY(y == 0 && x > 0)) {
        for (Cursors<Word>& one : moving) one.move_right(tile, x, box);
      }
      answer(typename Tile::Box(tile, y, x), cursors.data(), x, all.below[x],
             y * outputs.columns + x);
    }
  }
}

template <typename Place, typename Word>
void quantiles(double* in, Size outputs, const BoxRanking& ranking, double* out, double* mads,
               BoxScratch& scratch) {
  const Index least = ranking.least;
  if (mads != nullptr) {
    std::vector<Index> run_starts(outputs.columns);
    const auto answer = [&](const auto& box, Cursors<Word>* cursors, Index x, Index count,
                            Index at) HWY_ATTR {
      const auto pair_at = [&](int place, Index n) HWY_ATTR {
        return box.pair_at(cursors[place].words[x], cursors[place].below[x], std::max<Index>(n, 0),
                           n >= 0 && n + 1 < count);
      };
      const Deviation found =
          count < least ? Deviation{} : deviation_of(pair_at, count, run_starts[x]);
      out[at] = found.median + 0.0;
      mads[at] = found.mad;
    };
    return for_each_box<Place, Word, 3>(in, outputs, ranking.box, scratch, answer,
                                        [](const auto&...) { return false; });
  }
  auto* const known = scratch.ranks.data();
  const auto answer = [&](const auto& box, Cursors<Word>* cursors, Index x, Index count,
                          Index at) HWY_ATTR {
    if (HWY_UNLIKELY(count < least)) {
      out[at] = kNaN;
      return;
    }
    auto& [among, ranks] = known[static_cast<std::uint8_t>(count)];
    if (HWY_UNLIKELY(among != count)) ranks = ranking.quantile.ranks_among(among = count);
    const bool is_between = ranks.upper > ranks.lower;
    const auto [low, high] =
        box.pair_at(cursors->words[x], cursors->below[x], ranks.lower, is_between);
    out[at] = (is_between ? ranks.between(low, high) : low) + 0.0;
  };
  const QuantileRanks usual = ranking.quantile.ranks_among(ranking.box.area());
  std::vector<std::uint64_t> members(outputs.columns);
  const auto answer_row = [&](const auto& tile, Cursors<Word>& cursors, Index y) HWY_ATTR {
    if (usual.upper > usual.lower || ranking.box.area() < least) return false;
    tile.select_row(y, outputs.columns, usual.lower, cursors.words.data(), cursors.below.data(),
                    members.data(), out + y * outputs.columns);
    return true;
  };
  for_each_box<Place, Word, 1>(in, outputs, ranking.box, scratch, answer, answer_row);
}

void box_quantiles(double* in, Size outputs, const BoxRanking& ranking, double* out, double* mads,
                   BoxScratch& scratch) {
  const Size size = padded(outputs, ranking.box);
  const Index longest = std::max(size.rows, size.columns);
  auto* run = quantiles<std::int32_t, std::int32_t>;
  if (longest <= INT16_MAX && size.area() / 64 < INT16_MAX)
    run = quantiles<std::int16_t, std::int16_t>;
  if (longest <= 256) run = quantiles<std::int8_t, std::int16_t>;
  run(in, outputs, ranking, out, mads, scratch);
}

}  // namespace
}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boxwin::detail::kernels {

HWY_EXPORT(box_quantiles);

// A larger tile sorts fewer pixels twice, but spreads a box's members over more words.
Size ranked_tile(Size box) {
  const auto side_for = [](Index side) {
    constexpr Index kLongestInBytes = 140;
    if (side > kLongestInBytes) return std::min(side, std::max<Index>(side / 3, 700));
    return std::min(side < 15 ? 3 * side + 5 : round_up(side + 30, 16), 257 - side);
  };
  return {side_for(box.rows), side_for(box.columns)};
}

void box_quantiles(double* in, Size outputs, const BoxRanking& ranking, double* out, double* mads,
                   BoxScratch& scratch) {
  HWY_DYNAMIC_DISPATCH(box_quantiles)(in, outputs, ranking, out, mads, scratch);
}

}  // namespace boxwin::detail::kernels
#endif
