#include "boxes/choose/scorer.hpp"

#include <algorithm>
#include <cmath>
#include <random>
#include "select/residuals.hpp"

namespace boxwin::detail {
namespace {

/// Mallows's Cp: what turns a squared residual into an error against the noise-free picture.
/// `own` is the pixel's weight in its result, and the others in its box share the rest.
class Optimism {
 public:
  Optimism(const Grain& grain, Size box) : variance_(grain.variance) {
    const auto area = static_cast<double>(box.area());
    if (area > 1) with_others_ = (grain.correlation_in(box) * area - 1) / (area - 1);
  }

  [[nodiscard]] double at(double own) const {
    return variance_ * (2 * (own + (1 - own) * with_others_) - 1);
  }

 private:
  double variance_;
  double with_others_ = 0;
};

/// A pixel, its box's median, and the pixels next to that in rank or on both sides of it.
struct BoxMiddle {
  [[nodiscard]] bool is_alone() const { return below == above; }
  [[nodiscard]] bool is_even() const { return !is_alone() && median == midpoint(below, above); }

  /// The middle of the others. An impulse in the pixel's place would make one of them the median.
  [[nodiscard]] std::pair<double, double> without_pixel() const {
    if (is_even()) return pixel < median ? std::pair(above, above) : std::pair(below, below);
    return {pixel < median ? median : below, pixel > median ? median : above};
  }

  /// How far the median follows a small change of the pixel.
  [[nodiscard]] double weight() const {
    if (is_even()) return pixel == below || pixel == above ? 0.5 : 0;
    return pixel == median ? 1 : 0;
  }

  double pixel, below, median, above;
};

/// For pixels from 0 to 1: one that lies at an end, or five deviations from its box's median.
bool looks_like_impulse(double pixel, double median, double mad) {
  return std::abs(pixel - median) > (pixel == 0 || pixel == 1 ? 0 : std::max(0.01, 7.5 * mad));
}

/// That of neighbouring layers, from the grain of a volume's upright slices.
double correlation_of_layers(std::vector<Patch>& patches) {
  if (patches[0].size.layers == 1) return 0;
  std::vector<Patch> upright(patches.size());
  for (std::size_t k = 0; k < patches.size(); ++k) {
    const Plane turned =
        Plane{packed_doubles(patches[k].pixels.data(), patches[k].size)}.turned(&Region::layers);
    upright[k].read(turned, turned.in.held, Edges::shrink);
  }
  const Grain grain = fit_grain(upright, {0.0, 1.0}).value_or(Grain{});
  return (1 - grain.white_share) * grain.down;
}

/// The weight of each pixel of a side in its own window.
std::vector<double> shares_along(Index side, Index window) {
  std::vector<double> shares(side);
  for (Index i = 0; i < side; ++i)
    shares[i] = 1 / static_cast<double>(std::min(side, i + window / 2 + 1) -
                                        std::max<Index>(0, i - window / 2));
  return shares;
}

}  // namespace

BoxScorer::BoxScorer(ImageSample sample, const Options& options, Workers workers)
    : is_median_(spec_of(options.stat).can(StatisticSpec::kOrder)),
      workers_(std::move(workers)),
      patches_(std::move(sample.patches)),
      weights_(std::move(sample.weights)) {
  normalise();
  if (options.criterion == Criterion::automatic) {
    auto [mended, filled] =
        is_median_ || has_holes_ ? mend() : std::pair(std::vector<Patch>(), 0.0);
    grain_ = fit_grain(mended.empty() ? patches_ : mended, {0.0, 1.0});
    if (grain_) grain_->variance /= 1 - filled;
    if (grain_) grain_->deeper = correlation_of_layers(mended.empty() ? patches_ : mended);
    // Two-tone pictures have no grain, but may have impulses.
    if (!grain_ && impulse_share_ > 0) grain_.emplace();
  }
  if (!is_median_) return;
  // A dither that is too small to matter breaks ties, so that one pixel is the median.
  std::minstd_rand random(1);
  for (Patch& patch : patches_) {
    for (double& pixel : patch.pixels) pixel *= 1 + 1e-19 * static_cast<double>(random());
    for (double& pixel : patch.pixels) pixel += 1e-40 * static_cast<double>(random());
  }
}

void BoxScorer::normalise() {
  double least = kInfinity;
  double greatest = -kInfinity;
  for (Patch& patch : patches_) {
    for (double& pixel : patch.pixels) {
      // Halves, so that their range is finite.
      pixel = std::isfinite(pixel) ? pixel / 2 : kNaN;
      has_holes_ |= std::isnan(pixel);
      least = pixel < least ? pixel : least;
      greatest = pixel > greatest ? pixel : greatest;
    }
  }
  const double range = greatest > least ? greatest - least : 1;
  for (Patch& patch : patches_) {
    for (double& pixel : patch.pixels) pixel = (pixel - least) / range;
  }
  origin_ = 2 * least;
  scale_ = 2 * range;
}

std::optional<PixelNoise> BoxScorer::noise() const {
  if (!grain_ || !(grain_->variance > 0) || std::isinf(scale_)) return {};
  const double deviation = std::sqrt(grain_->variance);
  PixelNoise noise{*grain_, origin_ + scale_ * grain_->brightness, scale_ * deviation};
  noise.grain.growth *= deviation;
  return noise;
}

double BoxScorer::variance() const {
  kernels::Total values;
  double squares = 0;
  for (std::size_t k = 0; k < patches_.size(); ++k) {
    for (const double pixel : patches_[k].pixels) {
      if (std::isnan(pixel)) continue;
      values += {weights_[k] * pixel, weights_[k]};
      squares += weights_[k] * square(pixel);
    }
  }
  return squares / values.count - square(values.mean());
}

std::pair<std::vector<Patch>, double> BoxScorer::mend() {
  constexpr Size kAround{7, 7};
  std::vector<Patch> mended = patches_;
  is_impulse_.resize(patches_.size());
  struct Tally {
    double present = 0, filled = 0, impulses = 0, power = 0;
  };
  std::vector<Tally> tallies(patches_.size());
  workers_.run_with(
      std::ssize(patches_), [] { return Scratch(); },
      [&](Index k, Scratch& scratch) {
        std::vector<double>& levels = scratch[0];
        std::vector<double>& mads = scratch[1];
        patches_[k].filter({.kind = is_median_ ? Stat::median : Stat::mean}, kAround, levels);
        if (is_median_) patches_[k].filter({.kind = Stat::mad}, kAround, mads);
        is_impulse_[k].resize(levels.size());
        for (std::size_t i = 0; i < levels.size(); ++i) {
          double& pixel = mended[k].pixels[i];
          const bool is_impulse = is_median_ && looks_like_impulse(pixel, levels[i], mads[i]);
          is_impulse_[k][i] = is_impulse;
          tallies[k].present += std::isnan(pixel) ? 0 : 1;
          tallies[k].impulses += is_impulse ? 1 : 0;
          tallies[k].power += is_impulse ? square(pixel - levels[i]) : 0;
          if (!is_impulse && (!std::isnan(pixel) || std::isnan(levels[i]))) continue;
          pixel = levels[i];
          ++tallies[k].filled;
        }
      });
  Tally all;
  for (const Tally& one : tallies)
    all = {all.present + one.present, all.filled + one.filled, all.impulses + one.impulses,
           all.power + one.power};
  impulse_share_ = all.impulses / std::max(1.0, all.present);
  impulse_power_ = all.power / std::max(1.0, all.impulses);
  return {std::move(mended), all.filled / (1 + all.present + all.filled - all.impulses)};
}

BoxScorer::Sums BoxScorer::by_shares(Index patch, Size box, Scratch& scratch) const {
  const Patch& own = patches_[patch];
  auto& [means, counts, unused] = scratch;
  own.filter({.kind = is_median_ ? Stat::median : Stat::mean}, box, means);
  if (has_holes_) own.filter({.kind = Stat::count}, box, counts);
  const std::vector<double> deep = shares_along(own.size.layers, box.layers);
  const std::vector<double> down = shares_along(own.size.rows, box.rows);
  const std::vector<double> across = shares_along(own.size.columns, box.columns);
  const Optimism optimism(grain_.value_or(Grain{}), box);
  Sums sums;
  for (Index y = 0, i = 0; y < own.size.layers * own.size.rows; ++y) {
    const double share = deep[y / own.size.rows] * down[y % own.size.rows];
    for (Index x = 0; x < own.size.columns; ++x, ++i) {
      const double weight = has_holes_ ? 1 / counts[i] : share * across[x];
      const double residual = own.pixels[i] - means[i];
      const double error =
          grain_ ? square(residual) + optimism.at(weight) : square(residual / (1 - weight));
      if (!std::isfinite(error) || (is_median_ && is_impulse_[patch][i])) continue;
      sums.error += error;
      ++sums.count;
    }
  }
  return sums;
}

BoxScorer::Sums BoxScorer::of_median(Index patch, Size box, Scratch& scratch) const {
  const Patch& own = patches_[patch];
  auto& [below, medians, above] = scratch;
  own.filter({.kind = Stat::quantile, .q = 0.5 - 1e-7, .method = Method::lower}, box, below);
  own.filter({.kind = Stat::median}, box, medians);
  own.filter({.kind = Stat::quantile, .q = 0.5 + 1e-7, .method = Method::higher}, box, above);
  const Optimism optimism(grain_.value_or(Grain{}), box);
  Sums sums;
  for (std::size_t i = 0; i < medians.size(); ++i) {
    const double pixel = own.pixels[i];
    const BoxMiddle middle{pixel, below[i], medians[i], above[i]};
    const bool is_alone = middle.is_alone();
    if (std::isnan(pixel) || (grain_ ? is_impulse_[patch][i] : is_alone)) continue;
    const auto [low, high] = middle.without_pixel();
    ++sums.count;
    if (!grain_) {
      sums.error += std::abs(pixel - midpoint(low, high));
      continue;
    }
    const double as_it_is = square(pixel - medians[i]) + optimism.at(middle.weight());
    const double as_impulse =
        is_alone ? impulse_power_
                 : (square(pixel - low) + square(pixel - high)) / 2 + optimism.at(0);
    sums.error += std::lerp(as_it_is, as_impulse, impulse_share_);
  }
  return sums;
}

Index BoxScorer::rechecked(std::span<const Size> boxes) const {
  // Impulses are no signal, and tiles that stand for unequal numbers cannot be joined.
  if (!grain_ || impulse_share_ >= 0.001 ||
      *std::max_element(weights_.begin(), weights_.end()) >
          1.5 * *std::min_element(weights_.begin(), weights_.end()))
    return 0;
  std::vector<double> all;
  for (const Patch& patch : patches_)
    all.insert(all.end(), patch.pixels.begin(), patch.pixels.end());
  std::vector<double> own;
  const auto fit = [&](Index rung, std::vector<double>& out) {
    out.clear();
    for (const Patch& patch : patches_) {
      patch.filter({.kind = is_median_ ? Stat::median : Stat::mean}, boxes[rung], own);
      out.insert(out.end(), own.begin(), own.end());
    }
  };
  return recheck({all, patches_[0].size.columns}, std::ssize(boxes), fit).value_or(Recheck{}).best;
}

double BoxScorer::score(Size box) const {
  std::vector<Sums> each(patches_.size());
  workers_.run_with(
      std::ssize(each), [] { return Scratch(); },
      [&](Index k, Scratch& scratch) {
        // In a large box, a pixel is the median as seldom as its share says.
        const bool needs_ranks = is_median_ && (!grain_ || box.area() < 500);
        each[k] = needs_ranks ? of_median(k, box, scratch) : by_shares(k, box, scratch);
      });
  Sums all;
  for (std::size_t k = 0; k < each.size(); ++k)
    all = {all.error + weights_[k] * each[k].error, all.count + weights_[k] * each[k].count};
  return all.error / all.count;
}

}  // namespace boxwin::detail
