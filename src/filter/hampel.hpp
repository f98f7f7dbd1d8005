// Which samples `despike` may take, and Hampel's rule for which it does.
#pragma once

#include <algorithm>
#include <memory>
#include <mutex>

#include "base/notes.hpp"
#include "base/numbers.hpp"

namespace boxwin::detail {

struct SpikeRule {
  static SpikeRule of(const Options& options, double usual_threshold) {
    return {options.threshold.value_or(usual_threshold), options.replace, options.direction,
            options.min_height};
  }

  /// Whether the options let a spike go that lies so far above its place.
  [[nodiscard]] bool takes(double above) const {
    return (above > min_height && direction != Direction::down) ||
           (-above > min_height && direction != Direction::up);
  }

  [[nodiscard]] double replacement(double value) const {
    return replace == Replace::nan ? kNaN : value;
  }

  double threshold;
  Replace replace;
  Direction direction;
  double min_height;
};

/// A sample is a spike if it lies too many deviations from its window's median. All threads of a
/// call share one, which counts what they change.
class Hampel {
 public:
  explicit Hampel(SpikeRule rule) : rule_(rule) {}

  [[nodiscard]] const SpikeRule& rule() const { return rule_; }

  /// `out` holds the MADs, and gets the samples without spikes.
  void take_out_spikes(const double* samples, const double* medians, Index count, double* out);

  /// If a MAD of 0 caused most changes.
  [[nodiscard]] std::optional<Note> warning() const;

 private:
  SpikeRule rule_;
  std::mutex adding_;
  Index changed_ = 0;
  Index without_spread_ = 0;
  double least_height_ = kInfinity;
};

}  // namespace boxwin::detail
