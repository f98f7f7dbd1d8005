// A window of equal samples has their value as its mean. Rounding would make three times 0.1 into
// 0.10000000000000002.
#pragma once

#include <span>

#include "base/numbers.hpp"

namespace boxwin::detail {

/// The stretch, up to the end of the latest window, in which all samples present are equal. It is
/// found backwards from that end, so a series that varies is read at two samples a window.
class Plateau {
 public:
  /// Neither bound of the windows ever moves back. The sample at position p is y[p - origin].
  void reach(const double* y, Index origin, Range window) {
    const Index known = std::max(window.first, end_);
    Index last_present = window.last - 1;
    while (last_present >= known && std::isnan(y[last_present - origin])) --last_present;
    if (last_present >= known) {
      const double value = y[last_present - origin];
      Index first = last_present;
      while (first > known && !std::islessgreater(y[first - 1 - origin], value)) --first;
      if (first > known) {
        first_ = first;
      } else if (value != value_) {
        first_ = last_present_ + 1;
      }
      value_ = value;
      last_present_ = last_present;
    }
    end_ = window.last;
  }

  /// Makes the mean of each of these windows exact where it lies on a plateau.
  void mend(const double* y, Index origin, std::span<const Range> windows, double* means) {
    for (std::size_t i = 0; i < windows.size(); ++i) {
      if (windows[i].first < first_) continue;
      reach(y, origin, windows[i]);
      if (first_ <= windows[i].first) means[i] = exact(means[i]);
    }
  }

  /// No window that starts before this lies on a plateau.
  [[nodiscard]] Index first() const { return first_; }

  /// For a window on the plateau. A mean that is missing stays so, and one of zeros is exact.
  [[nodiscard]] double exact(double mean) const {
    return std::isnan(mean) || value_ == 0 ? mean : value_;
  }

 private:
  static constexpr Index kNowhere = std::numeric_limits<Index>::min();

  Index first_ = kNowhere;
  Index last_present_ = kNowhere;
  Index end_ = kNowhere;
  double value_ = kNaN;
};

/// Makes out[i] exact wherever in[i], ..., in[i + window - 1] lie on a plateau.
void mend_plateaus(const double* in, Index count, Index window, bool has_gaps, double* out);

}  // namespace boxwin::detail
