// A spike is a short run of samples that jumps out, and jumps back:
//
//   a spike      a step       a peak, with shoulders     a slope
//   0 0 9 0 0    0 0 9 9 9    1 4 9 4 1                  0 9 18 27 36
//
// Finding them is an estimate. Whatever it finds then passes `replace_marked`, which alone changes
// samples, and gives the guarantees of docs/reference.md.
#include "noise/spikes.hpp"

#include <algorithm>

#include "base/sort_by.hpp"
#include "filter/hampel.hpp"
#include "noise/jumps.hpp"
#include "noise/spike_tuning.hpp"

namespace boxwin::detail {
namespace {

struct Excursion {
  Range run;
  /// 1 for up, and -1 for down.
  double sign = 0.0;
  /// Of the samples around it, and the distance of its farthest sample from that.
  double level = 0.0;
  double height = 0.0;
  double deviation = 0.0;
  /// The greatest threshold under which it is a spike.
  double strength = 0.0;
};

template <typename Value>
double median_over(const auto& items, const Value& value_of) {
  std::vector<double> values;
  for (const auto& item : items) values.push_back(value_of(item));
  return upper_median(std::move(values));
}

Excursion measure(std::span<const double> y, Range run, double sign, double deviation) {
  constexpr Index kSide = 4;
  const Index size = std::ssize(y);
  std::array<double, 2 * kSide> around{};
  auto* end = std::copy(&y[std::max<Index>(0, run.first - kSide)], &y[run.first], around.data());
  end = std::copy(y.begin() + run.last, y.begin() + std::min(size, run.last + kSide), end);
  const Index count = end - around.data();
  std::fill(end, around.end(), kInfinity);
  std::sort(around.begin(), around.end());
  Excursion found{run, sign, midpoint(around[(count - 1) / 2], around[count / 2]), 0.0, deviation};
  const auto height_at = [&](Index at) { return sign * (y[at] - found.level); };
  // At an end, the one neighbour stands for both, and is carried on by its slope.
  const auto carried = [&](Index at, Index next) {
    return height_at(at) +
           2 * std::max(0.0, height_at(at) - height_at(std::clamp<Index>(next, 0, size - 1)));
  };
  const double before = run.first > 0 ? height_at(run.first - 1) : carried(run.last, run.last + 1);
  const double after =
      run.last < size ? height_at(run.last) : carried(run.first - 1, run.first - 2);
  double lowest = kInfinity;
  double mean = 0.0;
  for (Index at = run.first; at < run.last; ++at) {
    lowest = std::min(lowest, height_at(at));
    found.height = std::max(found.height, height_at(at));
    mean += height_at(at) / static_cast<double>(run.size());
  }
  const double jump = std::min(height_at(run.first) - before, height_at(run.last - 1) - after);
  if (jump > tuning::kSteepness * (run.size() > 2 ? mean : lowest))
    found.strength =
        std::min(mean, (lowest - std::max(before, after)) / tuning::kClearance) / deviation;
  return found;
}

/// The series without its repeats: what it is like where its sensor is not stuck.
class Moves {
 public:
  explicit Moves(std::span<const double> y) : y_(y) {
    const Index size = std::ssize(y);
    const auto step_to = [y](Index at) { return std::abs(y[at] - y[at - 1]); };
    Index repeats = 0;
    for (Index at = 1; at < size; ++at) {
      const double step = step_to(at);
      if (step >= 1.01 * least_step) continue;
      repeats += step == 0 ? 1 : 0;
      if (step < 0.99 * least_step && step > 0)
        std::tie(least_step, times_taken) = std::pair(step, 0);
      times_taken += step > 0 ? 1 : 0;
    }
    for (Index at = 0; repeats > 0 && at < size; ++at) {
      if (at == 0 || step_to(at) > 0) positions_.push_back(at);
    }
  }

  /// A coarse sensor takes its least step again and again.
  double least_step = kInfinity;
  Index times_taken = 0;

  /// Whether an excursion holds the series' usual values, and it is its neighbours that do not.
  [[nodiscard]] bool is_return(const Excursion& one) const {
    constexpr Index kReach = 120;
    const bool are_all = positions_.empty();
    const Index middle =
        are_all ? one.run.first
                : std::lower_bound(positions_.begin(), positions_.end(), one.run.first) -
                      positions_.begin();
    const Index last = std::min(are_all ? std::ssize(y_) : std::ssize(positions_), middle + kReach);
    std::vector<double> usual;
    for (Index i = std::max<Index>(0, middle - kReach); i < last; i += 7)
      usual.push_back(y_[are_all ? i : positions_[i]]);
    // An odd number has one median, whichever way is up.
    if (usual.size() % 2 == 0) usual.pop_back();
    const double median = upper_median(usual);
    const double off = std::abs(one.level - median);
    return usual.size() > 4 && 2.9 * std::abs(y_[one.run.first] - median) < off &&
           off > 5.9 * median_over(usual, [=](double value) { return std::abs(value - median); });
  }

 private:
  std::span<const double> y_;
  /// Empty if there is no repeat.
  std::vector<Index> positions_;
};

/// From a jump, the longest run up to `longest` that is a spike by `threshold`, or else the
/// strongest.
Excursion excursion_from(std::span<const double> y, Jump jump, Index longest, double threshold) {
  const auto [first, deviation] = jump;
  // What clears a neighbour by less is too weak to matter, even to the count of the noise's tail.
  const double margin = deviation * std::max(1.0, tuning::kClearance * threshold /
                                                      (longest > 2 ? 1 : tuning::kThresholdStep));
  Excursion best;
  for (const double sign : {1.0, -1.0}) {
    double lowest = kInfinity;
    for (Index last = first + 1; last <= std::min(std::ssize(y), first + longest); ++last) {
      lowest = std::min(lowest, sign * y[last - 1]);
      if (first > 0 && lowest <= sign * y[first - 1] + margin) break;
      if (last < std::ssize(y) && lowest <= sign * y[last] + margin) continue;
      const Excursion one = measure(y, {first, last}, sign, deviation);
      if (one.strength > std::min(best.strength, threshold)) best = one;
    }
  }
  return best;
}

/// The default threshold, or more where that would cut into the noise's own tail.
double threshold_for(std::span<const Excursion> all, Index size) {
  const auto above = [&](double low) {
    return static_cast<double>(std::count_if(
        all.begin(), all.end(), [=](const Excursion& one) { return one.strength > low; }));
  };
  for (double threshold = tuning::kSpikeThreshold;; threshold *= tuning::kThresholdStep) {
    const double just_below = above(threshold / tuning::kThresholdStep) - above(threshold);
    if (just_below <=
        std::max(3 + tuning::kCrowded * static_cast<double>(size), above(threshold) / 2))
      return threshold;
  }
}

/// Whether the series rests on a floor, from which it rises in many ways, of which spikes are one.
bool is_like_rain(std::span<const double> y, std::vector<Excursion> spikes) {
  std::erase_if(spikes, [](const Excursion& one) { return one.run.size() > 2; });
  if (spikes.size() < 3) return false;
  const auto [least, greatest] = kernels::extremes_of(y.data(), std::ssize(y));
  const auto is_floor = [&](double floor) {
    Index from_floor = 0;
    Index in_spikes = 0;
    for (const Excursion& one : spikes) {
      from_floor += y[std::max<Index>(0, one.run.first - 1)] == floor ? 1 : 0;
      in_spikes += one.run.size();
    }
    const Index on_floor =
        2 * from_floor > std::ssize(spikes) ? std::count(y.begin(), y.end(), floor) : 0;
    return 5 * on_floor > std::ssize(y) && std::ssize(y) - on_floor > in_spikes + 3;
  };
  return is_floor(least) || is_floor(greatest);
}

/// The height of spikes that come evenly and have the same shape around them, as a heart's do; or
/// 0.
double height_of_beat(std::span<const double> y, std::span<const Jump> jumps,
                      std::vector<Excursion> spikes, double sign) {
  constexpr Index kAround = 3;
  std::erase_if(spikes, [&](const Excursion& one) {
    return one.sign != sign || one.run.first < kAround || one.run.last + kAround > std::ssize(y);
  });
  if (spikes.size() < 5) return 0.0;
  const double height = median_over(spikes, [](const Excursion& one) { return one.height; });
  std::vector<double> pauses;
  Index latest = 0;
  for (const Jump& jump : jumps.subspan(1)) {
    const Index at = jump.position;
    if (3.1 * sign * (y[at] - y[at - 1]) < height || at - latest <= 2 * kAround) continue;
    pauses.push_back(static_cast<double>(at - std::exchange(latest, at)));
  }
  if (pauses.size() < 5) return 0.0;
  const double usual = upper_median(pauses);
  if (median_over(pauses, [=](double pause) { return std::abs(pause - usual); }) > usual / 6 ||
      2 * usual * static_cast<double>(pauses.size()) < static_cast<double>(y.size()))
    return 0.0;
  for (Index k = -kAround; k < kAround; ++k) {
    const auto beside = [&](const Excursion& one) {
      return (y[k + (k < 0 ? one.run.first : one.run.last)] - one.level) / one.deviation;
    };
    if (std::abs(median_over(spikes, beside)) > 1 + 4 / std::sqrt(spikes.size())) return height;
  }
  return 0.0;
}

/// A marked sample goes only if it lies beyond both of the nearest that stay. It is put between
/// those: at the median around it, or in a longer run on a line. Returns how many went.
Index replace_marked(std::span<double> y, Range marked, const SpikeRule& rule) {
  Index gone = 0;
  for (std::vector<Range> runs{marked}; !runs.empty();) {
    const Range run = runs.back();
    runs.pop_back();
    if (run.size() == 0 || run.size() == std::ssize(y)) continue;
    const double before = y[run.first > 0 ? run.first - 1 : run.last];
    const double after = y[run.last < std::ssize(y) ? run.last : run.first - 1];
    const auto stays = [&](double sample) {
      const double beyond =
          sample - std::clamp(sample, std::min(before, after), std::max(before, after));
      return !rule.takes(beyond);
    };
    const Index at = std::find_if(&y[run.first], &y[run.first] + run.size(), stays) - y.data();
    if (at < run.last) {
      runs.insert(runs.end(), {{run.first, at}, {at + 1, run.last}});
      continue;
    }
    const double level = std::clamp(measure(y, run, 1.0, 1.0).level, std::min(before, after),
                                    std::max(before, after));
    for (Index i = 0; i < run.size(); ++i, ++gone)
      y[run.first + i] = rule.replacement(
          run.size() <= 2 ? level : std::lerp(before, after, (i + 1.0) / (run.size() + 1.0)));
  }
  return gone;
}

class Despiker {
 public:
  Despiker(std::span<double> y, const Options& options, const Workers& workers)
      : y_(y), options_(options), rule_(SpikeRule::of(options, tuning::kSpikeThreshold)) {
    const Moves moves(y);
    const auto [step, count] = std::pair(moves.least_step, moves.times_taken);
    // So few equal steps could as well be glitches.
    const bool is_coarse = count >= 8 && count >= std::ssize(y) / 100;
    jumps_ = find_jumps(y, is_coarse ? step : 0.0, rule_.threshold / tuning::kThresholdStep,
                        options.width, workers);
    find_excursions(moves);
    if (!options.threshold) spare_what_is_natural(count >= 8 ? step : 0.0);
    Index longest = 0;
    for (const Excursion& one : found_) longest = std::max(longest, one.run.size());
    spare(
        "bursts", fmt::format("Some bursts are longer than {} samples", options.width),
        [&](const Excursion& one) { return one.run.size() > options.width; }, "width",
        static_cast<double>(longest));
  }

  std::vector<Note> run() && {
    Index gone = 0;
    for (auto next = found_.begin(); next != found_.end();) {
      Range marked = next->run;
      for (++next; next != found_.end() && next->run.first <= marked.last; ++next)
        marked.last = std::max(marked.last, next->run.last);
      gone += replace_marked(y_, marked, rule_);
    }
    if (gone > 3 + std::ssize(y_) / 8)
      notes_.push_back(warning("many_spikes",
                               fmt::format("Over an eighth of the samples, {}, were taken for "
                                           "spikes. They may be the series' nature.",
                                           gone),
                               "To take fewer", "threshold",
                               fmt::format("{:g}", 3 * rule_.threshold)));
    return std::move(notes_);
  }

 private:
  /// From short to long. Each is levelled meanwhile, so that it hides no other beside it.
  void find_excursions(const Moves& moves) {
    const Index size = std::ssize(y_);
    const Index width = std::min<Index>(options_.width, size);
    const Index longest = std::min(std::max<Index>(32, 2 * width), size / 2);
    std::vector<std::pair<Index, double>> levelled;
    for (Index most = 2, tried = 0; tried < longest; tried = most,
               most = std::min(longest, most < width ? std::min(width, 2 * most) : 2 * most)) {
      std::vector<Excursion> all;
      for (const Jump jump : jumps_) all.push_back(excursion_from(y_, jump, most, rule_.threshold));
      if (tried == 0) tail_ = threshold_for(all, size);
      std::erase_if(all, [&](const Excursion& one) {
        // Beyond the width, only bursts are looked for. What has one side may be a step.
        const bool is_needless = tried >= width && (one.run.size() <= width || one.run.first == 0 ||
                                                    one.run.last == size);
        return one.strength <= rule_.threshold || is_needless ||
               !rule_.takes(one.sign * one.height) || moves.is_return(one);
      });
      for (const Excursion& one : all) {
        found_.push_back(one);
        for (Index at = one.run.first; at < one.run.last; ++at)
          levelled.emplace_back(at, std::exchange(y_[at], one.level));
      }
    }
    for (auto one = levelled.rbegin(); one != levelled.rend(); ++one) y_[one->first] = one->second;
    sort_by(found_, [](const Excursion& one) { return one.run.first; });
  }

  /// Leaves the excursions of which `holds`, and says so.
  template <typename Holds>
  void spare(std::string_view code, std::string_view why, const Holds& holds,
             std::string option = "threshold", double value = tuning::kSpikeThreshold) {
    if (const auto count = static_cast<Index>(std::erase_if(found_, holds)); count > 0)
      notes_.push_back(warning(
          code,
          fmt::format("{}, so {} left.", why, count == 1 ? "1 was" : fmt::format("{} were", count)),
          "To take them out", std::move(option), fmt::format("{:g}", value)));
  }

  void spare_what_is_natural(double step) {
    spare("flicker", "Some spikes are the least step that the series takes",
          [=](const Excursion& one) { return one.height < 1.5 * step; });
    if (is_like_rain(y_, found_))
      spare("rain", "Large values seem to be this series' nature, as in rain",
            [](const Excursion&) { return true; });
    const double beat =
        std::max(height_of_beat(y_, jumps_, found_, 1), height_of_beat(y_, jumps_, found_, -1));
    spare("beat", "Spikes of one shape come as a regular beat",
          [=](const Excursion& one) { return one.height < 2.1 * beat; });
    spare("heavy_tails",
          fmt::format("The noise has heavy tails, and some spikes are within {:.1f} deviations",
                      tail_),
          [this](const Excursion& one) { return one.strength <= tail_; });
  }

  std::span<double> y_;
  const Options& options_;
  SpikeRule rule_;
  /// The threshold that would spare the noise's tail.
  double tail_ = 0.0;
  std::vector<Jump> jumps_;
  std::vector<Excursion> found_;
  std::vector<Note> notes_;
};

std::vector<Note> remove_among_finite(std::span<double> y, const Options& options,
                                      const Workers& workers) {
  if (y.size() < 4 || std::is_sorted(y.begin(), y.end()) ||
      std::is_sorted(y.begin(), y.end(), std::greater()))
    return {};
  return Despiker(y, options, workers).run();
}

}  // namespace

std::vector<Note> remove_spikes(std::span<double> y, const Options& options,
                                const Workers& workers) {
  const auto is_finite = [](double sample) { return std::isfinite(sample); };
  const kernels::Oddities odd = kernels::oddities_of(y.data(), std::ssize(y));
  if (!odd.has_gaps && !odd.has_extremes) return remove_among_finite(y, options, workers);

  std::vector<double> finite;
  std::copy_if(y.begin(), y.end(), std::back_inserter(finite), is_finite);
  std::vector<Note> notes = remove_among_finite(finite, options, workers);
  const SpikeRule rule = SpikeRule::of(options, 0.0);
  Index next = 0;
  for (double& sample : y) {
    if (is_finite(sample)) {
      sample = finite[next++];
    } else if (rule.takes(sample)) {
      sample = rule.replacement(finite.empty()
                                    ? kNaN
                                    : midpoint(finite[std::max<Index>(0, next - 1)],
                                               finite[std::min(next, std::ssize(finite) - 1)]));
    }
  }
  return notes;
}

}  // namespace boxwin::detail
