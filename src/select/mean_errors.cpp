#include "select/mean_errors.hpp"

#include <bit>
#include <numeric>

namespace boxwin::detail {
namespace {

/// Sums the error over the bins for one window after another. A window of L samples keeps
/// sin(L w / 2) / (L sin(w / 2)) of the frequency w, and those sines follow from each other by
/// rotation.
class MeanErrors {
 public:
  MeanErrors(const SampleSpectrum& observed, std::span<const double> noise_shares,
             double noise_weight)
      : bins_(round_up(std::ssize(observed.bins), kAtOnce) / kAtOnce), stretch_(observed.stretch) {
    for (std::size_t b = 0; b < noise_shares.size(); ++b) {
      const Bin& bin = observed.bins[b];
      const double power = bin.width * bin.power;
      const double gain = 1 - noise_shares[b];
      const double sine = std::sin(bin.frequency / 2);
      Bins& to = bins_[b / kAtOnce];
      const std::size_t i = b % kAtOnce;
      to.half_frequency[i] = bin.frequency / 2;
      // Weighing the noise more is the same as aiming at a smaller gain.
      const double weight = 1 + (noise_weight - 1) * noise_shares[b];
      to.power[i] = power * weight;
      to.gain[i] = gain / weight;
      to.cosecant[i] = 1 / sine;
      to.cotangent[i] = std::sqrt(1 - square(sine)) / sine;
      unavoidable_ += power * gain * noise_weight * noise_shares[b] / weight;
    }
  }

  /// `next` then gives the errors of window, window + step, ...
  void start(Index window, Index step) {
    length_ = 1 + static_cast<double>(window - 1) / stretch_;
    step_ = static_cast<double>(step) / stretch_;
    for (Bins& bins : bins_) {
      for (Index i = 0; i < kAtOnce; ++i) {
        bins.sine[i] = std::sin(bins.half_frequency[i] * length_);
        bins.cosine[i] = std::cos(bins.half_frequency[i] * length_);
        bins.step_sine[i] = std::sin(bins.half_frequency[i] * step_);
        bins.step_cosine[i] = std::cos(bins.half_frequency[i] * step_);
      }
    }
  }

  template <bool kCentred>
  double next() {
    const double share = 1 / length_;
    Lanes sums{};
    for (Bins& bins : bins_) {
      for (Index i = 0; i < kAtOnce; ++i) {
        const double sine = bins.sine[i];
        const double cosine = bins.cosine[i];
        const double kept = share * sine * bins.cosecant[i];
        // A window to one side also delays by (L - 1) / 2, which turns what it keeps.
        const double turned =
            kCentred
                ? 0.0
                : 2 * bins.gain[i] * (kept - share * sine * (cosine * bins.cotangent[i] + sine));
        sums[i] += bins.power[i] * (square(kept - bins.gain[i]) + turned);
        bins.sine[i] = sine * bins.step_cosine[i] + cosine * bins.step_sine[i];
        bins.cosine[i] = cosine * bins.step_cosine[i] - sine * bins.step_sine[i];
      }
    }
    length_ += step_;
    return std::accumulate(sums.begin(), sums.end(), unavoidable_);
  }

 private:
  static constexpr Index kAtOnce = 4;
  using Lanes = std::array<double, kAtOnce>;

  /// Side by side, so that the loop over them becomes vector code.
  struct Bins {
    Lanes half_frequency, power, gain, cosecant, cotangent;
    Lanes sine, cosine, step_sine, step_cosine;
  };

  std::vector<Bins> bins_;
  double stretch_;
  double unavoidable_ = 0.0;
  double length_ = 0.0;
  double step_ = 0.0;
};

}  // namespace

Selection score_means(const Problem& problem, const SampleSpectrum& observed,
                      std::span<const double> noise_shares, double noise_weight) {
  constexpr Index kAlwaysScored = 2048;
  const Candidates& candidates = problem.candidates;
  MeanErrors errors(observed, noise_shares, noise_weight);
  std::vector<std::int64_t> windows;
  std::vector<double> scores;
  Index step = 0;
  for (Index window = candidates.shortest;; window += step) {
    const bool skips = window > kAlwaysScored && !problem.exhaustive;
    const Index wanted =
        skips ? static_cast<Index>(std::bit_floor<std::size_t>(window / 128)) : candidates.step;
    if (wanted != step || window > candidates.longest) {
      window = std::min(window, candidates.longest);
      errors.start(window, step = wanted);
    }
    windows.push_back(window);
    scores.push_back(problem.align == Align::center ? errors.next<true>() : errors.next<false>());
    if (window == candidates.longest) break;
  }
  const bool exhaustive = std::ssize(windows) == candidates.count();
  return choose_least(std::move(windows), std::move(scores), exhaustive);
}

}  // namespace boxwin::detail
