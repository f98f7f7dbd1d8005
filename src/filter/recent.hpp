#pragma once

#include <span>
#include <vector>

#include "kernels/kernels.hpp"

namespace boxwin::detail {

/// The latest values of an endless series, by their position in it.
template <typename T>
class Recent {
 public:
  explicit Recent(Index first = 0) : origin_(first) {}

  void append(std::span<const T> more) {
    values_.insert(values_.end() - kernels::kSlack, more.begin(), more.end());
  }

  /// Takes back the values from `position` on.
  void cut_at(Index position) {
    position = std::clamp(position, origin_, end());
    values_.erase(values_.begin() + (position - origin_), values_.end() - kernels::kSlack);
  }

  /// Lets go of the values before `position`, once they are the greater part.
  void release(Index position) {
    if (2 * (position - origin_) <= std::ssize(values_)) return;
    values_.erase(values_.begin(), values_.begin() + (position - origin_));
    origin_ = position;
  }

  /// From `origin` on. Slack follows them.
  [[nodiscard]] std::span<const T> held() const {
    return {values_.data(), values_.size() - kernels::kSlack};
  }
  [[nodiscard]] Index origin() const { return origin_; }
  [[nodiscard]] Index end() const { return origin_ + std::ssize(held()); }
  const T& operator[](Index position) const { return values_[position - origin_]; }

 private:
  Index origin_;
  std::vector<T> values_ = std::vector<T>(kernels::kSlack);
};

}  // namespace boxwin::detail
