#include "filter/hampel.hpp"

#include <array>
#include <cfloat>

namespace boxwin::detail {

void Hampel::take_out_spikes(const double* samples, const double* medians, Index count,
                             double* out) {
  constexpr double kDeviationsInMad = 1.4826;
  const double factor = rule_.threshold * kDeviationsInMad;
  Index changed = 0;
  Index without_spread = 0;
  double least = kInfinity;
  // Spikes come at random, so they are listed first, without a branch.
  std::array<Index, 256> listed;
  for (Index first = 0; first < count; first += std::ssize(listed)) {
    const Index last = std::min(count, first + std::ssize(listed));
    Index found = 0;
    for (Index i = first; i < last; ++i) {
      listed[found] = i;
      found += std::abs(samples[i] - medians[i]) <= std::min(factor * out[i], DBL_MAX) ? 0 : 1;
    }
    std::array<double, listed.size()> mads;
    for (Index k = 0; k < found; ++k) mads[k] = out[listed[k]];
    std::copy(samples + first, samples + last, out + first);
    for (Index k = 0; k < found; ++k) {
      const Index i = listed[k];
      const double above = std::isinf(samples[i]) ? samples[i] : samples[i] - medians[i];
      if (!(std::abs(above) > factor * mads[k] || std::isinf(samples[i])) || !rule_.takes(above))
        continue;
      out[i] = rule_.replacement(medians[i]);
      ++changed;
      without_spread += mads[k] == 0 ? 1 : 0;
      least = mads[k] == 0 ? std::min(least, std::abs(above)) : least;
    }
  }
  const std::scoped_lock lock(adding_);
  changed_ += changed;
  without_spread_ += without_spread;
  least_height_ = std::min(least_height_, least);
}

std::optional<Note> Hampel::warning() const {
  // A few are spikes on a constant, more likely than a coarse sensor's flicker.
  constexpr Index kFew = 4;
  if (rule_.min_height > 0 || without_spread_ <= kFew || 2 * without_spread_ <= changed_) return {};
  return detail::warning(
      "no_spread",
      fmt::format(
          "{} of the {} changes were made where the MAD is 0, so that the least step counts "
          "as a spike.",
          without_spread_, changed_),
      "To keep small steps", "min_height", fmt::format("{:.3g}", 2.5 * least_height_));
}

}  // namespace boxwin::detail
