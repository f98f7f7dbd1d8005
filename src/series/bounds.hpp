// Which samples lie in a window of time. No statistic knows of times.
#pragma once

#include "base/numbers.hpp"
#include "series/months.hpp"
#include "series/times.hpp"

namespace boxwin::detail {

/// A span, placed around its time.
struct Extent {
  /// So many times as wide, rounded to two digits.
  [[nodiscard]] Extent times(double factor) const;
  Span span;
  Align align;
  Closed closed;
};

/// The earliest and the latest time in the window at each time.
template <typename Time>
class Limits;

/// Whole ticks are never rounded.
template <>
class Limits<std::int64_t> {
 public:
  /// The shifts of the times must outlive it.
  Limits(const Extent& extent, const Times& like);

  [[nodiscard]] std::int64_t earliest(std::int64_t time) const {
    return move(months_later(time, -months_before_), -before_);
  }
  [[nodiscard]] std::int64_t latest(std::int64_t time) const {
    return move(months_later(time, months_after_), after_);
  }
  /// No later time's window starts before this.
  [[nodiscard]] std::int64_t earliest_from(std::int64_t time) const {
    return move(earliest(time), months_before_ > 0 ? -1 - kGreatestStepBack / like_.unit : 0);
  }

 private:
  static std::int64_t move(std::int64_t time, std::int64_t by) {
    return by < 0 ? std::max(time, INT64_MIN - by) + by : std::min(time, INT64_MAX - by) + by;
  }

  [[nodiscard]] std::int64_t months_later(std::int64_t time, std::int64_t months) const {
    return months == 0 ? time : add_months(time, months, like_);
  }

  Times like_;
  std::int64_t months_before_ = 0;
  std::int64_t months_after_ = 0;
  /// In ticks, beyond those. -1 where even the window's own time lies outside.
  std::int64_t before_;
  std::int64_t after_;
};

/// A time within rounding of a bound lies on it.
template <>
class Limits<double> {
 public:
  Limits(const Extent& extent, const Times& like);

  [[nodiscard]] double earliest_from(double time) const { return earliest(time); }

  [[nodiscard]] double earliest(double time) const {
    return time - before_ - left_ * rounding(time);
  }
  [[nodiscard]] double latest(double time) const { return time + after_ + right_ * rounding(time); }

 private:
  [[nodiscard]] double rounding(double time) const {
    return std::min(size_ / 8, 1e-15 * std::abs(time) + 1e-10 * size_);
  }

  double size_;
  double before_;
  double after_;
  /// 1 for a closed side, and -1 for an open one.
  double left_;
  double right_;
};

/// Writes the samples in the window at each of `positions`, among ascending times. Only under
/// months can a bound move back.
void find_windows(const Times& times, const Extent& extent, Range positions, Range* windows);

/// The window at one position.
inline Range window_at(const Times& times, const Extent& extent, Index position) {
  Range window;
  find_windows(times, extent, {position, position + 1}, &window);
  return window;
}

/// The usual number of samples in a window, from a sample of them. At least 1.
Index typical_count(const Times& times, const Extent& extent);

}  // namespace boxwin::detail
