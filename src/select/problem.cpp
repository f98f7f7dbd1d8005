#include "select/problem.hpp"

#include <fmt/format.h>
#include <utility>

namespace boxwin::detail {

Index Candidates::up_to(Index window) const {
  window = std::clamp(window, shortest, longest);
  return listed.empty() ? shortest + (window - shortest) / step * step
                        : std::upper_bound(listed.begin(), listed.end(), window)[-1];
}

Index Candidates::after(Index candidate) const {
  return listed.empty() || candidate >= longest
             ? candidate + step
             : *std::upper_bound(listed.begin(), listed.end(), candidate);
}

std::vector<Index> Candidates::all() const {
  if (!listed.empty()) return listed;
  std::vector<Index> windows(count());
  for (Index i = 0; i < std::ssize(windows); ++i) windows[i] = shortest + i * step;
  return windows;
}

bool Problem::is_cyclic() const {
  const bool reflects = source.edges == Edges::reflect && align == Align::center;
  return usable == source.size && (source.edges == Edges::wrap || reflects);
}

std::size_t first_least(std::span<const double> scores) {
  double least = kInfinity;
  for (const double score : scores) least = score < least ? score : least;
  const double tie = std::isinf(least) ? least : least + kScoreTie * std::abs(least);
  return std::find_if(scores.begin(), scores.end(), [tie](double score) { return score <= tie; }) -
         scores.begin();
}

Selection choose_least(std::vector<std::int64_t> windows, std::vector<double> scores,
                       bool exhaustive) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    if (std::isnan(scores[i])) continue;
    windows[kept] = windows[i];
    scores[kept++] = scores[i];
  }
  windows.resize(kept);
  scores.resize(kept);
  Selection selection;
  selection.score = kNaN;
  selection.exhaustive = exhaustive;
  if (kept > 0) {
    const std::size_t best = first_least(scores);
    selection.window = windows[best];
    selection.score = scores[best];
  }
  selection.windows = std::move(windows);
  selection.scores = std::move(scores);
  return selection;
}

void note_on_range(Selection& selection, const Candidates& candidates,
                   std::string_view why_shortest) {
  if (selection.windows.size() < 2) return;
  if (selection.window == candidates.longest) {
    add_note(selection,
             remark("range", "This is the longest window allowed{}.",
                    candidates.is_capped ? "; a longer one may do better"
                                         : ": the series looks like noise around one level"));
  } else if (selection.window == candidates.shortest) {
    add_note(selection, remark("range", "This is the shortest window allowed{}", why_shortest));
  }
}

std::string describe_noise(double variance, double correlation, const Noise& noise) {
  return fmt::format(
      "The noise has a deviation of about {:.3g} and {}.",
      std::sqrt(variance) / noise.cleaning.units(),
      noise.is_white()
          ? "looks uncorrelated"
          : fmt::format("a correlation of {:.2f} from one sample to the next", correlation));
}

Note note_on_recheck(const std::string& first_choice) {
  return remark("rechecked", "{} would suit the rest, but leaves signal behind in some places.",
                first_choice);
}

std::optional<Note> note_on_few_samples(double count) {
  constexpr double kFewSamples = 20;
  if (count >= kFewSamples) return std::nullopt;
  return remark("unsure", "The choice is unsure: {} samples are too few to tell noise from signal.",
                count);
}

Selection no_smoothing(const std::string& reason) {
  Selection selection = choose_least({}, {}, true);
  add_note(selection, remark("no_window", "{}, so the series is left as it is.", reason));
  return selection;
}

}  // namespace boxwin::detail
