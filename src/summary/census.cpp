#include "summary/query.hpp"

#include <array>
#include <atomic>

namespace boxwin::detail {
namespace {

/// Samples are counted by whether their magnitude reaches each of these.
constexpr std::array kBounds = {0.0, 1e-100, 1e100, kInfinity};

}  // namespace

Census CensusQuery::answer(const Part& whole) {
  const Range positions = whole.positions;
  constexpr Index kJob = 1 << 17;
  constexpr Index kTile = 2048;
  std::array<std::atomic<Index>, kBounds.size()> counts{};
  whole.workers.run_parts(positions.size(), kJob, [&](Range part) {
    Buffer<double> scratch;
    std::array<Index, kBounds.size()> own{};
    for (Index first = part.first; first < part.last; first += kTile) {
      const Index size = std::min(kTile, part.last - first);
      const double* y =
          whole.samples.read({positions.first + first, positions.first + first + size}, scratch);
      // Two counts settle all four for an ordinary tile.
      const Index not_tiny = kernels::count_at_least(y, size, kBounds[1]);
      const Index huge = kernels::count_at_least(y, size, kBounds[2]);
      own[0] += not_tiny == size ? size : kernels::count_at_least(y, size, kBounds[0]);
      own[1] += not_tiny;
      own[2] += huge;
      own[3] += huge == 0 ? 0 : kernels::count_at_least(y, size, kBounds[3]);
    }
    for (std::size_t i = 0; i < own.size(); ++i) counts[i] += own[i];
  });
  const Index infinite = counts[3];
  return {counts[0] - infinite, infinite, counts[2] - infinite, counts[1] - infinite};
}

Cleaning Census::cleaning(const Statistic& statistic) const {
  constexpr double kShift = 0x1p600;
  Cleaning cleaning{.hides_infinities = infinite > 0};
  if (statistic.loss) return cleaning;
  // One huge sample rules a mean's score; the other statistics still need the digits of the rest.
  if (huge > (statistic.is_mean() || statistic.spec().can(StatisticSpec::kSpread) ? 0 : finite / 2))
    cleaning.scale = 1 / kShift;
  if (not_tiny == 0) cleaning.scale = kShift;
  return cleaning;
}

}  // namespace boxwin::detail
