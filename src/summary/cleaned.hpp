#pragma once

#include <tuple>

#include "series/samples.hpp"

namespace boxwin::detail {

/// What is done to the samples before windows are scored on them.
struct Cleaning {
  auto fields() {
    return std::tie(hides_infinities, scale, spike_limit, spike_reach, line_reach, modulo, axis,
                    slope);
  }

  /// How far beyond a range it looks.
  [[nodiscard]] Index reach() const { return std::max(spike_reach, line_reach); }

  /// What one of the samples' units becomes.
  [[nodiscard]] double units() const { return modulo > 0 ? slope : scale; }

  bool hides_infinities = false;
  /// A power of two that keeps squares and their sums in range.
  double scale = 1.0;
  /// A scaled sample further than this from the median around it is replaced by that median.
  double spike_limit = kInfinity;
  /// That median takes so many samples on each side.
  Index spike_reach = 3;
  /// If above 0, a sample is replaced by its distance from the mean of so many on each side.
  Index line_reach = 0;
  /// Above 0 for angles, which are replaced by their cosine against `axis`. That typically changes
  /// by `slope` for each of their units.
  double modulo = 0.0;
  double axis = 0.0;
  double slope = 1.0;
};

/// A series as the criteria see it. Nothing is stored: samples are cleaned as they are read.
class Cleaned final : public Samples {
 public:
  Cleaned(const Samples& raw, const Cleaning& cleaning)
      : Samples(raw.size()), raw_(raw), cleaning_(cleaning) {}

  const double* read(Range range, Buffer<double>& scratch) const override;

 private:
  const double* read_distances(Range range, Buffer<double>& scratch) const;
  const double* read_scaled(Range range, Buffer<double>& scratch) const;

  const Samples& raw_;
  Cleaning cleaning_;
};

}  // namespace boxwin::detail
