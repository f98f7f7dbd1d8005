#include "series/bounds.hpp"
#include "kernels/kernels.hpp"

namespace boxwin::detail {
namespace {

bool holds_left(Closed closed) { return closed == Closed::left || closed == Closed::both; }
bool holds_right(Closed closed) { return closed == Closed::right || closed == Closed::both; }

}  // namespace

Extent Extent::times(double factor) const {
  const double wanted = std::min(span.size * factor, span.duration ? 8e9 : 1e300);
  const double digit = std::pow(10.0, std::floor(std::log10(wanted)) - 1);
  const double size = std::round(wanted / digit) * digit;
  if (!span.duration) return {size, align, closed};
  return {std::chrono::duration<double>(std::max(size, 1e-9)), align, closed};
}

Limits<std::int64_t>::Limits(const Extent& extent, const Times& like)
    : like_{.unit = like.unit, .shifts = like.shifts} {
  const std::int64_t unit = like.unit;
  constexpr double kFarthest = 9.2e18;
  const std::int64_t parts = extent.align == Align::center ? 2 : 1;
  const double size = std::min(extent.span.size / static_cast<double>(parts), kFarthest);
  const std::int64_t months = extent.span.months / parts;
  months_before_ = extent.align == Align::leading ? 0 : months;
  months_after_ = extent.align == Align::trailing ? 0 : months;
  const std::optional<std::chrono::nanoseconds> duration =
      months > 0 ? std::chrono::nanoseconds(0) : extent.span.duration;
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

Limits<double>::Limits(const Extent& extent, const Times& /*like*/)
    : size_(extent.span.size),
      before_(extent.align == Align::leading ? 0 : size_ / (extent.align == Align::center ? 2 : 1)),
      after_(size_ - before_),
      left_(holds_left(extent.closed) ? 1 : -1),
      right_(holds_right(extent.closed) ? 1 : -1) {}

void find_windows(const Times& times, const Extent& extent, Range positions, Range* windows) {
  if (positions.size() <= 0) return;
  visit_times(times, [&]<typename Time>(std::span<const Time> all) {
    const Limits<Time> limits(extent, times);
    const Time start = all[positions.first];
    if constexpr (std::is_integral_v<Time>) {
      const Time end = all[positions.last - 1];
      if (extent.span.months == 0 && limits.earliest(start) > INT64_MIN &&
          std::max(end, limits.latest(end)) < INT64_MAX)
        return kernels::windows_of_ticks(all, positions, start - limits.earliest(start),
                                         limits.latest(end) - end, windows);
    }
    Index first = std::lower_bound(all.begin(), all.end(), limits.earliest(start)) - all.begin();
    Index last = std::upper_bound(all.begin(), all.end(), limits.latest(start)) - all.begin();
    for (Index i = positions.first; i < positions.last; ++i) {
      const Time earliest = limits.earliest(all[i]);
      const Time latest = limits.latest(all[i]);
      while (first < std::ssize(all) && all[first] < earliest) ++first;
      while (last < std::ssize(all) && all[last] <= latest) ++last;
      while (first > 0 && all[first - 1] >= earliest) --first;
      while (last > 0 && all[last - 1] > latest) --last;
      *windows++ = {first, std::max(first, last)};
    }
  });
}

Index typical_count(const Times& times, const Extent& extent) {
  const auto size = static_cast<Index>(times.size());
  const Index count = std::min<Index>(size, 128);
  if (count == 0) return 1;
  std::vector<Index> sizes;
  for (Index i = 0; i < count; ++i)
    sizes.push_back(window_at(times, extent, (2 * i + 1) * size / (2 * count)).size());
  std::sort(sizes.begin(), sizes.end());
  // A burst of samples counts for no more than a window of twice the median's.
  const Index most = std::max<Index>(1, 2 * sizes[count / 2]);
  Index sum = 0;
  for (const Index own : sizes) sum += std::min(own, most);
  return std::max<Index>(1, (sum + count / 2) / count);
}

}  // namespace boxwin::detail
