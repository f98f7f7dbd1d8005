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

constexpr Shape kShapes[] = {{1, 0.005}, {2, 0.6}, {2, 0.25}, {2, 0.03}, {4, 1.0}, {4, 0.55}};

/// No model is true, so a bin counts for at most this many values. That matters only for series
/// longer than most that the constants are fitted to, and is not fitted.
constexpr double kMostCount = 120;

/// The frequency as a sampled series sees it: a random walk's power falls with the square of this.
double chord(double frequency) { return 2 * std::sin(frequency / 2); }

class GridMaker {
 public:
  GridMaker(const Spectrum& bins, double samples)
      : bins_(bins), samples_(samples), growth_(growth_at(samples)) {
    const double temperature =
        std::exp(fitted.log_temperature + fitted.log_temperature_growth * growth_);
    for (const Bin& bin : bins) {
      grid_.weights.push_back(0.5 / temperature / (1 / bin.count + 1 / kMostCount));
      chords_.push_back(chord(bin.frequency));
      grid_.noise.push_back(densities(chords_.back()));
    }
    for (Index j = 0; j < kProcessCount; ++j)
      upper_noise_[j] = upper_level(bins, [&](Index b) { return grid_.noise[b][j]; });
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
  [[nodiscard]] double prior_of(Shape shape, double log_crossover) const {
    const double log_bandwidth = log_crossover + std::log(shape.corner * samples_);
    return (shape.corner < 0.1 ? fitted.no_plateau : 0.0) + fitted.crossover * log_crossover +
           fitted.bandwidth * std::max(0.0, log_bandwidth - fitted.log_free_bandwidth);
  }

  [[nodiscard]] double prior_of(const NoiseModel& noise) const {
    // In the order of `Process::Family`.
    const std::array of_family = {0.0, fitted.averaged, fitted.two_scales, fitted.ringing};
    const double squared = fitted.persistence_squared + fitted.persistence_squared_growth * growth_;
    return of_family[noise.process.family] +
           noise.persistence * (fitted.persistence_growth * growth_ + squared * noise.persistence);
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
    const auto upper_signal = static_cast<float>(upper_level(bins_, signal_at));
    PerNoise offset{};
    double variance = 1e-12;
    for (Index b = 0; b < std::ssize(bins_); ++b) {
      const auto signal = static_cast<float>(signal_at(b));
      const auto weight = static_cast<float>(grid_.weights[b]);
      const PerNoise noise = grid_.noise[b];
      variance += bins_[b].width * signal;
      PerNoise inverse;
      for (Index j = 0; j < kProcessCount; ++j) {
        const float highest = float{kHighestPower} * (upper_noise_[j] + heights[j] * upper_signal);
        const float power = std::min(noise[j] + heights[j] * signal, highest);
        inverse[j] = 1 / power;
        offset[j] -= weight * plain_log(power);
      }
      grid_.inverses.push_back(inverse);
    }
    const double log_crossover = std::log(crossover);
    const double of_signal = prior_of(kShapes[shape], log_crossover);
    for (Index j = 0; j < kProcessCount; ++j) {
      const double shortfall = std::clamp(-plain_log(heights[j] * variance), 0.0F, 3.0F);
      offset[j] += of_signal + prior_of(noise_models()[j]) + fitted.faint * shortfall;
    }
    grid_.signals.push_back({step, offset});
  }

  const Spectrum& bins_;
  double samples_;
  double growth_;
  std::vector<double> chords_;
  PerNoise upper_noise_{};
  ModelGrid grid_;
};

}  // namespace

const ModelGrid& ModelGrid::of(const Spectrum& bins, double samples) {
  struct Kept {
    std::vector<double> layout;
    AutoConstants constants;
    ModelGrid grid;
  };
  Kept& kept = platform::per_thread<Kept>();
  std::vector<double> layout{samples};
  for (const Bin& bin : bins) layout.insert(layout.end(), {bin.frequency, bin.count});
  if (layout != kept.layout || fitted != kept.constants)
    kept = {std::move(layout), fitted, GridMaker(bins, samples).make()};
  return kept.grid;
}

}  // namespace boxwin::detail
