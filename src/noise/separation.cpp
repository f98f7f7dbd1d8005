#include "noise/separation.hpp"

#include <numeric>

#include "noise/bursts.hpp"
#include "noise/grid.hpp"
#include "noise/tuning.hpp"

namespace boxwin::detail {
namespace {

/// A model whose log posterior is this far below the best is left out.
constexpr float kNegligible = 9.0F;

/// How well one signal explains the bands, under each noise.
struct Verdict {
  PerNoise log_posterior;
  /// The height of the model that fits best.
  PerNoise scale;
  float best;
};

std::vector<Verdict> judge(const ModelGrid& grid, const Spectrum& bands, double level,
                           const Bursts& bursts) {
  const double total = std::accumulate(grid.weights.begin(), grid.weights.end(), 0.0);
  std::vector<float> powers;
  for (std::size_t b = 0; b < bands.size(); ++b)
    powers.push_back(std::clamp(bands[b].power / level, 1e-6, kHighestPower) * grid.weights[b] /
                     total);
  PerNoise prior;
  for (Index j = 0; j < kProcessCount; ++j) {
    prior[j] = noise_models()[j].slowness *
               (tuning::kBumpsPrior * bursts.bumps + tuning::kStepsPrior * bursts.steps);
  }
  std::vector<Verdict> verdicts;
  verdicts.reserve(grid.signals.size());
  for (Index s = 0; s < std::ssize(grid.signals); ++s) {
    const PerNoise* inverse = grid.inverse(s);
    Verdict verdict{};
    kernels::weighted_rows(inverse->data(), powers, kProcessCount, verdict.scale.data());
    for (Index j = 0; j < kProcessCount; ++j) {
      verdict.log_posterior[j] = grid.signals[s].offset[j] + prior[j] -
                                 static_cast<float>(total) * plain_log(verdict.scale[j]);
    }
    verdict.best = verdict.log_posterior[0];
    for (const float value : verdict.log_posterior) verdict.best = std::max(verdict.best, value);
    verdicts.push_back(verdict);
  }
  return verdicts;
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

Separation::Separation(const Survey& survey) : fine_(survey.spectrum), coarse_(coarsen(fine_)) {
  if (coarse_.empty()) return;
  double variance = 0.0;
  for (const Band& band : fine_) variance += band.width * band.power;
  if (!(variance > 0) || std::isinf(variance)) return;
  const double level =
      std::max(1e-30 * variance, upper_level(coarse_, [&](Index b) { return coarse_[b].power; }));

  const ModelGrid& grid = ModelGrid::of(coarse_, survey.count);
  const std::vector<Verdict> verdicts = judge(grid, coarse_, level, Bursts::of(survey.samples));
  float best = verdicts[0].best;
  for (const Verdict& verdict : verdicts) best = std::max(best, verdict.best);

  for (const double frequency : grid.crossovers) crossovers_.push_back({frequency});
  std::array<double, kProcessCount> variances{};
  double total = 0.0;
  for (Index s = 0; s < std::ssize(verdicts); ++s) {
    if (verdicts[s].best < best - kNegligible) continue;
    Crossover& crossover = crossovers_[grid.signals[s].crossover];
    PerNoise weights{};
    for (Index j = 0; j < kProcessCount; ++j) {
      const float below = verdicts[s].log_posterior[j] - best;
      if (below < -kNegligible) continue;
      weights[j] = std::exp(below);
      crossover.probability += weights[j];
      total += weights[j];
      variances[j] += weights[j] * verdicts[s].scale[j];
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

double Separation::probability(Reading reading) const {
  double sum = 0.0;
  for (const Crossover& crossover : crossovers_) {
    if (reading.lowest <= crossover.frequency && crossover.frequency <= reading.highest)
      sum += crossover.probability;
  }
  return sum;
}

std::vector<double> Separation::noise_shares(Reading reading) const {
  std::vector<double> shares(fine_.size());
  const double total = probability(reading);
  if (total == 0) return shares;
  std::vector<double> coarse(coarse_.size());
  for (const Crossover& crossover : crossovers_) {
    if (crossover.frequency < reading.lowest || crossover.frequency > reading.highest) continue;
    for (std::size_t b = 0; b < crossover.noise_shares.size(); ++b)
      coarse[b] += crossover.noise_shares[b] / total;
  }
  std::size_t above = 0;
  for (std::size_t b = 0; b < fine_.size(); ++b) {
    const Band& band = fine_[b];
    while (above + 1 < coarse.size() && coarse_[above].frequency < band.frequency) ++above;
    shares[b] = coarse[above];
    if (above > 0 && band.frequency < coarse_[above].frequency) {
      shares[b] += (coarse[above - 1] - coarse[above]) *
                   (coarse_[above].frequency - band.frequency) /
                   (coarse_[above].frequency - coarse_[above - 1].frequency);
    }
    if (band.line > 0) {
      const bool is_noise = band.frequency * kShortestKeptCycle > 2 * std::numbers::pi;
      shares[b] = std::lerp(shares[b], is_noise ? 1.0 : 0.0, band.line / band.power);
    }
  }
  return shares;
}

Noise noise_of(const Source& source, const Cleaning& cleaning, bool ignores_spikes) {
  const Cleaning used = ignores_spikes ? without_spikes(source, cleaning) : cleaning;
  const Survey survey(source, used);
  Noise noise = Separation(survey).noise();
  noise.cleaning = used;
  return noise;
}

}  // namespace boxwin::detail
