#include "series/group.hpp"

#include <numeric>
#include <unordered_map>

#include "kernels/order/rank_sort.hpp"

namespace boxwin::detail {
namespace {

/// The kernel sorts the times as doubles. What those cannot tell apart is then sorted exactly.
template <typename Time>
void sort_many(std::vector<Index>& rows, bool are_consecutive, std::span<const Time> all,
               const auto& is_earlier) {
  const Index size = std::ssize(rows);
  const Buffer<double> rounded(2 * size);
  double* sorted = rounded.data() + size;
  for (Index i = 0; i < size; ++i) rounded.data()[i] = static_cast<double>(all[rows[i]]);
  const Buffer<std::uint32_t> order(size + kernels::rank_sort_work(size));
  kernels::sort_values(rounded.data(), size, sorted, order.data(), order.data() + size);
  if (are_consecutive) {
    const Index first = rows.front();
    for (Index i = 0; i < size; ++i) rows[i] = first + order.data()[i];
  } else {
    const std::vector<Index> unsorted = rows;
    for (Index i = 0; i < size; ++i) rows[i] = unsorted[order.data()[i]];
  }
  for (Range run; run.last < size; run.first = run.last) {
    while (run.last < size && sorted[run.last] == sorted[run.first]) ++run.last;
    if (run.size() > 1) std::sort(rows.begin() + run.first, rows.begin() + run.last, is_earlier);
  }
}

}  // namespace

void Group::list_rows() {
  if (!is_in_place()) return;
  rows.resize(size);
  std::iota(rows.begin(), rows.end(), first);
}

void Group::append(Range more) {
  if (size == 0) first = more.first;
  if (!is_in_place() || more.first != first + size) {
    list_rows();
    for (Index next = more.first; next < more.last; ++next) rows.push_back(next);
  }
  size += more.size();
}

void Group::reverse() {
  list_rows();
  std::reverse(rows.begin(), rows.end());
}

void Group::sort_by(const Times& times) {
  if (is_ascending(GroupTimes(*this, times).get())) return;
  const bool was_in_place = is_in_place();
  list_rows();
  visit_times(times, [&]<typename Time>(std::span<const Time> all) {
    std::erase_if(rows, [&](Index at) { return is_missing(all[at]); });
    size = std::ssize(rows);
    const bool is_reversed = size > 0 && rows.front() > rows.back();
    const auto is_earlier = [&](Index a, Index b) {
      return all[a] != all[b] ? all[a] < all[b] : a != b && (a < b) != is_reversed;
    };
    if (size < 256 || size > std::numeric_limits<std::int32_t>::max()) {
      std::sort(rows.begin(), rows.end(), is_earlier);
    } else {
      sort_many(rows, was_in_place && rows.back() - rows.front() + 1 == size, all, is_earlier);
    }
  });
}

GroupTimes::GroupTimes(const Group& group, const Times& all) {
  if (!all.ticks.empty())
    times_ = {group.gather(all.ticks.data(), ticks_), all.unit, {}, all.shifts};
  if (!all.values.empty()) times_.values = group.gather(all.values.data(), values_);
}

ReversedTimes::ReversedTimes(const Times& ascending)
    : ticks_(ascending.ticks.rbegin(), ascending.ticks.rend()),
      unit_(ascending.unit),
      values_(ascending.values.rbegin(), ascending.values.rend()) {
  for (std::int64_t& tick : ticks_) tick = -tick;
  for (double& value : values_) value = -value;
}

std::vector<Group> groups_of(std::span<const std::int64_t> labels) {
  const Index size = std::ssize(labels);
  struct Tally {
    Index rows = 0;
    Index first = 0;
    Index last = 0;
    /// Where its next row is listed, if they do not follow each other.
    Index* next = nullptr;
  };
  // Most labels are small codes, for which a table is far faster than hashing.
  std::int64_t codes = 0;
  for (const std::int64_t label : labels) codes = std::max(codes, label < size ? label + 1 : 0);
  std::vector<Tally> of_code(codes);
  std::unordered_map<std::int64_t, Tally> of_other;
  const auto tally_of = [&of_other, codes, table = of_code.data()](std::int64_t label) -> Tally& {
    return 0 <= label && label < codes ? table[label] : of_other[label];
  };
  // Counting first lets each list of rows be made at once.
  std::vector<Tally*> by_appearance;
  for (Range run; run.last < size; run.first = run.last) {
    const std::int64_t label = labels[run.first];
    while (run.last < size && labels[run.last] == label) ++run.last;
    Tally& tally = tally_of(label);
    if (tally.rows == 0) by_appearance.emplace_back(&tally)->first = run.first;
    tally.rows += run.size();
    tally.last = run.last;
  }
  std::vector<Group> groups;
  groups.reserve(by_appearance.size());
  bool is_any_scattered = false;
  for (Tally* tally : by_appearance) {
    Group& group = groups.emplace_back(Group{.size = tally->rows, .first = tally->first});
    if (tally->last - tally->first == tally->rows) continue;
    group.rows.resize(tally->rows);
    tally->next = group.rows.data();
    is_any_scattered = true;
  }
  for (Index row = 0; is_any_scattered && row < size; ++row) {
    if (Index*& next = tally_of(labels[row]).next; next != nullptr) *next++ = row;
  }
  return groups;
}

}  // namespace boxwin::detail
