#pragma once

#include "spectrum/bands.hpp"
#include "summary/source.hpp"

namespace boxwin::detail {

/// The spectrum of a series with its gaps closed up, however long it is and wherever it lies.
///
/// A short series is transformed whole. Of a long one, the means of blocks give the low
/// frequencies, and a sample of segments the high ones.
struct Survey {
  Survey() = default;
  /// `reads_all` takes every segment in place of a sample.
  Survey(const Source& source, const Cleaning& cleaning, bool reads_all = false);

  /// Takes the mean spectrum of all, each in units of its own upper frequencies, in place of its
  /// own.
  void pool(std::span<const Survey> all);

  /// Whether `reads_all` could change what a window of this many samples lets through.
  [[nodiscard]] bool is_sampled_for(Index window) const { return window < sampled_below; }

  Spectrum spectrum;
  /// The samples present; empty for a long series.
  std::vector<double> samples;
  /// How many are present.
  double count = 0.0;
  /// How many positions a window spans for each sample that it holds: 1 without gaps.
  double stretch = 1.0;
  Index sampled_below = 0;
};

}  // namespace boxwin::detail
