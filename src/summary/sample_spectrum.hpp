#pragma once

#include "spectrum/bins.hpp"
#include "summary/source.hpp"

namespace boxwin::detail {

/// The spectrum of a series with its gaps closed up, however long it is and wherever it lies.
///
/// A short series is transformed whole. Of a long one, the means of blocks give the low
/// frequencies, and a sample of segments the high ones.
class SampleSpectrum {
 public:
  SampleSpectrum() = default;
  SampleSpectrum(const Source& source, const Cleaning& cleaning);

  /// All that it and `read_more` may ask of a series of this size.
  static std::vector<Query> queries(Index size, const Cleaning& cleaning);

  /// Takes the high frequencies of a long series from many segments, in place of a few.
  void read_more(const Source& source, const Cleaning& cleaning);

  /// Takes the mean spectrum of all, each in units of its own upper frequencies, in place of its
  /// own.
  void pool(std::span<const SampleSpectrum> all);

  /// Whether `read_more` could change what a window of this many samples lets through.
  [[nodiscard]] bool is_sampled_for(Index window) const { return window < sampled_below; }

  Spectrum bins;
  /// The samples present; empty for a long series.
  std::vector<double> samples;
  /// The mean of each block of so many positions, or NaN.
  std::vector<double> block_means;
  Index block = 1;
  /// How many are present.
  double count = 0.0;
  /// How many positions a window spans for each sample that it holds: 1 without gaps.
  double stretch = 1.0;
  Index sampled_below = 0;

 private:
  void read_segments(const Source& source, const Cleaning& cleaning, Index most_segments);

  /// Of a long series: the low frequencies alone.
  Spectrum of_blocks_;
};

}  // namespace boxwin::detail
