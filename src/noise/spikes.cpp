// A spike is one or two samples that stand far above, or below, all around them. What else stands
// out is spared:
//
//   a spike      a step       a peak, with shoulders     a slope
//   0 0 9 0 0    0 0 9 9 9    1 4 9 4 1                  0 9 18 27 36
//
// Filters find the few samples that are far from their neighbours' median. Only those are looked at
// closely.
#include "noise/spikes.hpp"

#include <fmt/format.h>

#include <numeric>

#include "filter/sweep.hpp"
#include "noise/spike_tuning.hpp"

namespace boxwin::detail {
namespace {

/// By exchanges between neighbours, which for so few costs less than the branches of a sort.
template <std::size_t kCount>
double median_of(std::array<double, kCount> values) {
#pragma GCC unroll 8
  for (std::size_t round = 0; round < kCount; ++round) {
#pragma GCC unroll 4
    for (std::size_t i = round % 2; i + 1 < kCount; i += 2) {
      const double low = std::min(values[i], values[i + 1]);
      values[i + 1] = std::max(values[i], values[i + 1]);
      values[i] = low;
    }
  }
  return midpoint(values[(kCount - 1) / 2], values[kCount / 2]);
}

/// The step of a quantised sensor, or a negligible one. Where nothing but a few jumps is known of
/// it, as among spikes on a constant, it is no more than the digits suggest.
double quantum_of(std::span<const double> y) {
  constexpr Index kMostRead = 1 << 16;
  y = y.first(std::min(kMostRead, std::ssize(y)));
  double least = kInfinity;
  for (std::size_t i = 1; i < y.size(); ++i) {
    if (y[i] != y[i - 1]) least = std::min(least, std::abs(y[i] - y[i - 1]));
  }
  Index seen = 0;
  for (std::size_t i = 1; i < y.size(); ++i)
    seen += y[i] != y[i - 1] && std::abs(y[i] - y[i - 1]) < 1.01 * least ? 1 : 0;
  if (seen >= std::max<Index>(5, std::ssize(y) / 50)) return least;
  const double level = upper_median({y.begin(), y.begin() + std::min<Index>(101, std::ssize(y))});
  const bool is_whole = level == std::floor(level) && least == std::floor(least);
  return std::min(least, std::max(is_whole ? 1.0 : 0.0, std::abs(level) / 50));
}

/// A sample that is far from its neighbours' median.
struct Suspect {
  Index position;
  double height;
  /// Of the noise there.
  double deviation;
};

/// Works on a stretch of the series at a time, which stays in the cache.
class Screen {
 public:
  static constexpr Index kStretch = 1 << 13;

  Screen(const Samples& samples, double quantum, double least_height)
      : samples_(samples), quantum_(quantum), least_height_(least_height) {}

  std::vector<Suspect> suspects_in(Range positions) {
    constexpr Index kHalf = tuning::kNoiseWindow / 2;
    const Index count = positions.size();
    const Index wide = count + 4 * kHalf + kernels::kSlack;
    const double* y = samples_.read({positions.first - 2 * kHalf - kReach,
                                     positions.last + 2 * kHalf + kReach + 2 * kernels::kSlack},
                                    input_);
    double* sizes = memory_.reserve(4 * wide);
    double* rough = sizes + wide;
    double* near = rough + wide;
    double* variances = near + wide;
    neighbours_->run(y, wide, sizes);
    for (Index i = 0; i < wide; ++i) sizes[i] = std::abs(y[i + kReach] - sizes[i]);

    // The upper quartile of normal residuals is 1.15 deviations, and their median 0.6745.
    quartile_->run(sizes, count + 2 * kHalf, rough);
    const double unit = std::max({quantum_, rough[kHalf], rough[kHalf + count / 2], 1e-300});
    for (Index i = 0; i < count + 2 * kHalf; ++i) {
      const double limit = tuning::kTrimmedBeyond * std::max(rough[i] / 1.15, quantum_ / 2);
      rough[i] = sizes[i + kHalf] <= limit ? square(sizes[i + kHalf] * (1 / unit)) : kNaN;
    }
    std::fill_n(rough + count + 2 * kHalf, kernels::kSlack, 0.0);
    mean_->run(rough, count, variances);
    sizes += 2 * kHalf;
    near_median_->run(sizes - tuning::kNearWindow / 2, count, near);

    double* deviations = variances;
    // Rounding adds a twelfth of a squared step.
    const double rounding = square(quantum_ / unit) / 12;
    const double quantum = quantum_;
    for (Index i = 0; i < count; ++i) {
      const double most = std::max(tuning::kMostOverNear / 0.6745 * near[i], 0.7 * quantum);
      deviations[i] = std::max(
          std::min(unit * std::sqrt(std::max(0.0, variances[i] - rounding)), most), quantum / 2);
    }
    std::vector<Suspect> suspects;
    for (Index i = 0; i < count; ++i) {
      if (sizes[i] <= least_height_ * deviations[i]) continue;
      const double least = std::max(1e-14 * std::abs(y[i + 2 * kHalf + kReach]), 1e-300);
      suspects.push_back({positions.first + i, sizes[i], std::max(deviations[i], least)});
    }
    return suspects;
  }

 private:
  static constexpr Index kReach = 4;

  static Window centred(Index length) { return Window::rectangle(length, Align::center); }

  const Samples& samples_;
  double quantum_;
  double least_height_;
  std::unique_ptr<Filter> neighbours_ =
      make_filter({.kind = Stat::median}, centred(2 * kReach + 1).without_own_sample());
  std::unique_ptr<Filter> quartile_ =
      make_filter({.kind = Stat::quantile, .q = 0.75}, centred(tuning::kNoiseWindow));
  std::unique_ptr<Filter> mean_ = make_filter({}, centred(tuning::kNoiseWindow));
  std::unique_ptr<Filter> near_median_ =
      make_filter({.kind = Stat::median}, centred(tuning::kNearWindow));
  Buffer<double> input_;
  Buffer<double> memory_;
};

/// One or two samples between their two sides, with the local slope taken out.
class Run {
 public:
  Run(std::span<const double> y, Range run, double deviation, double quantum)
      : positions(run), deviation_(deviation), quantum_(quantum) {
    const auto at = [&](Index i) {
      return y[0 <= i && i < std::ssize(y)
                   ? i
                   : sample_at(i, std::ssize(y), Edges::mirror).value_or(0)];
    };
    auto& [left, right] = sides_;
    for (Index k = 0; k < kSide; ++k) {
      left[k] = at(run.first - 1 - k);
      right[k] = at(run.last + k);
    }
    const double seen =
        median_of<6>({left[0] - left[2], left[1] - left[3], left[2] - left[4], right[2] - right[0],
                      right[3] - right[1], right[4] - right[2]}) /
        2;
    slope_ = std::copysign(std::max(0.0, std::abs(seen) - tuning::kChanceSlope * deviation), seen);
    for (Index k = 0; k < kSide; ++k) {
      left[k] += slope_ * static_cast<double>(k + 1);
      right[k] -= slope_ * static_cast<double>(k + run.size());
    }
    level_ =
        median_of<8>({left[0], left[1], left[2], left[3], right[0], right[1], right[2], right[3]});
    const double sign = y[run.first] < level_ ? -1 : 1;
    for (Side& side : sides_) {
      for (double& value : side) value = sign * (value - level_);
    }
    std::tie(lower_, higher_) = std::minmax(
        {sign * (y[run.first] - level_), sign * (y[run.last - 1] - median_at(run.last - 1))});
  }

  /// The greatest threshold under which it is a spike.
  [[nodiscard]] double strength() const {
    double floor = -kInfinity;
    for (const Side& side : sides_) {
      // The nearest sample speaks for its side, where a step follows it.
      floor = std::max(floor,
                       std::min(side[0] + deviation_, median_of<3>({side[0], side[1], side[2]})));
    }
    const double height =
        std::min({higher_, lower_ / tuning::kSecondSample, (lower_ - floor) / tuning::kClearance});
    return height > 0 && !has_shoulders() ? height / deviation_ : 0.0;
  }

  /// Whether a quantised sensor could flicker so far.
  [[nodiscard]] bool is_flicker() const { return higher_ < 2.2 * quantum_; }

  [[nodiscard]] double median_at(Index position) const {
    return level_ + slope_ * static_cast<double>(position - positions.first);
  }

  Range positions;

 private:
  static constexpr Index kSide = 8;
  /// From the run outward.
  using Side = std::array<double, kSide>;

  [[nodiscard]] bool has_shoulders() const {
    const auto is_high = [&](double shoulder, double deviations, double share) {
      return shoulder > std::max(deviations * deviation_ + quantum_ / 3, share * lower_);
    };
    std::array<double, 4> rises{};
    std::size_t next = 0;
    for (const Side& side : sides_) {
      if (is_high(side[0] - median_of<3>({side[1], side[2], side[3]}), tuning::kOneShoulder,
                  tuning::kOneShoulderShare))
        return true;
      const double far = median_of<5>({side[3], side[4], side[5], side[6], side[7]});
      rises[next++] = side[0] - far;
      rises[next++] = side[1] - far;
    }
    // The highest may be another spike.
    const double sum = std::accumulate(rises.begin(), rises.end(), 0.0);
    return is_high((sum - *std::max_element(rises.begin(), rises.end())) / 3, tuning::kShoulders,
                   tuning::kShouldersShare);
  }

  double deviation_;
  double quantum_;
  std::array<Side, 2> sides_{};
  double slope_;
  double level_;
  /// The heights of its samples.
  double lower_ = 0.0;
  double higher_ = 0.0;
};

/// Finds the spikes of a series whose samples are all finite.
class Finder {
 public:
  Finder(std::span<double> y, double quantum, double threshold, const Workers& workers)
      : y_(y), quantum_(quantum) {
    const Array<double> samples(y, Edges::mirror);
    std::vector<std::vector<Suspect>> found(divide_up(std::ssize(y), Screen::kStretch));
    workers.run_with(
        std::ssize(found), [&] { return Screen(samples, quantum_, 0.7 * threshold); },
        [&](Index job, Screen& screen) {
          const Index first = job * Screen::kStretch;
          found[job] =
              screen.suspects_in({first, std::min(std::ssize(y), first + Screen::kStretch)});
        });
    for (const std::vector<Suspect>& part : found)
      suspects_.insert(suspects_.end(), part.begin(), part.end());
  }

  /// A sensor may flicker between levels that are each a little blurred. Then a large share of the
  /// samples are suspects, and all of about one height: its real step. Else 0.
  [[nodiscard]] double hidden_quantum() const {
    constexpr double kLargeShare = 0.12;
    constexpr double kAlike = 0.1;
    if (static_cast<double>(suspects_.size()) <= 3 + kLargeShare * static_cast<double>(y_.size()))
      return 0.0;
    std::vector<double> heights;
    for (const Suspect& suspect : suspects_) heights.push_back(suspect.height);
    const double typical = upper_median(heights);
    for (double& height : heights) height = std::abs(height - typical);
    return upper_median(heights) < kAlike * typical ? typical : 0.0;
  }

  /// Of each suspect that is shaped like a spike, but for a sensor's flicker.
  [[nodiscard]] std::vector<double> strengths() const {
    std::vector<double> all;
    for (const Suspect& suspect : suspects_) {
      const Run run = strongest_at(suspect, kInfinity);
      if (const double strength = run.strength(); strength > 0 && !run.is_flicker())
        all.push_back(strength);
    }
    return all;
  }

  /// Replaces the spikes by their medians, and returns their positions. One spike can hide another
  /// beside it, so there are two rounds.
  std::vector<Index> replace(double threshold) {
    std::vector<Index> replaced;
    for (int round = 0; round < 2; ++round) {
      std::erase_if(suspects_, [&](const Suspect& suspect) {
        const Run run = strongest_at(suspect, threshold);
        if (run.strength() <= threshold) return false;
        for (Index at = run.positions.first; at < run.positions.last; ++at) {
          y_[at] = run.median_at(at);
          replaced.push_back(at);
        }
        return true;
      });
    }
    return replaced;
  }

 private:
  /// The first run through a suspect that is stronger than `enough`, or else the strongest.
  [[nodiscard]] Run strongest_at(const Suspect& suspect, double enough) const {
    const Index at = suspect.position;
    Run best(y_, {at, at + 1}, suspect.deviation, quantum_);
    double greatest = best.strength();
    for (const Index first : {at, at - 1}) {
      if (first < 0 || first + 2 > std::ssize(y_)) continue;
      const Run pair(y_, {first, first + 2}, suspect.deviation, quantum_);
      const double strength = pair.strength();
      if (strength > enough) return pair;
      if (strength > greatest) std::tie(best, greatest) = std::pair(pair, strength);
    }
    return best;
  }

  std::span<double> y_;
  double quantum_;
  std::vector<Suspect> suspects_;
};

/// Whether the series rests on a floor, from which it rises in many ways, of which spikes are one.
bool is_like_rain(std::span<const double> y, Index spikes, bool has_heavy_tails) {
  if (!has_heavy_tails && (spikes < 3 || 100 * spikes <= std::ssize(y))) return false;
  const Index on_floor = std::count(y.begin(), y.end(), *std::min_element(y.begin(), y.end()));
  return 5 * on_floor > std::ssize(y) && (has_heavy_tails || std::ssize(y) - on_floor > 2 * spikes);
}

/// The default threshold, or more where that would cut into the noise's own tail.
double threshold_for(std::span<const double> y, const std::vector<double>& strengths,
                     std::vector<Note>& notes) {
  const auto count_between = [&](double low, double high) {
    return std::count_if(strengths.begin(), strengths.end(),
                         [=](double strength) { return low < strength && strength <= high; });
  };
  double threshold = tuning::kSpikeThreshold;
  const double crowded = 3 + tuning::kCrowded * static_cast<double>(y.size());
  while (count_between(threshold / tuning::kThresholdStep, threshold) > crowded)
    threshold *= tuning::kThresholdStep;
  const bool has_heavy_tails = threshold > tuning::kSpikeThreshold;
  if (is_like_rain(y, count_between(tuning::kSpikeThreshold, kInfinity), has_heavy_tails)) {
    notes.push_back(
        warning("rain", "Large values seem to be this series' nature, as in rain, and were left.",
                "To take them out all the same", "threshold", "4.3"));
    return kInfinity;
  }
  if (has_heavy_tails && count_between(threshold, kInfinity) > 0)
    notes.push_back(warning("heavy_tails",
                            fmt::format("The noise has heavy tails, so only samples beyond {:.1f} "
                                        "deviations were taken for spikes.",
                                        threshold),
                            "To take more", "threshold", "4.3"));
  return threshold;
}

/// `remove_spikes` for finite samples.
std::vector<Note> remove_among_finite(std::span<double> y, std::optional<double> threshold,
                                      Replace replace, const Workers& workers) {
  constexpr std::size_t kFewest = 4;
  if (y.size() < kFewest) return {};
  std::vector<Note> notes;
  const double least = threshold.value_or(tuning::kSpikeThreshold);
  Finder finder(y, quantum_of(y), least, workers);
  if (const double quantum = finder.hidden_quantum(); quantum > 0)
    finder = Finder(y, quantum, least, workers);
  if (!threshold) threshold = threshold_for(y, finder.strengths(), notes);
  const std::vector<Index> spikes = finder.replace(*threshold);
  for (const Index at : spikes) y[at] = replace == Replace::nan ? kNaN : y[at];
  if (spikes.size() > 3 + y.size() / 8)
    notes.push_back(warning(
        "many_spikes",
        "Over an eighth of the samples were taken for spikes. They may be the series' nature.",
        "To take fewer", "threshold", "10"));
  return notes;
}

}  // namespace

std::vector<Note> remove_spikes(std::span<double> y, std::optional<double> threshold,
                                Replace replace, const Workers& workers) {
  const auto is_finite = [](double sample) { return std::isfinite(sample); };
  const kernels::Oddities odd = kernels::oddities_of(y.data(), std::ssize(y));
  if (!odd.has_gaps && !odd.has_extremes)
    return remove_among_finite(y, threshold, replace, workers);

  std::vector<double> finite;
  std::copy_if(y.begin(), y.end(), std::back_inserter(finite), is_finite);
  std::vector<Note> notes = remove_among_finite(finite, threshold, replace, workers);
  Index next = 0;
  for (double& sample : y) {
    if (is_finite(sample)) {
      sample = finite[next++];
    } else if (std::isinf(sample)) {
      const std::vector around(finite.begin() + std::max<Index>(0, next - 2),
                               finite.begin() + std::min(std::ssize(finite), next + 3));
      sample = replace == Replace::nan || around.empty() ? kNaN : upper_median(around);
    }
  }
  return notes;
}

}  // namespace boxwin::detail
