// The dominant period. The spectrum says which periods are real and how long exactly; the variogram
// says after which of them the series repeats itself best.
#include <fmt/format.h>

#include <map>
#include <numeric>

#include "select/criteria/calendar.hpp"
#include "select/criteria/criteria.hpp"
#include "select/criteria/cycle_tuning.hpp"
#include "spectrum/autocorrelation.hpp"
#include "spectrum/periodogram.hpp"
#include "spectrum/spectral_lines.hpp"
#include "summary/block_means.hpp"

namespace boxwin::detail {
namespace {

/// The mean of (x[n + k] - x[n])^2, for each k below the size.
std::vector<double> mean_square_changes(const std::vector<double>& x) {
  const Index size = std::ssize(x);
  const auto padded = [&](Range positions, double* out) {
    for (Index i = positions.first; i < positions.last; ++i) *out++ = i < size ? x[i] : 0.0;
  };
  std::vector<double> changes =
      cyclic_autocorrelation(round_up(2 * size, 256), padded, size - 1, Workers());
  double squares = 2 * changes[0];
  for (Index k = 0; k < size; ++k) {
    changes[k] = std::max(0.0, squares - 2 * changes[k]) / static_cast<double>(size - k);
    squares -= square(x[k]) + square(x[size - 1 - k]);
  }
  return changes;
}

struct Harmonics {
  double cycles;
  /// How many lines lie at multiples of `cycles` but not of `multiple` times that.
  int own = 0;
};

/// Sharpens a fundamental by the lines at its multiples: harmonic h places it h times as well.
Harmonics harmonics_of(double cycles, const std::vector<SpectralLine>& lines, Index multiple) {
  Harmonics found{cycles};
  double moment = 0.0;
  double weight = 0.0;
  for (const SpectralLine& line : lines) {
    const double harmonic = std::round(line.cycles / found.cycles);
    if (harmonic < 1 || std::abs(line.cycles - harmonic * found.cycles) > tuning::kLineWidth)
      continue;
    found.own += std::lround(harmonic) % multiple != 0 ? 1 : 0;
    moment += line.prominence * harmonic * line.cycles;
    weight += line.prominence * square(harmonic);
    found.cycles = moment / weight;
  }
  return found;
}

/// The lines, and longer periods whose own line is weak but whose harmonics show: a week of days.
std::vector<double> likely_cycle_counts(const std::vector<SpectralLine>& lines) {
  constexpr Index kMostMultiple = 12;
  std::vector<double> counts;
  for (const SpectralLine& line : lines)
    counts.push_back(harmonics_of(line.cycles, lines, 1).cycles);
  if (lines.empty()) return counts;
  const auto strongest =
      std::max_element(lines.begin(), lines.end(),
                       [](SpectralLine a, SpectralLine b) { return a.prominence < b.prominence; });
  const double base = counts[strongest - lines.begin()];
  for (Index multiple = 2; multiple <= kMostMultiple && base >= 3.0 * static_cast<double>(multiple);
       ++multiple) {
    const Harmonics longer = harmonics_of(base / static_cast<double>(multiple), lines, multiple);
    if (longer.own >= tuning::kFewestHarmonics) counts.push_back(longer.cycles);
  }
  return counts;
}

/// How far a count of cycles may be off: three standard errors of its line, and at most 3%.
double doubt_about(double cycles, const std::vector<SpectralLine>& lines) {
  const auto line = std::find_if(lines.begin(), lines.end(), [&](const SpectralLine& one) {
    return std::abs(one.cycles - cycles) < tuning::kLineWidth;
  });
  if (line == lines.end()) return 0.0;
  return std::min(3 * tuning::kLineError / std::sqrt(line->prominence), 0.03 * cycles);
}

/// For each period found in `range`: how much the series changes over it, as a share of how much it
/// changes over the other lags nearby. A perfect cycle gives 0, and none gives 1. `season`, if it
/// is given, gets the period of a season that is more than one line.
std::map<Index, double> find_periods(const Problem& problem, Range range, Index block,
                                     Index* season = nullptr) {
  constexpr Index kFewestSamples = 8;
  const Cleaned samples(*problem.source.samples, problem.cleaning);
  std::vector<double> x = bridged_block_means(samples, range, block, problem.workers);
  const Index size = std::ssize(x);
  if (size < kFewestSamples) return {};
  const auto largest = [&] {
    return std::abs(*std::max_element(
        x.begin(), x.end(), [](double a, double b) { return std::abs(a) < std::abs(b); }));
  };
  const double span = largest();
  remove_trend(x);
  if (largest() <= 1e-12 * span) return {};  // A straight line, but for rounding.

  std::vector<SpectralLine> lines = spectral_lines(x);
  const Index looked_at = std::min<Index>(size, 1 << 14);
  const Season folded = season == nullptr ? Season{}
                                          : strongest_season({x.begin(), x.begin() + looked_at}, 2,
                                                             tuning::kLongestSeason);
  if (lines.empty() && folded.period == 0) return {};
  const std::vector<double> changes = mean_square_changes(x);
  std::map<Index, double> periods;
  const auto admit = [&](double cycles, double greatest_share) {
    const double period = static_cast<double>(size) / cycles;
    const Index lag = std::max<Index>(2, std::lround(period));
    const auto nearby = changes.begin() + (lag + 1) / 2;
    const double share =
        changes[lag] * static_cast<double>(lag) / std::accumulate(nearby, nearby + lag, 0.0);
    if (share < greatest_share)
      periods[std::lround(period * static_cast<double>(block))] = std::min(share, 0.99);
  };
  // A faint line needs a dip in the variogram far deeper than chance gives over so many cycles.
  for (const SpectralLine& line : lines) {
    if (line.is_faint)
      admit(line.cycles, tuning::kFaintShare - tuning::kChanceDip / std::sqrt(line.cycles));
  }
  std::erase_if(lines, [](const SpectralLine& line) { return line.is_faint; });
  for (const double cycles : likely_cycle_counts(lines))
    admit(cycles_by_calendar(x, block, problem.step, cycles, doubt_about(cycles, lines)), 1.0);
  if (season == nullptr || folded.period == 0) return periods;
  // A line that is nearly all of the season has its own period, whole or not.
  const bool has_whole_line = folded.period % folded.strongest == 0;
  if (folded.is_more_than_a_line &&
      folded.other_share >
          (has_whole_line ? tuning::kOtherHarmonics : tuning::kOtherHarmonics / 10)) {
    // A season repeats at least as well as any part of it, but for chance.
    double best = 1.0;
    for (const auto& [period, share] : periods)
      best = period < folded.period ? std::min(best, share) : best;
    admit(static_cast<double>(size) / static_cast<double>(folded.period),
          best + 4 / std::sqrt(size));
    if (periods.contains(folded.period)) *season = folded.period;
  } else if (periods.empty()) {
    admit(static_cast<double>(size * folded.strongest) / static_cast<double>(folded.period), 1.0);
  }
  return periods;
}

/// What does not repeat over what does. A longer period must be clearly better to win, since every
/// multiple of a period repeats as well as the period itself.
double score_of(Index period, double share) {
  return (share + tuning::kShareFloor) / (1 - share) *
         std::pow(static_cast<double>(period), tuning::kLengthPenalty);
}

Range middle_of(const Samples& samples, Index length) {
  const Index first = std::max<Index>(0, (samples.size() - length) / 2);
  return {first, std::min(samples.size(), first + length)};
}

Selection choose_period(const std::map<Index, double>& periods, const Candidates& candidates) {
  std::vector<std::int64_t> windows;
  std::vector<double> scores;
  for (const auto& [period, share] : periods) {
    if (period < candidates.shortest || period > candidates.longest) continue;
    windows.push_back(period);
    scores.push_back(score_of(period, share));
  }
  return choose_least(std::move(windows), std::move(scores), false);
}

}  // namespace

Choice by_cycle(const Problem& problem) {
  const Samples& samples = *problem.source.samples;
  // Of a longer series, the middle gives the short periods and block means the long ones.
  constexpr Index kMostSamples = 1 << 18;
  Index season = 0;
  std::map<Index, double> periods =
      find_periods(problem, middle_of(samples, kMostSamples), 1, &season);
  // Its harmonics and near misses are no rivals to a season. Far longer periods are.
  std::erase_if(periods, [&](const auto& found) {
    const bool is_allowed =
        problem.candidates.shortest <= season && season <= problem.candidates.longest;
    return is_allowed && found.first != season && 2 * found.first < 3 * season;
  });
  if (const Index block = divide_up(samples.size(), kMostSamples); block > 1) {
    const Index first_long = std::max(kMostSamples / 32, 8 * block);
    periods.erase(periods.lower_bound(first_long), periods.end());
    const std::map<Index, double> coarse = find_periods(problem, {0, samples.size()}, block);
    periods.insert(coarse.lower_bound(first_long), coarse.end());
  }
  Selection selection = choose_period(periods, problem.candidates);
  if (selection.windows.empty()) {
    return {no_smoothing(periods.empty() ? "No cycle was found"
                                         : "No cycle was found within the allowed windows")};
  }
  add_note(selection,
           remark("cycle",
                  "The series repeats every {} samples; that cycle makes up about {:.0f}% of its "
                  "variation on that scale.",
                  selection.window, 100 * (1 - periods[selection.window])));
  // Any multiple of the period removes the cycle too.
  const Index multiple = round_up(problem.fewest, selection.window);
  if (multiple > selection.window && multiple <= problem.candidates.longest) {
    add_note(selection, remark("min_count", "The window spans {} cycles, to meet min_count.",
                               multiple / selection.window));
    selection.window = multiple;
  }
  return {std::move(selection)};
}

Cycle find_cycle_quickly(const Problem& problem) {
  constexpr Index kMostSamples = 1 << 14;  // It must cost little beside the choice itself.
  std::map<Index, double> periods =
      find_periods(problem, middle_of(*problem.source.samples, kMostSamples), 1);
  const Index period = choose_period(periods, {2, problem.source.size, 1}).window;
  return {period, period > 1 && periods[period] <= tuning::kStrongShare};
}

}  // namespace boxwin::detail
