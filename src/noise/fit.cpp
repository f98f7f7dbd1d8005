// Tells noise from signal by the shape of the spectrum, with Whittle's likelihood.
//
// The signal is a plateau that falls off as a power of the frequency, plus any sharp lines. The
// noise is white, or autoregressive or a moving average if the data pay for that by Schwarz's
// criterion. The constants were tuned with `bench/quality.py --tuning`.
#include <array>
#include <utility>

#include "base/fft.hpp"
#include "noise/noise.hpp"
#include "spectrum/bands.hpp"

namespace boxwin::detail {
namespace {

/// (2 sin(omega / 2))^2: the square of the frequency, as a sampled series sees it.
double curvature(double omega) { return 2 - 2 * std::cos(omega); }

constexpr std::array kOrders = {1, 2, 4};
constexpr Index kOrderCount = kOrders.size();

/// 1 / (1 + (frequency / corner)^2)^order: each order in turn, for corners an octave apart.
std::vector<Spectrum> signal_shapes(const Bands& bands) {
  constexpr double kHighestCorner = 0.6;
  std::vector<Spectrum> shapes;
  for (int octave = 0;; ++octave) {
    const double corner = std::ldexp(kHighestCorner, -octave);
    if (octave > 0 && corner <= bands.frequency[0] / 3) return shapes;
    for (const int order : kOrders) {
      Spectrum& shape = shapes.emplace_back();
      for (const double omega : bands.frequency) {
        shape.push_back(std::pow(1 + curvature(omega) / square(corner), -order));
      }
    }
  }
}

struct Fit {
  double noise = 0.0;
  double signal = 0.0;
  double misfit = kInfinity;  ///< minus the log likelihood
};

/// The heights of the two shapes, by Fisher scoring: least squares weighted by the model so far.
Fit fit_heights(const Bands& bands, const Spectrum& noise, const Spectrum& signal) {
  constexpr int kRounds = 4;
  Fit fit;
  for (int round = 0; round < kRounds; ++round) {
    // The weighted products of noise, signal and power.
    auto [nn, ns, ss, np, sp] = std::array<double, 5>{};
    for (std::size_t b = 0; b < noise.size(); ++b) {
      // The first round starts from the data, averaged so that no chance low value rules it.
      const double model = round > 0 ? fit.noise * noise[b] + fit.signal * signal[b]
                                     : (bands.power[b] + bands.power[b > 0 ? b - 1 : 1]) / 2;
      const double weight = bands.weight[b] / square(model);
      nn += weight * noise[b] * noise[b];
      ns += weight * noise[b] * signal[b];
      ss += weight * signal[b] * signal[b];
      np += weight * noise[b] * bands.power[b];
      sp += weight * signal[b] * bands.power[b];
    }
    fit.signal = std::max(0.0, (nn * sp - ns * np) / (nn * ss - ns * ns));
    fit.noise = std::max((np - ns * fit.signal) / nn, 0.05 * np / nn);
  }
  fit.misfit = 0.0;
  for (std::size_t b = 0; b < noise.size(); ++b) {
    const double model = fit.noise * noise[b] + fit.signal * signal[b];
    fit.misfit += bands.weight[b] * (std::log(model) + bands.power[b] / model);
  }
  return fit;
}

/// x[n] = feedback x[n-1] + e[n] + first e[n-1] + second e[n-2] + ..., for white e.
struct Process {
  [[nodiscard]] std::vector<double> covariances() const {
    std::vector<double> response{1.0};
    for (const double weight : average) response.push_back(feedback * response.back() + weight);
    // From here on the response decays geometrically, and so does the covariance.
    const double tail = square(feedback) / (1 - square(feedback));
    std::vector<double> result;
    for (std::size_t lag = 0; lag < response.size(); ++lag) {
      const auto at = [&](std::size_t i) {
        const std::size_t last = response.size() - 1;
        return i <= last ? response[i] : response[last] * std::pow(feedback, i - last);
      };
      double sum = tail * response.back() * at(response.size() - 1 + lag);
      for (std::size_t i = 0; i < response.size(); ++i) sum += response[i] * at(i + lag);
      result.push_back(sum);
    }
    while (std::abs(feedback * result.back()) > 1e-4 * result[0])
      result.push_back(feedback * result.back());
    return result;
  }

  /// `phasor` is exp(i omega). The floor keeps a zero of the average from ruling the fit.
  [[nodiscard]] double density(Complex phasor) const {
    Complex sum = 0.0;
    for (auto weight = average.rbegin(); weight != average.rend(); ++weight)
      sum = multiply(sum + *weight, phasor);
    return (squared_magnitude(1.0 + sum) + (average.empty() ? 0.0 : 0.02)) /
           squared_magnitude(1.0 - feedback * phasor);
  }

  double feedback = 0.0;
  std::vector<double> average{};
};

/// Processes of one form, with one or two parameters.
struct Family {
  using Point = std::array<double, 2>;

  Process (*process)(Point);
  Point least;
  Point greatest;
  std::vector<Point> starts;
};

class ModelSearch {
 public:
  explicit ModelSearch(Bands bands) : bands_(std::move(bands)), signals_(signal_shapes(bands_)) {
    for (const double omega : bands_.frequency) phasors_.push_back(std::polar(1.0, omega));
  }

  void consider(const Process& process, double parameters) {
    try_under({0, std::ssize(signals_)}, process, parameters);
  }

  /// A fast signal can stand in for part of the noise's correlation, which makes a second valley.
  /// So the family is searched once under the fast signals, and once under the slow ones.
  void consider(const Family& family, double parameters) {
    const Index count = std::ssize(signals_);
    search({0, std::min(kFastSignals, count)}, family, parameters);
    if (count > kFastSignals) search({kFastSignals, count}, family, parameters);
  }

  [[nodiscard]] bool winner_is_white() const {
    return winner_.feedback == 0 && winner_.average.empty();
  }

  [[nodiscard]] Noise winner() const {
    std::vector<double> covariances = winner_.covariances();
    Noise noise{.variance = height_ * covariances[0]};
    for (std::size_t lag = 1; lag < covariances.size(); ++lag)
      noise.correlations.push_back(covariances[lag] / covariances[0]);
    return noise;
  }

 private:
  /// Those of the three highest corners.
  static constexpr Index kFastSignals = 3 * kOrderCount;

  struct Trial {
    double misfit = kInfinity;  ///< with the price of the parameters
    Index signal = 0;
  };

  [[nodiscard]] double price() const { return std::log(bands_.samples) / 2; }

  Trial try_under(Range signals, const Process& process, double parameters) {
    Spectrum shape;
    for (const Complex phasor : phasors_) shape.push_back(process.density(phasor));
    Trial best;
    for (Index i = signals.first; i < signals.last; ++i) {
      const Fit fit = fit_heights(bands_, shape, signals_[i]);
      // A signal that could take over part of the noise must pay: one that is fast, or whose tail
      // falls as slowly as the noise's own.
      const double surcharge =
          (i < kFastSignals ? 0.5 : 0.0) + (kOrders[i % kOrderCount] == 1 ? 1.5 : 0.0);
      const double misfit = fit.misfit + (parameters + surcharge) * price();
      if (misfit < best.misfit) best = {misfit, i};
      if (misfit < least_misfit_) {
        least_misfit_ = misfit;
        winner_ = process;
        height_ = fit.noise;
      }
    }
    return best;
  }

  /// Tries the family's starts, and then a compass search from the best of them.
  void search(Range signals, const Family& family, double parameters) {
    Family::Point place{};
    Trial best;
    const auto improves = [&](Family::Point point, Range tried) {
      const Trial trial = try_under(tried, family.process(point), parameters);
      if (!(trial.misfit < best.misfit)) return false;
      best = trial;
      place = point;
      return true;
    };
    for (const Family::Point& start : family.starts) improves(start, signals);
    // Smaller steps than this cannot be told apart.
    const double finest = std::min(0.5 / std::sqrt(bands_.samples), 0.05);
    for (const double step : {0.16, 0.08, 0.04, 0.02, 0.01, 0.005}) {
      if (step < finest) break;
      for (bool moved = true; moved;) {
        moved = false;
        for (int move = 0; move < 4; ++move) {
          Family::Point point = place;
          const int axis = move / 2;
          point[axis] = std::clamp(point[axis] + (move % 2 == 0 ? step : -step), family.least[axis],
                                   family.greatest[axis]);
          const Range nearby{std::max(signals.first, best.signal - kOrderCount),
                             std::min(signals.last, best.signal + kOrderCount + 1)};
          moved = (point != place && improves(point, nearby)) || moved;
        }
      }
    }
    improves(place, signals);
  }

  Bands bands_;
  std::vector<Spectrum> signals_;
  std::vector<Complex> phasors_;
  Process winner_;
  double height_ = 0.0;
  double least_misfit_ = kInfinity;
};

/// Enters each kind of noise, with its number of parameters.
void try_every_model(ModelSearch& models) {
  // More persistent noise cannot be told from a wandering signal.
  constexpr double kMostPersistent = 0.9;
  // Two parameters, and one for the choice among so many forms.
  constexpr double kElaborate = 3;
  using Point = Family::Point;
  models.consider(Process{}, 0);
  models.consider(Family{[](Point p) { return Process{p[0]}; },
                         {-kMostPersistent, 0},
                         {kMostPersistent, 0},
                         {{-0.4, 0}, {0.3, 0}, {0.7, 0}}},
                  1);
  if (models.winner_is_white()) return;
  // A negative average under feedback is left out: that is a wandering signal in white noise.
  models.consider(Family{[](Point p) { return Process{p[0], {p[1]}}; },
                         {0, 0},
                         {kMostPersistent, 1},
                         {{0.5, 0.5}}},
                  kElaborate);
  models.consider(Family{[](Point p) { return Process{0, {p[0], p[1]}}; },
                         {-1, 0},
                         {2, 1},
                         {{-0.6, 0}, {0.6, 0}, {0.9, 0.6}}},
                  kElaborate);
  for (const int length : {4, 5, 6, 7, 8, 10, 12})
    models.consider(Process{0, std::vector<double>(length - 1, 1.0)}, kElaborate);
}

}  // namespace

Noise Noise::fit(const Periodogram& periodogram) {
  if (periodogram.samples == 0) return {};
  Bands bands = to_bands(periodogram);
  if (bands.power.empty()) return {};
  const double peak = *std::max_element(bands.power.begin(), bands.power.end());
  if (!(peak > 0) || std::isinf(peak)) return {};
  if (bands.power.size() < 4) return {.variance = upper_median(bands.power)};
  add_trend(bands, periodogram.power[0] / periodogram.taper_energy);
  for (double& power : bands.power) power = std::max(power / peak, 1e-40);

  ModelSearch models(std::move(bands));
  try_every_model(models);
  Noise noise = models.winner();
  noise.variance *= peak;
  return noise;
}

}  // namespace boxwin::detail
