#include "noise/grid.hpp"

#include "base/platform.hpp"
#include "noise/tuning.hpp"

namespace boxwin::detail {
namespace {

/// 1 / (1 + (frequency / corner)^2)^order, with the corner at this share of the crossover.
struct Shape {
  [[nodiscard]] double at(double share_of_crossover) const {
    double power = (square(corner) + 1) / (square(corner) + square(share_of_crossover));
    for (int reached = 1; reached < order; reached *= 2) power *= power;
    return power;
  }

  int order;
  double corner;
};

constexpr Shape kShapes[] = {{1, 0.2},  {1, 0.005}, {2, 0.6},  {2, 0.25},
                             {2, 0.03}, {4, 1.0},   {4, 0.55}, {4, 0.25}};

/// The frequency as a sampled series sees it: a random walk's power falls with the square of this.
double chord(double frequency) { return 2 * std::sin(frequency / 2); }

class GridMaker {
 public:
  GridMaker(const Spectrum& bands, double samples)
      : bands_(bands), samples_(samples), growth_(tuning::growth_at(samples)) {
    const double temperature = std::exp(grown(tuning::kLogTemperature));
    for (const Band& band : bands) {
      grid_.weights.push_back(0.5 / temperature /
                              (1 / band.count + std::exp(-tuning::kLogMostCount)));
      chords_.push_back(chord(band.frequency));
      grid_.noise.push_back(densities(chords_.back()));
    }
    for (Index j = 0; j < kProcessCount; ++j)
      upper_noise_[j] = upper_level(bands, [&](Index b) { return grid_.noise[b][j]; });
  }

  ModelGrid make() {
    // From above the highest frequency, where all is signal, to below the lowest, where none is.
    for (int step = 0; step == 0 || grid_.crossovers.back() > 0.6 * chords_[0]; ++step) {
      grid_.crossovers.push_back(3.4 * std::exp2(-0.5 * step));
      const PerNoise heights = densities(std::min(2.0, grid_.crossovers.back()));
      for (Index shape = 0; shape < std::ssize(kShapes); ++shape) add_signal(step, shape, heights);
    }
    return std::move(grid_);
  }

 private:
  [[nodiscard]] double grown(const double (&value)[2]) const {
    return value[0] + value[1] * growth_;
  }

  static PerNoise densities(double at_chord) {
    PerNoise powers;
    for (Index j = 0; j < kProcessCount; ++j)
      powers[j] = noise_models()[j].density(1 - square(at_chord) / 2);
    return powers;
  }

  void add_signal(Index step, Index shape, const PerNoise& heights) {
    const double crossover = grid_.crossovers[step];
    const auto signal_at = [&](Index b) { return kShapes[shape].at(chords_[b] / crossover); };
    const auto upper_signal = static_cast<float>(upper_level(bands_, signal_at));
    PerNoise offset{};
    double variance = 1e-12;
    for (Index b = 0; b < std::ssize(bands_); ++b) {
      const auto signal = static_cast<float>(signal_at(b));
      const auto weight = static_cast<float>(grid_.weights[b]);
      const PerNoise noise = grid_.noise[b];
      variance += bands_[b].width * signal;
      PerNoise inverse;
      for (Index j = 0; j < kProcessCount; ++j) {
        const float highest = float{kHighestPower} * (upper_noise_[j] + heights[j] * upper_signal);
        const float power = std::min(noise[j] + heights[j] * signal, highest);
        inverse[j] = 1 / power;
        offset[j] -= weight * plain_log(power);
      }
      grid_.inverses.push_back(inverse);
    }
    using namespace tuning;
    const double log_crossover = std::log(crossover);
    const double of_signal =
        kShapePrior[shape] + (kShapes[shape].order == 1 ? kRoughGrowth * growth_ : 0.0) +
        grown(kCrossoverPrior) * log_crossover +
        kWigglesPrior *
            std::max(0.0, std::log(kShapes[shape].corner * crossover * samples_) - kLogFreeWiggles);
    const auto& models = noise_models();
    for (Index j = 0; j < kProcessCount; ++j) {
      const Process::Family family = models[j].process.family;
      const double slowness = models[j].slowness;
      const double shortfall = std::clamp(-plain_log(heights[j] * variance), 0.0F, 3.0F);
      offset[j] += of_signal + kFamilyPrior[family] + kFamilyGrowth[family] * growth_ +
                   slowness * (grown(kSlownessPrior) + grown(kSlownessSquaredPrior) * slowness +
                               kSlowCrossoverPrior * std::max(-5.0, log_crossover)) +
                   grown(kFaintPrior) * shortfall;
    }
    grid_.signals.push_back({step, offset});
  }

  const Spectrum& bands_;
  double samples_;
  double growth_;
  std::vector<double> chords_;
  PerNoise upper_noise_{};
  ModelGrid grid_;
};

}  // namespace

const ModelGrid& ModelGrid::of(const Spectrum& bands, double samples) {
  auto& [kept_for, kept] = platform::per_thread<std::pair<std::vector<double>, ModelGrid>>();
  std::vector<double> layout{samples};
  for (const Band& band : bands) layout.insert(layout.end(), {band.frequency, band.count});
  if (layout != kept_for) {
    kept = GridMaker(bands, samples).make();
    kept_for = std::move(layout);
  }
  return kept;
}

}  // namespace boxwin::detail
