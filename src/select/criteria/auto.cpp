// The window of least estimated error against the noise-free signal.
//
// The series' variance is split by frequency (summary/sample_spectrum.hpp). Models of signal plus
// noise say what share of each bin is noise (noise/posterior.hpp). The best linear filter,
// Wiener's, would keep the rest of each. A moving mean keeps other shares, and the one that comes
// nearest wins (select/mean_errors.hpp). With three bins in place of some hundred:
//
//   radians a sample        0.1     0.5     2.5
//   variance                4.0     0.3     0.7
//   share of noise          0.01    0.7     1
//   Wiener keeps            0.99    0.3     0       sum of variance * difference^2
//   a mean of 3 keeps       1.00    0.92   -0.20    0.14    lets the noise at 0.5 through
//   a mean of 7 keeps       0.98    0.57    0.09    0.03    is chosen
//   a mean of 21 keeps      0.83   -0.17    0.05    0.17    flattens the signal at 0.1
#include <fmt/format.h>
#include <numbers>

#include "filter/smoother.hpp"
#include "noise/posterior.hpp"
#include "noise/tuning.hpp"
#include "select/criteria/auto_tuning.hpp"
#include "select/criteria/criteria.hpp"
#include "select/mean_errors.hpp"
#include "select/residuals.hpp"
#include "select/search.hpp"

namespace boxwin::detail {
namespace {

/// How many times as much the noise counts for the statistic as for a mean. Noise that alternates
/// cancels in a mean far better than in a median.
double inefficiency(const Problem& problem, const Noise& noise, double samples) {
  constexpr double kLength = 30;
  if (!problem.statistic.is_order() || noise.variance == 0) return 1.0;
  const double alternation =
      noise.seen_by_median().variance_of_mean(kLength) / noise.variance_of_mean(kLength);
  return std::exp(fitted.log_median_noise + fitted.log_median_noise_growth * growth_at(samples)) *
         std::max(1.0, alternation / (std::numbers::pi / 2));
}

/// A cycle whose length varies, as that of sunspots does, makes a broad peak and not a line, and
/// can pass for noise that rings. But no noise has most of its power in so narrow a range. Makes
/// all up to the top of such a range signal, and returns the share of the noise that is left.
double keep_broad_peak(const Spectrum& spectrum, std::vector<double>& shares) {
  const auto noise_in = [&](std::size_t b) {
    return shares[b] * spectrum[b].width * spectrum[b].power;
  };
  double total = 0.0;
  for (std::size_t b = 0; b < spectrum.size(); ++b) total += noise_in(b);
  Total peak;
  double most = fitted.peak_share * total;
  std::size_t top = 0;
  for (std::size_t low = 0, high = 0; high < spectrum.size(); ++high) {
    const double frequency = spectrum[high].frequency;
    if (frequency * kShortestKeptCycle > 2 * std::numbers::pi) break;
    peak += {noise_in(high), spectrum[high].count};
    for (; low < high && spectrum[low].frequency * fitted.peak_ratio < frequency; ++low)
      peak += {-noise_in(low), -spectrum[low].count};
    if (peak.sum > most && peak.count >= fitted.peak_count)
      std::tie(most, top) = std::pair(peak.sum, high + 1);
  }
  double left = total;
  for (std::size_t b = 0; b < top; ++b) {
    left -= noise_in(b);
    shares[b] = 0.0;
  }
  return top == 0 ? 1.0 : std::max(left / total, 1e-6);
}

/// The run of windows around the chosen one whose scores are at most `margin` worse.
Range about_as_good(const Selection& selection, double margin) {
  const auto& windows = selection.windows;
  Index low = std::find(windows.begin(), windows.end(), selection.window) - windows.begin();
  Index high = low;
  const auto good = [&](Index i) { return selection.scores[i] <= selection.score + margin; };
  while (low > 0 && good(low - 1)) --low;
  while (high + 1 < std::ssize(windows) && good(high + 1)) ++high;
  return {windows[low], windows[high]};
}

Cleaning cleaning_for(const Problem& problem) {
  return problem.statistic.is_mean() ? problem.cleaning
                                     : without_spikes(problem.source, problem.cleaning);
}

/// The choice for one spectrum of the series, and the words for it.
class AutoChoice {
 public:
  AutoChoice(const Problem& problem, const Cleaning& cleaning, SampleSpectrum observed)
      : problem_(problem),
        cleaning_(cleaning),
        observed_(std::move(observed)),
        posterior_(observed_),
        shares_(posterior_.noise_shares({})),
        noise_left_(keep_broad_peak(observed_.bins, shares_)),
        selection_(score(shares_)) {}

  [[nodiscard]] const SampleSpectrum& observed() const { return observed_; }
  [[nodiscard]] bool rests_on_a_sample() const {
    return observed_.is_sampled_for(selection_.window);
  }

  Choice finish() {
    Noise noise = posterior_.noise();
    noise.cleaning = cleaning_;
    noise.variance *= noise_left_;
    if (noise.variance == 0) {
      add_note(selection_, remark("noise", "No noise was found."));
      return {std::move(selection_), 2, noise};
    }
    const Statistic& statistic = problem_.statistic;
    if (statistic.may_be_off_centre() && noise.is_white())
      return {by_own_loss(noise), statistic.power(), noise};
    const Index first_choice = selection_.window;
    check_residuals(noise);
    describe(noise, tuning::kAboutAsGood * selection_.score);
    if (selection_.window < first_choice) {
      add_note(selection_, note_on_recheck(fmt::format("A window of {}", first_choice)));
    } else {
      note_doubt();
    }
    warn_of_blur(noise);
    note_cycles();
    return {std::move(selection_), 2, noise};
  }

 private:
  [[nodiscard]] Selection score(std::span<const double> shares) const {
    return score_means(problem_, observed_, shares,
                       inefficiency(problem_, posterior_.noise(), observed_.count));
  }

  /// Shortens the window, and lowers the noise, where the residuals speak against the model.
  void check_residuals(Noise& noise) {
    const Index block = observed_.block;
    const Index odd = problem_.align == Align::center ? 1 : 0;
    std::vector<Index> ladder{selection_.window};
    for (Index next = ladder[0]; (next = problem_.candidates.up_to(next * 5 / 6)) < ladder.back() &&
                                 (block == 1 || next >= 2 * block);)
      ladder.push_back(next);
    if (ladder[0] < 3 * block) return;
    const std::vector<double>& y = observed_.block_means;
    const Edges edges = problem_.source.edges;
    const auto fit = [&](Index rung, std::vector<double>& out) {
      const Index length = ladder[rung] / block | (block > 1 ? odd : 0);
      const Smoother smoother{{.kind = problem_.statistic.is_order() ? Stat::median : Stat::mean},
                              1,
                              Window::rectangle(length, problem_.align),
                              edges == Edges::reflect && odd > 0 ? Edges::trend : edges,
                              length};
      out.resize(y.size());
      smoother.apply(Array<double>(y, edges), {0, std::ssize(y)}, out.data(),
                     problem_.workers.alone());
    };
    const std::optional<Recheck> found = recheck({y, std::ssize(y)}, std::ssize(ladder), fit);
    if (!found) return;
    if (block == 1) {
      const Noise own = noise_after(
          *found, noise, static_cast<double>(ladder[found->measured_at]) / observed_.stretch,
          problem_.align);
      is_noise_measured_ = own.variance != noise.variance;
      noise = own;
    }
    if (found->best > 0) rescore(*found, ladder, noise);
  }

  /// Scores lie on a line from rung to rung, and beyond the rungs rise as the model's do.
  void rescore(const Recheck& found, std::span<const Index> ladder, const Noise& noise) {
    const double least =
        noise.variance_of_mean(static_cast<double>(ladder[found.best]) / observed_.stretch);
    const Index last = std::ssize(found.excess) - 1;
    const auto& windows = selection_.windows;
    const std::vector<double> modelled = selection_.scores;
    const auto model_at = [&](Index window) {
      return modelled[std::lower_bound(windows.begin(), windows.end(), window) - windows.begin()];
    };
    for (Index i = 0, rung = last; i < std::ssize(windows); ++i) {
      while (rung > 1 && windows[i] > ladder[rung - 1]) --rung;
      const Index within = std::clamp<Index>(windows[i], ladder[last], ladder[0]);
      const double share = static_cast<double>(within - ladder[rung]) /
                           static_cast<double>(ladder[rung - 1] - ladder[rung]);
      selection_.scores[i] = least + std::lerp(found.excess[rung], found.excess[rung - 1], share) +
                             std::abs(modelled[i] - model_at(within));
    }
    selection_ = choose_least(windows, selection_.scores, selection_.exhaustive);
  }

  /// Even the shortest window may do more harm than good.
  void warn_of_blur(const Noise& noise) {
    const std::vector<double>& y = observed_.samples;
    if (selection_.window != problem_.candidates.shortest || y.size() < 30 ||
        problem_.align != Align::center)
      return;
    Total bends;
    for (std::size_t i = 1; i + 1 < y.size(); ++i)
      bends += {square((y[i - 1] - 2 * y[i] + y[i + 1]) / 3), 1.0};
    double variance = 0.0;
    for (const Bin& bin : observed_.bins) variance += bin.width * bin.power;
    // Mallows's Cp of a mean of 3.
    const double error = bends.mean() + 2 * noise.own_covariance(3, Align::center) - noise.variance;
    if (!problem_.statistic.is_mean() || error < 1.5 * noise.variance) return;
    Note note = warning(
        "blur", "The choice is unsure: even the shortest window may blur more than it cleans.",
        "To leave the series as it is", "window", "1");
    if (error < tuning::kVisibleBlur * variance) note.severity = Note::Severity::remark;
    add_note(selection_, note);
  }

  /// Independent noise is what cross-validation assumes, and it knows the statistic's own loss.
  Selection by_own_loss(const Noise& noise) {
    // The cap keeps one absurd sample from drowning all the differences between windows.
    const double far = 1e4 * cleaning_.spike_limit;
    selection_ =
        cross_validate(problem_, problem_.statistic.is_order() && far > 0 ? far : kInfinity);
    if (!selection_.windows.empty()) {
      describe(noise,
               tuning::kAboutAsGood * Search::noise_of_mean(selection_.window, selection_.score));
    }
    return std::move(selection_);
  }

  void describe(const Noise& noise, double margin) {
    // The bins give these two figures more finely than the grid of models does.
    double variance = 0.0;
    double covariance = 0.0;
    for (std::size_t b = 0; b < shares_.size(); ++b) {
      const Bin& bin = observed_.bins[b];
      const double cosine = std::cos(bin.frequency);
      // The noise's expected power, given the bin's. Where signal hides it, the model speaks.
      const double power =
          square(shares_[b]) * bin.power + (1 - shares_[b]) * noise.density(cosine);
      variance += bin.width * power;
      covariance += bin.width * power * cosine;
    }
    std::string note = is_noise_measured_
                           ? describe_noise(noise.variance, noise.correlations[0], noise)
                           : describe_noise(variance, covariance / variance, noise);
    if (const Range good = about_as_good(selection_, margin); good.size() > 0)
      note += fmt::format(" Windows from {} to {} do about as well.", good.first, good.last);
    add_note(selection_, remark("noise", "{}", note));
    note_on_range(selection_, problem_.candidates,
                  ": a longer one would blur more signal than it removes noise.");
  }

  void note_doubt() {
    if (const auto note = note_on_few_samples(observed_.count)) {
      add_note(selection_, note);
      return;
    }
    if (noise_left_ < 1) {
      add_note(
          selection_,
          remark(
              "unsure",
              "The choice is unsure: if the loose cycle in this line is noise, the window is {}.",
              score(posterior_.noise_shares({})).window));
      return;
    }
    const auto window = static_cast<double>(selection_.window);
    // A centred mean of L samples keeps half of the frequency 3.8 / L.
    const double cutoff =
        (problem_.align == Align::center ? 3.8 : 1.9) * observed_.stretch / window;
    const Posterior::Subset slower{.highest = cutoff / tuning::kRivalRatio};
    const Posterior::Subset faster{.lowest = cutoff * tuning::kRivalRatio};
    const bool is_slower = posterior_.probability(slower) > posterior_.probability(faster);
    const Posterior::Subset rival = is_slower ? slower : faster;
    if (posterior_.probability(rival) < tuning::kRivalProbability) return;
    const Index other = score(posterior_.noise_shares(rival)).window;
    if (std::max(other / window, window / other) < tuning::kRivalRatio) return;
    add_note(
        selection_,
        remark("unsure", "The choice is unsure: if the swings {}, the window is {}.",
               is_slower ? "of this line are slow noise" : "around this line are signal", other));
  }

  /// A plain cycle is worth a word, whether it stays or goes.
  void note_cycles() {
    constexpr double kPlainShare = 0.15;
    double in_lines = 0.0;
    for (const Bin& bin : observed_.bins) in_lines += bin.width * bin.line;
    if (problem_.source.samples == nullptr || in_lines < kPlainShare * posterior_.noise().variance)
      return;
    const auto [period, is_strong] = find_cycle_quickly(problem_);
    if (!is_strong) return;
    add_note(selection_, remark("cycle", "A strong cycle of {} samples {}.", period,
                                period <= selection_.window
                                    ? "is smoothed away"
                                    : "stays in the result; the criterion cycle would remove it"));
  }

  const Problem& problem_;
  Cleaning cleaning_;
  SampleSpectrum observed_;
  Posterior posterior_;
  std::vector<double> shares_;
  double noise_left_;
  Selection selection_;
  /// Whether the residuals have replaced the model's noise.
  bool is_noise_measured_ = false;
};

}  // namespace

Choice by_auto(const Problem& problem) {
  const Cleaning cleaning = cleaning_for(problem);
  AutoChoice choice(problem, cleaning, {problem.source, cleaning});
  if (!choice.rests_on_a_sample()) return choice.finish();
  SampleSpectrum whole = choice.observed();
  whole.read_more(problem.source, cleaning);
  return AutoChoice(problem, cleaning, std::move(whole)).finish();
}

SampleSpectrum spectrum_for_auto(const Problem& problem) {
  return {problem.source, cleaning_for(problem)};
}

Selection by_auto_on_all(const Problem& problem, std::span<const SampleSpectrum> all) {
  SampleSpectrum observed = spectrum_for_auto(problem);
  observed.pool(all);
  const Posterior posterior(observed);
  return score_means(problem, observed, posterior.noise_shares({}),
                     inefficiency(problem, posterior.noise(), observed.count));
}

}  // namespace boxwin::detail
