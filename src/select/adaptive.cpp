// Exponential weights on a local Mallows's Cp.
#include "select/adaptive.hpp"

#include "filter/sweep.hpp"
#include "select/adaptive_tuning.hpp"

namespace boxwin::detail {
namespace {

/// Errors are kept for cells of several samples, since they are averaged over many more than that.
Index cell_length(Index size, Index window) {
  constexpr Index kLongSeries = 1 << 16;
  return std::max<Index>(size > kLongSeries ? 4 : 1, window / 8);
}

class Mixer {
 public:
  Mixer(const Samples& samples, const Problem& problem, const Noise& noise, Index window,
        Index min_count, const Workers& workers)
      : problem_(problem),
        noise_(noise),
        workers_(workers),
        samples_(samples, problem.cleaning),
        targets_(samples, noise.cleaning),
        min_count_(min_count),
        cell_(cell_length(samples.size(), window)),
        cells_(divide_up(samples.size(), cell_)),
        span_(divide_up(tuning::kSpanInWindows * window, cell_) | 1),
        temperature_(tuning::kTemperature *
                     std::max(window * noise.variance_of_mean(window), noise.variance) /
                     static_cast<double>(span_ * cell_)),
        errors_(cells_),
        shares_(cells_),
        pooled_(cells_, kInfinity) {}

  /// Mixes in a rectangle. Longer ones come first, so a window too empty to answer leaves its
  /// share to them.
  void add(Index length, bool is_first, double* out) {
    const Window window = Window::rectangle(length, problem_.align);
    const auto make = [&] { return make_filter(problem_.statistic, window, min_count_); };
    Sweep sweep(samples_, {0, samples_.size()}, window, make);
    sweep.visit(cell_, workers_, [&](Range tile, const double* fitted) { measure(tile, fitted); });
    weigh(length);
    sweep.visit(cell_, workers_, [&](Range tile, const double* fitted) {
      if (is_first) {
        std::copy_n(fitted, tile.size(), out + tile.first);
      } else {
        blend(tile, fitted, out);
      }
    });
  }

 private:
  /// The mean squared residual in each cell of a tile.
  void measure(Range tile, const double* fitted) {
    Buffer<double> scratch;
    const double* y = targets_.read(tile, scratch);
    for (Index first = 0; first < tile.size(); first += cell_) {
      double sum = 0.0;
      double count = 0.0;
      for (Index i = first; i < std::min(first + cell_, tile.size()); ++i) {
        const double residual = y[i] - fitted[i];
        if (std::isnan(residual)) continue;
        sum += square(residual);
        count += 1;
      }
      errors_[(tile.first + first) / cell_] = sum / count;
    }
  }

  /// Turns the residuals into this rectangle's share of the weight of all so far.
  void weigh(Index length) {
    const Window around = Window::rectangle(span_, problem_.align);
    for (int pass = 0; pass < 2; ++pass) {
      apply(Array<double>(errors_, Edges::shrink), {0, cells_}, {}, around, 1, shares_.data(),
            workers_);
      errors_.swap(shares_);
    }
    const double presence =
        static_cast<double>(problem_.usable) / static_cast<double>(samples_.size());
    const double optimism =
        tuning::kPenalty *
        noise_.own_covariance(1 + static_cast<double>(length - 1) * presence, problem_.align);
    workers_.run_parts(cells_, 1 << 14, [&](Range part) {
      for (Index c = part.first; c < part.last; ++c) {
        // pooled_ is minus the logarithm of the weights so far. In a gap all rectangles tie.
        const double energy = std::isnan(errors_[c]) ? 0.0 : (errors_[c] + optimism) / temperature_;
        const double lesser = std::exp(-std::abs(energy - pooled_[c]));
        shares_[c] = (energy <= pooled_[c] ? 1.0 : lesser) / (1 + lesser);
        pooled_[c] = std::min(energy, pooled_[c]) - std::log1p(lesser);
      }
    });
  }

  void blend(Range tile, const double* fitted, double* out) const {
    const double per_cell = 1.0 / static_cast<double>(cell_);
    // Shares are linear between the cells' middles. Trailing ones lag, to use only the past.
    const double lag = problem_.align == Align::center ? 0.5 - per_cell / 2 : 2 - 2 * per_cell;
    for (Index n = tile.first; n < tile.last; ++n) {
      const double place = std::max(0.0, static_cast<double>(n) * per_cell - lag);
      const auto c = static_cast<Index>(place);
      const double slope = shares_[std::min(c + 1, cells_ - 1)] - shares_[c];
      const double change = (shares_[c] + (place - static_cast<double>(c)) * slope) *
                            (fitted[n - tile.first] - out[n]);
      out[n] += std::isnan(change) ? 0.0 : change;
    }
  }

  const Problem& problem_;
  const Noise& noise_;
  const Workers& workers_;
  Cleaned samples_;
  Cleaned targets_;
  Index min_count_;
  Index cell_;
  Index cells_;
  Index span_;
  double temperature_;
  std::vector<double> errors_;
  std::vector<double> shares_;
  std::vector<double> pooled_;
};

}  // namespace

std::vector<Index> adaptive_ladder(const Candidates& candidates, Index window) {
  constexpr double kRatio = 1.5;
  constexpr Index kReach = 16;
  const Index shortest = candidates.up_to(window / kReach);
  std::vector<Index> ladder{candidates.up_to(window * kReach)};
  while (ladder.back() > shortest) {
    const auto shorter = static_cast<Index>(static_cast<double>(ladder.back()) / kRatio);
    ladder.push_back(std::max(shortest, candidates.up_to(shorter)));
  }
  return ladder;
}

void adapt(const Samples& samples, const Problem& problem, const Noise& noise, Index window,
           Index min_count, double* out, const Workers& workers) {
  Mixer mixer(samples, problem, noise, window, min_count, workers);
  const std::vector<Index> ladder = adaptive_ladder(problem.candidates, window);
  for (const Index length : ladder) mixer.add(length, length == ladder.front(), out);
  if (problem.cleaning.scale != 1.0) {
    kernels::rescale_finite(out, samples.size(), 0.0, 1 / problem.cleaning.scale, out);
  }
}

}  // namespace boxwin::detail
