#include "series/group.hpp"

#include <numeric>
#include <unordered_map>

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
    std::vector<std::pair<Time, Index>> timed;
    for (const Index at : rows) {
      if (!is_missing(all[at])) timed.emplace_back(all[at], at);
    }
    std::stable_sort(timed.begin(), timed.end(),
                     [](const auto& a, const auto& b) { return a.first < b.first; });
    rows.resize(size = std::ssize(timed));
    std::transform(timed.begin(), timed.end(), rows.begin(),
                   [](const auto& entry) { return entry.second; });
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
    if (label >= std::ssize(of_code)) of_code.resize(std::min(size, 2 * label + 1), -1);
    return of_code[label];
  };
  std::vector<Group> groups;
  for (Range run; run.last < size; run.first = run.last) {
    while (run.last < size && labels[run.last] == labels[run.first]) ++run.last;
    Index& number = number_of(labels[run.first]);
    if (number < 0) {
      number = std::ssize(groups);
      groups.emplace_back();
    }
    Group& group = groups[number];
    // When a label first comes back, most others have been seen: expect an equal share.
    if (group.size > 0 && group.is_in_place() && groups.size() > 64 &&
        run.first < 4 * std::ssize(groups))
      group.rows.reserve(size / std::ssize(groups) + 1);
    group.append(run);
  }
  return groups;
}

}  // namespace boxwin::detail
