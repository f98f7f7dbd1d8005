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
//
// A volume has a third place for each rank. A disc or ball compares the squared distance from its
// centre instead, and any other footprint looks up those that lie in its box.
#include <cstring>

#include "base/parallel.hpp"
#include "kernels/boxes/boxes.hpp"
#include "kernels/boxes/ranks.hpp"
#include "kernels/order/deviation.hpp"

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

/// How the members of a word are found. The last is for all, and the others have paths of their
/// own.
enum class Test { rectangle, round, any };

template <typename Place, typename Word, Test kTest>
class RankedTile : public TileRanks<Place, Word, kTest == Test::rectangle ? 2 : 4> {
 public:
  RankedTile(double* pixels, Size size, const RankedShape& shape, BoxScratch& scratch)
      : RankedTile::TileRanks(pixels, size, scratch), shape_(shape) {}

  /// Member n of each box of a row. In two loops, of which a core overlaps more turns than of one.
  HWY_INLINE void select_row(Cell start, Index columns, Index n, Word* HWY_RESTRICT cursors,
                             std::int32_t* HWY_RESTRICT below, std::uint64_t* HWY_RESTRICT members,
                             double* HWY_RESTRICT out) const {
    Box box(*this, start);
    for (Index x = 0; x < columns; ++x, box.move_right())
      members[x] = box.seek(cursors[x], below[x], n);
    const auto read_all = [&](const auto& bit_of) HWY_ATTR {
      for (Index x = 0; x < columns; ++x)
        out[x] = this->sorted[64 * Index{cursors[x]} + bit_of(members[x], n - below[x])] + 0.0;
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
    HWY_INLINE Box(const RankedTile& tile, Cell corner)
        : tile_(tile),
          corner_(corner),
          top_(negated(corner.row, tile.shape_.box.rows)),
          left_(negated(corner.column, tile.shape_.box.columns)),
          front_(negated(corner.layer, tile.shape_.box.layers)),
          height_(biased(tile.shape_.box.rows - 1)),
          width_(biased(tile.shape_.box.columns - 1)),
          depth_(biased(tile.shape_.box.layers - 1)),
          has_layers_(kTest != Test::rectangle && tile.size.layers > 1),
          squares_(tile.shape_.squares.value_or(Range{})) {}

    HWY_INLINE void move_right() {
      ++corner_.column;
      left_ = hn::Sub(left_, hn::Set(Tag{}, 1));
    }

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
      const double low = tile_.sorted[64 * word + bit];
      if (!wants_next) return {low, low};
      for (bits &= ~std::uint64_t{1} << bit; bits == 0;) bits = members_in(++word);
      return {low, tile_.sorted[64 * word + std::countr_zero(bits)]};
    }

    /// The same as a call, where that costs little beside the search. It saves much compiling.
    HWY_NOINLINE Neighbours call_pair_at(Word& cursor, std::int32_t& counted, Index n,
                                         bool wants_next) const {
      return pair_at(cursor, counted, n, wants_next);
    }

   private:
    using Tag = hn::CappedTag<Place, 64>;

    /// So that a signed comparison does for an unsigned one.
    HWY_INLINE static hn::Vec<Tag> biased(Index value) {
      return hn::Set(Tag{}, static_cast<Place>(value + std::numeric_limits<Place>::min()));
    }

    /// What is added to the places: minus the corner's, or the centre's.
    HWY_INLINE static hn::Vec<Tag> negated(Index corner, Index side) {
      return kTest == Test::round ? hn::Set(Tag{}, static_cast<Place>(-corner - side / 2))
                                  : biased(-corner);
    }

    /// The last word may have members beyond the last rank, but no search goes so far.
    [[nodiscard]] HWY_INLINE std::uint64_t members_in(Index word) const {
      const Tag d;
      std::uint64_t outside = 0;
#pragma GCC unroll 4
      for (std::size_t bit = 0; bit < 64; bit += hn::MaxLanes(d))
        outside |= all_bits_of(d, are_outside(64 * word + bit)) << bit;
      if constexpr (kTest == Test::any) {
        if (tile_.shape_.mask) return in_footprint(64 * word, ~outside);
      }
      return ~outside;
    }

    [[nodiscard]] HWY_INLINE hn::Mask<Tag> are_outside(Index rank) const {
      const Tag d;
      const auto down = hn::Add(hn::Load(d, tile_.rows + rank), top_);
      const auto across = hn::Add(hn::Load(d, tile_.columns + rank), left_);
      const auto deep = [&]()
                            HWY_ATTR { return hn::Add(hn::Load(d, tile_.layers + rank), front_); };
      if constexpr (kTest != Test::round) {
        const auto outside = hn::Or(hn::Gt(down, height_), hn::Gt(across, width_));
        return has_layers_ ? hn::Or(outside, hn::Gt(deep(), depth_)) : outside;
      } else {
#if HWY_TARGET != HWY_SCALAR
        // The square of a pair's upper byte is the upper half of the pair's square, once the lower
        // is 0.
        const hn::Repartition<std::int16_t, Tag> d16;
        auto even = hn::Set(d16, static_cast<std::int16_t>(INT16_MIN - squares_.first));
        auto odd = even;
        const auto add_squares = [&](hn::Vec<Tag> steps) HWY_ATTR {
          const auto lower = hn::ShiftLeft<8>(hn::BitCast(d16, steps));
          const auto upper = hn::And(hn::BitCast(d16, steps), hn::Set(d16, -256));
          even = hn::Add(even, hn::MulHigh(lower, lower));
          odd = hn::Add(odd, hn::MulHigh(upper, upper));
        };
        add_squares(down);
        add_squares(across);
        if (has_layers_) add_squares(deep());
        const auto most = hn::Set(d16, static_cast<std::int16_t>(INT16_MIN + squares_.size() - 1));
        return hn::MaskFromVec(
            hn::OddEven(hn::BitCast(d, hn::VecFromMask(d16, hn::Gt(odd, most))),
                        hn::BitCast(d, hn::VecFromMask(d16, hn::Gt(even, most)))));
#endif
      }
    }

    /// Of the ranks from `first` on that lie in the box.
    [[nodiscard]] HWY_NOINLINE std::uint64_t in_footprint(Index first, std::uint64_t in_box) const {
      const Size box = tile_.shape_.box;
      const std::uint8_t* mask = tile_.shape_.mask->data();
      const Index corner = corner_.offset_in(box);
      std::uint64_t members = 0;
      for (; in_box != 0; in_box &= in_box - 1) {
        const int bit = std::countr_zero(in_box);
        const auto at = [=](const Place* places) -> Index {
          return static_cast<std::make_unsigned_t<Place>>(places[first + bit]);
        };
        const Cell cell{at(tile_.rows), at(tile_.columns), has_layers_ ? at(tile_.layers) : 0};
        members |= std::uint64_t{mask[cell.offset_in(box) - corner] != 0} << bit;
      }
      return members;
    }

    const RankedTile& tile_;
    Cell corner_;
    hn::Vec<Tag> top_, left_, front_;
    hn::Vec<Tag> height_, width_, depth_;
    bool has_layers_;
    Range squares_;
  };

 private:
  const RankedShape& shape_;
};

/// Mends the counts of a row of boxes that has taken a step, to this corner.
template <typename Word>
HWY_NOINLINE void exchange(Cursors<Word>& cursors, const Word* corner, const Rims& rims,
                           Index columns) {
  const hn::CappedTag<Word, 32> d;
  constexpr Index kAtOnce = hn::MaxLanes(d);
  const Index* entering = rims.entering.data();
  const Index* leaving = rims.leaving.data();
  const Index count = std::ssize(rims.entering);
  for (Index x = 0; x < columns; x += kAtOnce, corner += kAtOnce) {
    const auto own = hn::LoadU(d, &cursors.words[x]);
    auto gained = hn::Zero(d);
    auto lost = hn::Zero(d);
#pragma GCC unroll 4
    for (Index k = 0; k < count; ++k) {
      gained = hn::Sub(gained, hn::VecFromMask(d, hn::Lt(hn::LoadU(d, corner + entering[k]), own)));
      lost = hn::Sub(lost, hn::VecFromMask(d, hn::Lt(hn::LoadU(d, corner + leaving[k]), own)));
    }
    std::array<Word, kAtOnce> change;
    hn::StoreU(hn::Sub(gained, lost), d, change.data());
    const hn::CappedTag<std::int32_t, kAtOnce> d32;
    for (Index i = 0; i < kAtOnce; i += hn::MaxLanes(d32)) {
      const auto part = hn::LoadU(hn::Rebind<Word, decltype(d32)>{}, &change[i]);
      std::int32_t* below = &cursors.below[x + i];
      if constexpr (sizeof(Word) == 2) {
        hn::StoreU(hn::Add(hn::LoadU(d32, below), hn::PromoteTo(d32, part)), d32, below);
      } else {
        hn::StoreU(hn::Add(hn::LoadU(d32, below), part), d32, below);
      }
    }
  }
}

/// Calls `answer(box, cursors, column, pixels present, output)` for every output, but for those of
/// a row without gaps of which `answer_row(tile, cursors, row)` says that it has done them.
template <typename Tile, typename Word, typename Answer, typename AnswerRow>
HWY_INLINE void for_each_box(const Tile& tile, Index count, Size outputs, const RankedShape& shape,
                             const Answer& answer, const AnswerRow& answer_row) {
  MovingCursors<Word> moving(count, outputs.columns, shape, tile.words, tile.size, tile.has_gaps);
  std::vector<Cursors<Word>>& cursors = moving.all;
  for (Index line = 0; line < outputs.rows * outputs.layers; ++line) {
    if (shape.count > 10'000) Workers::poll();
    Cell at{line % outputs.rows, 0, line / outputs.rows};
    if (at.row == 0 && line > 0) moving.return_to_top();
    const auto& step = at.row > 0 ? shape.down : shape.deeper;
    for (Cursors<Word>& one : std::span(cursors).first(cursors.size() * std::min<Index>(line, 1)))
      exchange(one, tile.words_from(at), step, outputs.columns);
    const bool is_done =
        line > 0 && !tile.has_gaps && answer_row(cursors[0], at, line * outputs.columns);
    for (Index& x = at.column; !is_done && x < outputs.columns; ++x) {
      for (std::size_t i = 0; HWY_UNLIKELY(line == 0 && x > 0 && i < cursors.size()); ++i)
        cursors[i].move_right(tile.words_from(at), shape.right, x);
      answer(typename Tile::Box(tile, at), cursors.data(), x,
             tile.has_gaps ? cursors.back().below[x] : shape.count, line * outputs.columns + x);
    }
    if (at.row == 0 && outputs.layers > 1) moving.keep_top();
  }
}

template <typename Place, typename Word, Test kTest>
void quantiles(double* in, Size outputs, const RankedShape& shape, const BoxRanking& ranking,
               double* out, double* mads, BoxScratch& scratch) {
  using Tile = RankedTile<Place, Word, kTest>;
  // Each search then goes through many words.
  constexpr bool kIsHuge = sizeof(Place) > 1;
  const Tile tile(in, padded(outputs, shape.box), shape, scratch);
  const Index least = ranking.least;
  if (mads != nullptr) {
    std::vector<Index> run_starts(outputs.columns);
    const auto answer = [&](const auto& box, Cursors<Word>* cursors, Index x, Index count,
                            Index at) HWY_ATTR {
      const auto pair_at = [&](int place, Index n) HWY_ATTR {
        return box.call_pair_at(cursors[place].words[x], cursors[place].below[x],
                                std::max<Index>(n, 0), n >= 0 && n + 1 < count);
      };
      const Deviation found =
          count < least ? Deviation{} : deviation_of(pair_at, count, run_starts[x]);
      out[at] = found.median + 0.0;
      mads[at] = found.mad;
    };
    return for_each_box<Tile, Word>(tile, 3, outputs, shape, answer,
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
        kIsHuge ? box.call_pair_at(cursors->words[x], cursors->below[x], ranks.lower, is_between)
                : box.pair_at(cursors->words[x], cursors->below[x], ranks.lower, is_between);
    out[at] = (is_between ? ranks.between(low, high) : low) + 0.0;
  };
  const QuantileRanks usual = ranking.quantile.ranks_among(shape.count);
  std::vector<std::uint64_t> members(outputs.columns);
  const auto answer_row = [&](Cursors<Word>& cursors, Cell start, Index at) HWY_ATTR {
    if (kIsHuge || usual.upper > usual.lower || shape.count < least) return false;
    tile.select_row(start, outputs.columns, usual.lower, cursors.words.data(), cursors.below.data(),
                    members.data(), out + at);
    return true;
  };
  for_each_box<Tile, Word>(tile, 1, outputs, shape, answer, answer_row);
}

void box_quantiles(double* in, Size outputs, const RankedShape& shape, const BoxRanking& ranking,
                   double* out, double* mads, BoxScratch& scratch) {
  const Size size = padded(outputs, shape.box);
  const Index longest = std::max({size.rows, size.columns, size.layers});
  auto* run = quantiles<std::int32_t, std::int32_t, Test::any>;
  if (longest <= INT16_MAX && std::max({size.area() / 64, std::ssize(shape.down.entering),
                                        std::ssize(shape.deeper.entering)}) < INT16_MAX) {
    run = longest <= 256 ? quantiles<std::int8_t, std::int16_t, Test::any>
                         : quantiles<std::int16_t, std::int16_t, Test::any>;
    if (longest <= 256 && !shape.mask && size.layers == 1)
      run = quantiles<std::int8_t, std::int16_t, Test::rectangle>;
#if HWY_TARGET != HWY_SCALAR
    if (longest <= 256 && shape.squares) run = quantiles<std::int8_t, std::int16_t, Test::round>;
#endif
  }
  run(in, outputs, shape, ranking, out, mads, scratch);
}

}  // namespace
}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boxwin::detail::kernels {

HWY_EXPORT(box_quantiles);

namespace {

// A larger tile sorts fewer pixels twice, but spreads a box's members over more words.
Size tile_for(Size box) {
  const auto side_for = [](Index side) {
    constexpr Index kLongestInBytes = 170;
    if (side > kLongestInBytes) return std::min(side, std::max<Index>(side / 3, 700));
    return std::min(side < 15 ? 3 * side + 5 : round_up(side + 30, 16), 257 - side);
  };
  if (box.layers == 1) return {side_for(box.rows), side_for(box.columns)};
  return {box.rows + 8, round_up(box.columns + 12, 16), box.layers + 4};
}

std::optional<Range> squares_of(const Shape& shape) {
  const Size box = shape.box;
  if (!shape.mask || std::max({box.rows, box.columns, box.layers}) > 255) return {};
  const auto squared = [=](Cell at) {
    const Cell from{at.row - box.rows / 2, at.column - box.columns / 2, at.layer - box.layers / 2};
    return from.row * from.row + from.column * from.column + from.layer * from.layer;
  };
  Range squares{INT32_MAX, 0};
  shape.for_each([&](Cell at) {
    squares = {std::min(squares.first, squared(at)), std::max(squares.last, squared(at) + 1)};
  });
  // The nearest pixels beyond the box must be too far.
  const Index beyond =
      (std::min({box.rows, box.columns, box.layers > 1 ? box.layers : box.rows}) + 1) / 2;
  Index within = 0;
  Shape(box).for_each([&](Cell at) {
    within += squares.first <= squared(at) && squared(at) < squares.last ? 1 : 0;
  });
  return within == shape.count && squares.last <= beyond * beyond ? std::optional(squares)
                                                                  : std::nullopt;
}

}  // namespace

RankedShape::RankedShape(const Shape& shape)
    : Shape(shape),
      tile(tile_for(box)),
      right(shape, {.column = 1}),
      down(shape, {.row = 1}),
      squares(squares_of(shape)) {
  if (tile.layers > 1) deeper = Rims(shape, {.layer = 1});
}

void box_quantiles(double* in, Size outputs, RankedShape& shape, const BoxRanking& ranking,
                   double* out, double* mads, BoxScratch& scratch) {
  for (Rims* rims : {&shape.right, &shape.down, &shape.deeper})
    rims->lay_out(padded(outputs, shape.box));
  HWY_DYNAMIC_DISPATCH(box_quantiles)(in, outputs, shape, ranking, out, mads, scratch);
}

}  // namespace boxwin::detail::kernels
#endif
