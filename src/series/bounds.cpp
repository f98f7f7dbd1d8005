#include "series/bounds.hpp"

namespace boxwin::detail {
namespace {

bool holds_left(Closed closed) { return closed == Closed::left || closed == Closed::both; }
bool holds_right(Closed closed) { return closed == Closed::right || closed == Closed::both; }

/// The first position from `from` on whose time `is_early` rejects. A bound seldom moves by more
/// than four, and counting those four costs less than a branch that is hard to predict.
template <typename Time, typename IsEarly>
Index pass_over(std::span<const Time> times, Index from, const IsEarly& is_early) {
  if (from + 4 < std::ssize(times)) {
    const Time* next = &times[from];
    const bool goes_on = is_early(next[4]);
    from += Index{is_early(next[0])} + Index{is_early(next[1])} + Index{is_early(next[2])} +
            Index{is_early(next[3])};
    if (!goes_on) return from;
  }
  while (from < std::ssize(times) && is_early(times[from])) ++from;
  return from;
}

}  // namespace

Limits<std::int64_t>::Limits(const Extent& extent, std::int64_t unit) {
  constexpr double kFarthest = 9.2e18;
  const std::int64_t parts = extent.align == Align::center ? 2 : 1;
  const double size = std::min(extent.span.size / static_cast<double>(parts), kFarthest);
  const auto& duration = extent.span.duration;
  const std::int64_t whole =
      duration ? duration->count() / unit / parts : static_cast<std::int64_t>(size);
  const bool is_on_a_tick =
      duration ? whole * parts * unit == duration->count() : size == std::floor(size);
  const auto reach = [&](bool extends, bool is_closed) {
    return (extends ? whole : 0) - (!is_closed && (is_on_a_tick || !extends) ? 1 : 0);
  };
  before_ = reach(extent.align != Align::leading, holds_left(extent.closed));
  after_ = reach(extent.align != Align::trailing, holds_right(extent.closed));
}

Limits<double>::Limits(const Extent& extent, std::int64_t /*unit*/)
    : size_(extent.span.size),
      before_(extent.align == Align::leading ? 0 : size_ / (extent.align == Align::center ? 2 : 1)),
      after_(size_ - before_),
      left_(holds_left(extent.closed) ? 1 : -1),
      right_(holds_right(extent.closed) ? 1 : -1) {}

void find_windows(const Times& times, const Extent& extent, Range positions, Range* windows) {
  if (positions.size() <= 0) return;
  visit_times(times, [&]<typename Time>(std::span<const Time> all) {
    const Limits<Time> limits(extent, times.unit);
    const Time start = all[positions.first];
    Index first = std::lower_bound(all.begin(), all.end(), limits.earliest(start)) - all.begin();
    Index last = std::upper_bound(all.begin(), all.end(), limits.latest(start)) - all.begin();
    for (Index i = positions.first; i < positions.last; ++i) {
      first = pass_over(
          all, first, [earliest = limits.earliest(all[i])](Time time) { return time < earliest; });
      last = pass_over(all, last,
                       [latest = limits.latest(all[i])](Time time) { return time <= latest; });
      *windows++ = {first, std::max(first, last)};
    }
  });
}

Index typical_count(const Times& times, const Extent& extent) {
  const auto size = static_cast<Index>(times.size());
  const Index count = std::min<Index>(size, 128);
  Index sum = 0;
  for (Index i = 0; i < count; ++i)
    sum += window_at(times, extent, (2 * i + 1) * size / (2 * count)).size();
  return count == 0 ? 1 : std::max<Index>(1, (sum + count / 2) / count);
}

}  // namespace boxwin::detail
