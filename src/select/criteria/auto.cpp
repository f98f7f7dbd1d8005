// The window of least estimated error against the noise-free signal.
#include <fmt/format.h>
#include <numbers>

#include "noise/separation.hpp"
#include "noise/tuning.hpp"
#include "select/criteria/auto_tuning.hpp"
#include "select/criteria/criteria.hpp"
#include "select/mean_errors.hpp"
#include "select/search.hpp"

namespace boxwin::detail {
namespace {

double noise_weight(const Problem& problem, double samples) {
  using namespace tuning;
  const auto grown = [&](const double (&value)[2]) {
    return value[0] + value[1] * growth_at(samples);
  };
  return std::exp(grown(problem.statistic.is_order() ? kLogOrderNoiseWeight : kLogNoiseWeight) +
                  (problem.align == Align::center ? 0.0 : grown(kLogSidedNoiseWeight)));
}

/// Noise that alternates cancels in a mean far better than in a median.
double median_handicap(const Problem& problem, const Noise& noise) {
  constexpr double kLength = 30;
  if (!problem.statistic.is_order() || noise.variance == 0) return 1.0;
  return std::max(1.0, noise.seen_by_median().variance_of_mean(kLength) /
                           noise.variance_of_mean(kLength) / (std::numbers::pi / 2));
}

/// A cycle whose length varies, as that of sunspots does, makes a hump and not a line, and can pass
/// for noise that rings. But no noise has most of its power in so narrow a range. Makes all up to
/// the top of such a range signal, and returns the share of the noise that is left.
double keep_loose_cycle(const Spectrum& spectrum, std::vector<double>& shares) {
  const auto noise_in = [&](std::size_t b) {
    return shares[b] * spectrum[b].width * spectrum[b].power;
  };
  double total = 0.0;
  for (std::size_t b = 0; b < spectrum.size(); ++b) total += noise_in(b);
  Total hump;
  double most = tuning::kHumpShare * total;
  std::size_t top = 0;
  for (std::size_t low = 0, high = 0; high < spectrum.size(); ++high) {
    const double frequency = spectrum[high].frequency;
    if (frequency * kShortestKeptCycle > 2 * std::numbers::pi) break;
    hump += {noise_in(high), spectrum[high].count};
    for (; spectrum[low].frequency * tuning::kHumpRatio < frequency; ++low)
      hump += {-noise_in(low), -spectrum[low].count};
    if (hump.sum > most && hump.count >= tuning::kFewestInHump)
      std::tie(most, top) = std::pair(hump.sum, high + 1);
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

/// The choice for one survey of the series, and the words for it.
class Estimate {
 public:
  Estimate(const Problem& problem, const Cleaning& cleaning, Survey survey)
      : problem_(problem),
        cleaning_(cleaning),
        survey_(std::move(survey)),
        separation_(survey_),
        shares_(separation_.noise_shares({})),
        noise_left_(keep_loose_cycle(survey_.spectrum, shares_)),
        selection_(score(shares_)) {}

  [[nodiscard]] const Survey& survey() const { return survey_; }
  [[nodiscard]] bool rests_on_a_sample() const { return survey_.is_sampled_for(selection_.window); }

  Choice finish() {
    Noise noise = separation_.noise();
    noise.cleaning = cleaning_;
    noise.variance *= noise_left_;
    if (noise.variance == 0) {
      selection_.notes.emplace_back("No noise was found.");
      return {std::move(selection_), 2, noise};
    }
    const Statistic& statistic = problem_.statistic;
    if (statistic.may_be_off_centre() && noise.is_white())
      return {by_own_loss(noise), statistic.power(), noise};
    describe(noise, tuning::kAboutAsGood * selection_.score);
    note_doubt();
    note_cycles();
    return {std::move(selection_), 2, noise};
  }

 private:
  [[nodiscard]] Selection score(std::span<const double> shares) const {
    return score_means(
        problem_, survey_, shares,
        noise_weight(problem_, survey_.count) * median_handicap(problem_, separation_.noise()));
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
    // The bands give these two figures more finely than the grid of models does.
    double variance = 0.0;
    double covariance = 0.0;
    for (std::size_t b = 0; b < shares_.size(); ++b) {
      const Band& band = survey_.spectrum[b];
      const double cosine = std::cos(band.frequency);
      // The noise's expected power, given the band's. Where signal hides it, the model speaks.
      const double power =
          square(shares_[b]) * band.power + (1 - shares_[b]) * noise.density(cosine);
      variance += band.width * power;
      covariance += band.width * power * cosine;
    }
    std::string note = describe_noise(variance, covariance / variance, noise);
    if (const Range good = about_as_good(selection_, margin); good.size() > 0)
      note += fmt::format(" Windows from {} to {} do about as well.", good.first, good.last);
    selection_.notes.push_back(note);
    note_on_range(selection_, problem_.candidates,
                  ": a longer one would blur more signal than it removes noise.");
  }

  void note_doubt() {
    if (auto note = note_on_few_samples(survey_.count)) {
      selection_.notes.push_back(*note);
      return;
    }
    if (noise_left_ < 1) {
      selection_.notes.push_back(fmt::format(
          "The choice is unsure: if the loose cycle in this line is noise, the window is {}.",
          score(separation_.noise_shares({})).window));
      return;
    }
    const auto window = static_cast<double>(selection_.window);
    // A centred mean of L samples keeps half of the frequency 3.8 / L.
    const double cutoff = (problem_.align == Align::center ? 3.8 : 1.9) * survey_.stretch / window;
    const Separation::Reading slower{.highest = cutoff / tuning::kRivalRatio};
    const Separation::Reading faster{.lowest = cutoff * tuning::kRivalRatio};
    const bool is_slower = separation_.probability(slower) > separation_.probability(faster);
    const Separation::Reading rival = is_slower ? slower : faster;
    if (separation_.probability(rival) < tuning::kRivalProbability) return;
    const Index other = score(separation_.noise_shares(rival)).window;
    if (std::max(other / window, window / other) < tuning::kRivalRatio) return;
    selection_.notes.push_back(fmt::format(
        "The choice is unsure: if the swings {}, the window is {}.",
        is_slower ? "of this line are slow noise" : "around this line are signal", other));
  }

  /// A plain cycle is worth a word, whether it stays or goes.
  void note_cycles() {
    constexpr double kPlainShare = 0.15;
    double in_lines = 0.0;
    for (const Band& band : survey_.spectrum) in_lines += band.width * band.line;
    if (problem_.source.samples == nullptr || in_lines < kPlainShare * separation_.noise().variance)
      return;
    const auto [period, is_strong] = glance_at_cycle(problem_);
    if (!is_strong) return;
    selection_.notes.push_back(fmt::format(
        "A strong cycle of {} samples {}.", period,
        period <= selection_.window ? "is smoothed away"
                                    : "stays in the result; the criterion cycle would remove it"));
  }

  const Problem& problem_;
  Cleaning cleaning_;
  Survey survey_;
  Separation separation_;
  std::vector<double> shares_;
  double noise_left_;
  Selection selection_;
};

}  // namespace

Choice by_auto(const Problem& problem) {
  const Cleaning cleaning = cleaning_for(problem);
  Estimate estimate(problem, cleaning, {problem.source, cleaning});
  if (!estimate.rests_on_a_sample()) return estimate.finish();
  Survey whole = estimate.survey();
  whole.read_all(problem.source, cleaning);
  return Estimate(problem, cleaning, std::move(whole)).finish();
}

Survey survey_for_auto(const Problem& problem) { return {problem.source, cleaning_for(problem)}; }

Selection by_auto_on_all(const Problem& problem, std::span<const Survey> all) {
  Survey survey = survey_for_auto(problem);
  survey.pool(all);
  // So much data needs no lean to the shorter window.
  const Separation separation(survey);
  const double weight = problem.statistic.is_order()
                            ? std::numbers::pi / 2 * median_handicap(problem, separation.noise())
                            : 1.0;
  return score_means(problem, survey, separation.noise_shares({}), weight);
}

}  // namespace boxwin::detail
