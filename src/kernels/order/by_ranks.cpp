// Moving order statistics of long windows: sort once, and then only count (as in Suomela, "Median
// filtering is equivalent to sorting", 2014).
//
// Once a tile is sorted, each sample has a rank, and a window is a set of ranks: its members.
//
//   samples  50 10 70 30 40 60 20      window of 5 at 0: members 0 2 3 4 6, median 3, that is 40
//   ranks     4  0  6  2  3  5  1
//
// We list the few members around the median, say 2 3 4. When the window moves on, one rank leaves
// and one enters. If both lie outside the list's range, the list still holds, and the median moves
// along it by at most one place: up if a lower rank gave way to a higher one, and down in the
// opposite case. In a long window that is nearly every step. Otherwise, as here where 4 leaves, the
// list is made anew from the set of members.
//
// `order_by_sieve` does the same, but first sets aside the samples that cannot be an answer.
#include <array>

#include "kernels/order/methods.hpp"
#include "kernels/order/rank_sort.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/order/by_ranks.cpp"
#include <hwy/foreach_target.h>

#include "kernels/order/sieve-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {
namespace {

using std::uint32_t;

/// How many members to list on each side of the answer. A longer list is left less often, but is
/// changed more often and costs more to make.
class Margins {
 public:
  explicit Margins(Index window)
      : at_rest_(1 + std::lround(0.6 * std::cbrt(window))),
        horizon_(std::lround(0.6 * std::sqrt(window))) {}

  /// For one side, if the last list served `steps` windows and the answer went `moved` members that
  /// way. The list reaches ahead of a drift, and stays short while lists are short-lived.
  [[nodiscard]] HWY_INLINE Index after(Index steps, Index moved) const {
    const auto speed = static_cast<float>(moved) / static_cast<float>(steps + 4);
    const Index ideal = at_rest_ + static_cast<Index>(speed * static_cast<float>(horizon_));
    return std::min(std::clamp(ideal, 1 + at_rest_ / 4, longest()), 2 * steps);
  }

  [[nodiscard]] HWY_INLINE Index longest() const { return at_rest_ + horizon_; }

 private:
  Index at_rest_;
  Index horizon_;
};

/// All members with ranks from `first` to `first + span`.
struct List {
  uint32_t* members;
  uint32_t first = 0;
  uint32_t span = 0;
  /// The place of the lowest wanted member, and the last place that leaves room for all wanted.
  Index offset = 0;
  Index last_offset = 0;
};

/// Answers from window i on, until the list changes or the answer leaves it. Returns that window.
/// `kRows` is `row_count`, or 0 for any.
template <Index kRows>
HWY_NOINLINE Index follow(List& list, const Ranked& ranked, Index i, Index window, Index row_count,
                          Index row_length, double* rows) {
  auto [members, first, span, offset, last_offset] = list;
  const double* sorted = ranked.sorted;
  const uint32_t* ranks = ranked.ranks;
  const Index count = ranked.count;
  const uint32_t* entering = ranks + window;
  uint32_t left = 0;
  uint32_t entered = 0;
  do {
    for (Index row = 0; row < (kRows > 0 ? kRows : row_count); ++row)
      rows[row * row_length + i] = sorted[members[offset + row]];
    left = ranks[i];
    entered = entering[i];
    offset += static_cast<Index>(left < first) - static_cast<Index>(entered < first);
  } while (++i < count && entered - first > span && left - first > span && 0 <= offset &&
           offset <= last_offset);
  list.offset = offset;
  return i;
}

void answer(const Ranked& ranked, Index window, RankRange wanted, Index row_length, double* rows,
            OrderScratch& scratch) {
  constexpr std::array kByRows = {follow<0>, follow<1>, follow<2>, follow<3>};
  const auto follow_list = kByRows[wanted.size < std::ssize(kByRows) ? wanted.size : 0];
  const Margins margins(window);
  RankSet members(ranked, window);
  List list{.members = scratch.listed.reserve(wanted.size + 2 * margins.longest() + RankSet::kWord),
            .offset = wanted.lowest - ranked.below};
  for (Index i = 0, steps = 0, rise = 0; i < ranked.count; i += steps) {
    const Index below = std::min(margins.after(steps, -rise), wanted.lowest);
    const Index above = std::min(margins.after(steps, rise), window - wanted.lowest - wanted.size);
    const Index size = below + wanted.size + above;
    members.slide_to(i);
    list.first = members.member_from(list.first, list.offset - below);
    members.list(list.first, size, list.members);
    list.span = list.members[size - 1] - list.first;
    list.offset = below;
    list.last_offset = below + above;
    steps = follow_list(list, ranked, i, window, wanted.size, row_length, rows) - i;
    rise = list.offset - below;
  }
}

void order_by_ranks(const double* in, Index count, Index window, RankRange wanted, double* rows,
                    OrderScratch& scratch) {
  const Index samples = count + window - 1;
  double* sorted = scratch.values.reserve(samples);
  uint32_t* order = scratch.indices.reserve(samples + RankSet::kWord + rank_sort_work(samples));
  uint32_t* ranks = order + samples + RankSet::kWord;
  kernels::rank_sort(in, samples, sorted, order, ranks);
  std::fill_n(order + samples, RankSet::kWord, RankSet::kNowhere);
  answer({.count = count, .below = 0, .sorted = sorted, .order = order, .ranks = ranks}, window,
         wanted, count, rows, scratch);
}

Index order_by_sieve(const double* in, Index count, Index window, RankRange wanted, double* rows,
                     OrderScratch& scratch) {
  const Index margin = Margins(window).longest();
  Sieve sieve(in, count, window, {wanted.lowest - margin, wanted.lowest + wanted.size + margin},
              scratch);
  for (Index done = 0; done < count;) {
    const Ranked stretch = sieve.next();
    answer(stretch, window, wanted, count, rows + done, scratch);
    done += stretch.count;
  }
  return sieve.candidates();
}

}  // namespace
}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boxwin::detail::kernels {

HWY_EXPORT(order_by_ranks);
HWY_EXPORT(order_by_sieve);

void order_by_ranks(const double* in, Index count, Index window, RankRange wanted, double* rows,
                    OrderScratch& scratch) {
  HWY_DYNAMIC_DISPATCH(order_by_ranks)(in, count, window, wanted, rows, scratch);
}

Index order_by_sieve(const double* in, Index count, Index window, RankRange wanted, double* rows,
                     OrderScratch& scratch) {
  return HWY_DYNAMIC_DISPATCH(order_by_sieve)(in, count, window, wanted, rows, scratch);
}

}  // namespace boxwin::detail::kernels
#endif
