#include "series/group.hpp"

#include <numeric>
#include <unordered_map>
#include "kernels/order/rank_sort.hpp"

namespace boxwin::detail {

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
  list_rows();
  visit_times(times, [&]<typename Time>(std::span<const Time> all) {
    std::erase_if(rows, [&](Index at) { return is_missing(all[at]); });
    size = std::ssize(rows);
    const bool is_reversed = size > 0 && rows.front() > rows.back();
    const auto is_earlier = [&](Index a, Index b) {
      return all[a] != all[b] ? all[a] < all[b] : a != b && (a < b) != is_reversed;
    };
    if (size < 256 || size > std::numeric_limits<std::int32_t>::max())
      return std::sort(rows.begin(), rows.end(), is_earlier);
    // The kernel sorts the times as doubles. What those cannot tell apart is then sorted exactly.
    const Buffer<double> rounded(2 * size);
    double* sorted = rounded.data() + size;
    for (Index i = 0; i < size; ++i) rounded.data()[i] = static_cast<double>(all[rows[i]]);
    const Buffer<std::uint32_t> order(size + kernels::rank_sort_work(size));
    kernels::rank_sort(rounded.data(), size, sorted, order.data(), order.data() + size);
    const std::vector<Index> unsorted = rows;
    for (Index i = 0; i < size; ++i) rows[i] = unsorted[order.data()[i]];
    for (Range run; run.last < size; run.first = run.last) {
      while (run.last < size && sorted[run.last] == sorted[run.first]) ++run.last;
      if (run.size() > 1) std::sort(rows.begin() + run.first, rows.begin() + run.last, is_earlier);
    }
  });
}

GroupTimes::GroupTimes(const Group& group, const Times& all) {
  if (!all.ticks.empty()) times_ = {group.gather(all.ticks.data(), ticks_), all.unit};
  if (!all.values.empty()) times_.values = group.gather(all.values.data(), values_);
}

std::vector<Group> groups_of(std::span<const std::int64_t> labels) {
  const Index size = std::ssize(labels);
  // Most labels are small codes, for which a table is far faster than hashing.
  std::vector<Index> of_code;
  std::unordered_map<std::int64_t, Index> of_other;
  const auto number_of = [&](std::int64_t label) -> Index& {
    if (label < 0 || label >= size) return of_other.try_emplace(label, -1).first->second;
    if (label >= std::ssize(of_code)) of_code.resize(std::min<Index>(size, 2 * label + 1), -1);
    return of_code[label];
  };
  const auto for_each_run = [&](const auto& visit) {
    for (Range run; run.last < size; run.first = run.last) {
      while (run.last < size && labels[run.last] == labels[run.first]) ++run.last;
      visit(number_of(labels[run.first]), run);
    }
  };
  // Counting first lets each list of rows be made at once.
  std::vector<Group> groups;
  std::vector<char> is_scattered;
  for_each_run([&](Index& number, Range run) {
    if (number < 0) {
      number = std::ssize(groups);
      groups.push_back({.size = run.size(), .first = run.first});
      is_scattered.push_back(0);
    } else {
      groups[number].size += run.size();
      is_scattered[number] = 1;
    }
  });
  std::vector<Index*> ends(groups.size());
  for (std::size_t g = 0; g < groups.size(); ++g) {
    if (is_scattered[g] == 0) continue;
    groups[g].rows.resize(groups[g].size);
    ends[g] = groups[g].rows.data();
  }
  if (std::find(is_scattered.begin(), is_scattered.end(), 1) == is_scattered.end()) return groups;
  for_each_run([&](Index number, Range run) {
    for (Index row = run.first; ends[number] != nullptr && row < run.last; ++row)
      *ends[number]++ = row;
  });
  return groups;
}

}  // namespace boxwin::detail
