#include "select/pool.hpp"

#include <fmt/format.h>
#include <map>

#include "select/problem.hpp"

namespace boxwin::detail {
namespace {

/// The windows or spans that a selection scored.
std::vector<double> sizes_of(const Selection& selection) {
  return selection.span ? selection.spans
                        : std::vector<double>(selection.windows.begin(), selection.windows.end());
}

bool has_a_say(const Selection& one, bool vote) {
  return !one.windows.empty() && std::isfinite(one.score) && (vote || one.score > 0);
}

struct Tally {
  double score = 0.0;
  /// The sum of the typical numbers of samples.
  double windows = 0.0;
};

/// Adds a series' scores. They are taken to be linear between its sizes, and level beyond them.
void add_scores(const Selection& selection, std::map<double, Tally>& tallies) {
  const std::vector<double> own = sizes_of(selection);
  std::size_t above = 0;
  for (auto& [size, tally] : tallies) {
    while (above + 1 < own.size() && own[above] < size) ++above;
    const std::size_t below = above == 0 ? 0 : above - 1;
    const double share =
        above == 0 ? 1.0 : std::min(1.0, (size - own[below]) / (own[above] - own[below]));
    tally.score += std::log(std::lerp(selection.scores[below], selection.scores[above], share) /
                            selection.score);
    tally.windows += std::lerp(static_cast<double>(selection.windows[below]),
                               static_cast<double>(selection.windows[above]), share);
  }
}

Note note_on_spread(const std::vector<const Selection*>& counted, std::size_t count) {
  std::vector<std::int64_t> own;
  for (const Selection* one : counted) own.push_back(one->window);
  std::sort(own.begin(), own.end());
  return remark("pooled",
                "One window was chosen for {} series. On their own, the middle half of them "
                "would take {} to {} samples.",
                count, own[own.size() / 4], own[own.size() - 1 - own.size() / 4]);
}

}  // namespace

Selection pool(std::span<const Selection> each, bool vote) {
  std::vector<const Selection*> counted;
  std::map<double, Tally> tallies;
  for (const Selection& one : each) {
    if (!has_a_say(one, vote)) continue;
    counted.push_back(&one);
    for (const double size : vote ? std::vector{static_cast<double>(one.window)} : sizes_of(one))
      tallies[size];
  }
  if (counted.empty()) return each.front();
  const auto count = static_cast<double>(counted.size());
  for (const Selection* one : counted) {
    if (vote) {
      tallies[static_cast<double>(one->window)].score += 1;
    } else {
      add_scores(*one, tallies);
    }
  }
  const std::optional<Span>& kind = counted[0]->span;
  Selection pooled{.exhaustive = std::all_of(counted.begin(), counted.end(),
                                             [](const Selection* one) { return one->exhaustive; })};
  for (const auto& [size, tally] : tallies) {
    pooled.windows.push_back(std::llround(kind ? tally.windows / count : size));
    pooled.scores.push_back(vote ? 1 - tally.score / count : std::exp(tally.score / count));
    if (kind) pooled.spans.push_back(size);
  }
  const std::size_t best = first_least(pooled.scores);
  pooled.window = pooled.windows[best];
  pooled.score = pooled.scores[best];
  if (kind)
    pooled.span = kind->duration ? Span(std::chrono::duration<double>(pooled.spans[best]))
                                 : Span(pooled.spans[best]);
  add_note(pooled, note_on_spread(counted, each.size()));
  return pooled;
}

}  // namespace boxwin::detail
