#pragma once

#include <span>
#include <vector>

#include "base/numbers.hpp"
#include "series/times.hpp"

namespace boxwin::detail {

/// The rows of a column that form one series, in the order in which it is smoothed.
struct Group {
  /// This group's part of a column. `copy` holds it if it must be gathered.
  template <typename T>
  [[nodiscard]] std::span<const T> gather(const T* column, std::vector<T>& copy) const {
    if (is_in_place()) return {column + first, static_cast<std::size_t>(size)};
    copy.resize(size);
    for (Index i = 0; i < size; ++i) copy[i] = column[rows[i]];
    return copy;
  }

  /// The row for a position in the group.
  [[nodiscard]] Index row(Index position) const {
    return rows.empty() ? first + position : rows[position];
  }

  /// Whether its rows follow each other, from `first` on.
  [[nodiscard]] bool is_in_place() const { return rows.empty(); }

  /// Adds consecutive rows at its end.
  void append(Range more);

  /// Lists the rows in the order of `times`, which has one for each row of the column. Rows of one
  /// time keep their order, and those without a time are left out.
  void sort_by(const Times& times);

  void reverse();

  Index size = 0;
  Index first = 0;
  std::vector<Index> rows{};

 private:
  void list_rows();
};

/// A group's times, in its order.
class GroupTimes {
 public:
  GroupTimes(const Group& group, const Times& all);
  GroupTimes(const GroupTimes&) = delete;
  GroupTimes& operator=(const GroupTimes&) = delete;

  [[nodiscard]] const Times& get() const { return times_; }

 private:
  std::vector<std::int64_t> ticks_;
  std::vector<double> values_;
  Times times_;
};

/// Times as they are for the series read backwards, in which they still ascend.
class ReversedTimes {
 public:
  explicit ReversedTimes(const Times& ascending);

  [[nodiscard]] Times get() const { return {ticks_, unit_, values_}; }

 private:
  std::vector<std::int64_t> ticks_;
  std::int64_t unit_;
  std::vector<double> values_;
};

/// A group for each label, by first appearance.
std::vector<Group> groups_of(std::span<const std::int64_t> labels);

}  // namespace boxwin::detail
