#include "noise/posterior.hpp"

#include <numeric>

#include "noise/grid.hpp"
#include "noise/intermittency.hpp"
#include "noise/tuning.hpp"

namespace boxwin::detail {
namespace {

/// A model whose log posterior is this far below the best is left out.
constexpr float kNegligible = 9.0F;

/// How well one signal explains the bins, under each noise.
struct ModelFit {
  PerNoise log_posterior;
  /// The height of the model that fits best.
  PerNoise scale;
  float best;
};

std::vector<ModelFit> fit_models(const ModelGrid& grid, const Spectrum& bins, double level,
                                 double intermittency) {
  const double total = std::accumulate(grid.weights.begin(), grid.weights.end(), 0.0);
  std::vector<float> powers;
  for (std::size_t b = 0; b < bins.size(); ++b)
    powers.push_back(std::clamp(bins[b].power / level, 1e-6, kHighestPower) * grid.weights[b] /
                     total);
  PerNoise prior;
  for (Index j = 0; j < kProcessCount; ++j)
    prior[j] = fitted.intermittent * intermittency * noise_models()[j].persistence;
  std::vector<ModelFit> fits;
  fits.reserve(grid.signals.size());
  for (Index s = 0; s < std::ssize(grid.signals); ++s) {
    const PerNoise* inverse = grid.inverse(s);
    ModelFit fit{};
    kernels::weighted_rows(inverse->data(), powers, kProcessCount, fit.scale.data());
    for (Index j = 0; j < kProcessCount; ++j) {
      fit.log_posterior[j] = grid.signals[s].offset[j] + prior[j] -
                             static_cast<float>(total) * plain_log(fit.scale[j]);
    }
    fit.best = fit.log_posterior[0];
    for (const float value : fit.log_posterior) fit.best = std::max(fit.best, value);
    fits.push_back(fit);
  }
  return fits;
}

Noise mixture(const std::array<double, kProcessCount>& variances) {
  Noise noise{.variance = std::accumulate(variances.begin(), variances.end(), 0.0),
              .correlations = std::vector<double>(kLags)};
  for (Index j = 0; j < kProcessCount; ++j) {
    const double share = variances[j] / noise.variance;
    const auto& correlations = noise_models()[j].correlations;
    for (Index lag = 0; lag < kLags; ++lag) noise.correlations[lag] += share * correlations[lag];
  }
  return noise;
}

}  // namespace

Posterior::Posterior(const SampleSpectrum& observed)
    : fine_(observed.bins), coarse_(coarsen(fine_)) {
  if (coarse_.empty()) return;
  double variance = 0.0;
  for (const Bin& bin : fine_) variance += bin.width * bin.power;
  if (!(variance > 0) || std::isinf(variance)) return;
  const double level =
      std::max(1e-30 * variance, upper_level(coarse_, [&](Index b) { return coarse_[b].power; }));

  const ModelGrid& grid = ModelGrid::of(coarse_, observed.count);
  const std::vector<ModelFit> fits =
      fit_models(grid, coarse_, level, intermittency_of(observed.samples));
  float best = fits[0].best;
  for (const ModelFit& fit : fits) best = std::max(best, fit.best);

  for (const double frequency : grid.crossovers) crossovers_.push_back({frequency});
  std::array<double, kProcessCount> variances{};
  double total = 0.0;
  for (Index s = 0; s < std::ssize(fits); ++s) {
    if (fits[s].best < best - kNegligible) continue;
    Crossover& crossover = crossovers_[grid.signals[s].crossover];
    PerNoise weights{};
    for (Index j = 0; j < kProcessCount; ++j) {
      const float below = fits[s].log_posterior[j] - best;
      if (below < -kNegligible) continue;
      weights[j] = std::exp(below);
      crossover.probability += weights[j];
      total += weights[j];
      variances[j] += weights[j] * fits[s].scale[j];
    }
    crossover.noise_shares.resize(coarse_.size());
    kernels::add_row_products(grid.inverse(s)->data(), grid.noise[0].data(), weights,
                              crossover.noise_shares);
  }
  for (Crossover& crossover : crossovers_) {
    crossover.probability /= total;
    for (double& share : crossover.noise_shares) share /= total;
  }
  noise_ = mixture(variances);
  noise_.variance *= level / total;
}

double Posterior::probability(Subset subset) const {
  double sum = 0.0;
  for (const Crossover& crossover : crossovers_) {
    if (subset.lowest <= crossover.frequency && crossover.frequency <= subset.highest)
      sum += crossover.probability;
  }
  return sum;
}

std::vector<double> Posterior::noise_shares(Subset subset) const {
  std::vector<double> shares(fine_.size());
  const double total = probability(subset);
  if (total == 0) return shares;
  std::vector<double> coarse(coarse_.size());
  for (const Crossover& crossover : crossovers_) {
    if (crossover.frequency < subset.lowest || crossover.frequency > subset.highest) continue;
    for (std::size_t b = 0; b < crossover.noise_shares.size(); ++b)
      coarse[b] += crossover.noise_shares[b] / total;
  }
  std::size_t above = 0;
  for (std::size_t b = 0; b < fine_.size(); ++b) {
    const Bin& bin = fine_[b];
    while (above + 1 < coarse.size() && coarse_[above].frequency < bin.frequency) ++above;
    shares[b] = coarse[above];
    if (above > 0 && bin.frequency < coarse_[above].frequency) {
      shares[b] += (coarse[above - 1] - coarse[above]) *
                   (coarse_[above].frequency - bin.frequency) /
                   (coarse_[above].frequency - coarse_[above - 1].frequency);
    }
    if (bin.line > 0) {
      const bool is_noise = bin.frequency * kShortestKeptCycle > 2 * std::numbers::pi;
      shares[b] = std::lerp(shares[b], is_noise ? 1.0 : 0.0, bin.line / bin.power);
    }
  }
  return shares;
}

Noise noise_of(const Source& source, const Cleaning& cleaning, bool ignores_spikes) {
  const Cleaning used = ignores_spikes ? without_spikes(source, cleaning) : cleaning;
  const SampleSpectrum observed(source, used);
  Noise noise = Posterior(observed).noise();
  noise.cleaning = used;
  return noise;
}

}  // namespace boxwin::detail
