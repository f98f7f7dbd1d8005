#include "summary/sample_spectrum.hpp"

#include <numbers>

#include "base/fft.hpp"

namespace boxwin::detail {
namespace {

constexpr Index kSampledSegments = 64;

Index block_for(Index size) {
  constexpr Index kBlocks = 1 << 16;
  // Beyond this, blocks grow in number as in length: longer ones need segments that leave the
  // cache.
  constexpr double kLongBlock = 170;
  const Index block = divide_up(size, kBlocks);
  return std::min(block, static_cast<Index>(std::sqrt(kLongBlock * static_cast<double>(block))));
}

Index segment_for(Index size) {
  return power_of_two_from(std::max<Index>(4096, 24 * block_for(size)));
}

/// All of them, but for a series so long that the transforms would cost more than smoothing it.
Index many_segments(Index size) {
  constexpr Index kMostTransformed = 1 << 25;
  return std::max<Index>(1024, kMostTransformed / segment_for(size));
}

PeriodogramQuery segments_query(Index size, const Cleaning& cleaning, Index most_segments) {
  const Index segment = segment_for(size);
  // A strong slow cycle leaks into the segments' frequencies unless they fade over many blocks.
  const double taper_share = std::clamp(12.0 * block_for(size) / segment, 0.05, 0.5);
  return {cleaning, segment, taper_share, most_segments};
}

/// The mean distance between neighbours. A gap far wider than most meets few windows, so it counts
/// only in part.
double usual_distance(const std::vector<Total>& blocks) {
  std::vector<double> distances;
  Index previous = -1;
  for (Index b = 0; b < std::ssize(blocks); ++b) {
    if (blocks[b].count == 0) continue;
    if (previous >= 0) distances.push_back(static_cast<double>(b - previous));
    previous = b;
  }
  const double widest = upper_median(distances) * std::max(10.0, std::ssize(distances) / 50.0);
  double sum = 0.0;
  for (const double distance : distances) sum += std::min(distance, widest);
  return sum / static_cast<double>(distances.size());
}

}  // namespace

void SampleSpectrum::pool(std::span<const SampleSpectrum> all) {
  // Series of one kind share their signal, so more of them say no more of its shape than this many.
  constexpr double kMostIndependent = 6;
  std::vector<double> sums(bins.size());
  double counted = 0;
  for (const SampleSpectrum& other : all) {
    const Spectrum& theirs = other.bins;
    const double level =
        theirs.empty() ? 0.0 : upper_level(theirs, [&](Index b) { return theirs[b].power; });
    if (!(level > 0) || std::isinf(level)) continue;
    counted += 1;
    std::size_t nearest = 0;
    for (std::size_t b = 0; b < sums.size(); ++b) {
      while (nearest + 1 < theirs.size() &&
             theirs[nearest].frequency + theirs[nearest + 1].frequency < 2 * bins[b].frequency)
        ++nearest;
      sums[b] += theirs[nearest].power / level;
    }
  }
  for (std::size_t b = 0; counted > 0 && b < sums.size(); ++b)
    bins[b] = {bins[b].frequency, sums[b] / counted, bins[b].width,
               bins[b].count * std::min(counted, kMostIndependent)};
  mark_lines(bins);
}

std::vector<Query> SampleSpectrum::queries(Index size, const Cleaning& cleaning) {
  std::vector<Query> all{BlocksQuery{cleaning, block_for(size)}};
  if (block_for(size) > 1) all.emplace_back(segments_query(size, cleaning, kSampledSegments));
  if (size > kSampledSegments * segment_for(size))
    all.emplace_back(segments_query(size, cleaning, many_segments(size)));
  return all;
}

SampleSpectrum::SampleSpectrum(const Source& source, const Cleaning& cleaning) {
  block = block_for(source.size);
  const std::vector<Total> blocks = source.ask(BlocksQuery{cleaning, block}).totals;
  std::vector<double> means;
  means.reserve(blocks.size());
  for (const Total& total : blocks) {
    count += total.count;
    block_means.push_back(total.mean());
    if (total.count > 0) means.push_back(block == 1 ? total.sum : total.mean());
  }
  if (means.size() < 2) return;
  const double held = count / static_cast<double>(means.size());
  if (count < static_cast<double>(source.size))
    stretch = block / held * (means.size() < blocks.size() ? usual_distance(blocks) : 1.0);

  const bool wraps = source.edges == Edges::wrap;
  if (held < 1.25 || means.size() < 8) {
    bins = spectrum_of(means, wraps, held, std::numbers::pi);
    samples = std::move(means);
    mark_lines(bins);
    return;
  }
  // Up to half of the blocks' own highest frequency, they neither damp nor alias much.
  of_blocks_ = spectrum_of(means, wraps, held, std::numbers::pi / (2 * held));
  read_segments(source, cleaning, kSampledSegments);
  if (source.size > kSampledSegments * segment_for(source.size)) sampled_below = 4 * block;
}

void SampleSpectrum::read_more(const Source& source, const Cleaning& cleaning) {
  read_segments(source, cleaning, many_segments(source.size));
  sampled_below = 0;
}

void SampleSpectrum::read_segments(const Source& source, const Cleaning& cleaning,
                                   Index most_segments) {
  bins = of_blocks_;
  append_bins(bins, source.ask(segments_query(source.size, cleaning, most_segments)));
  mark_lines(bins);
}

}  // namespace boxwin::detail
