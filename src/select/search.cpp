#include "select/search.hpp"

#include <utility>

namespace boxwin::detail {
namespace {

// In estimated nanoseconds, never measured ones, so that the result is the same on every machine.
constexpr double kCheapSearch = 3e7;
constexpr double kCheapPass = 1e6;

}  // namespace

Search::Search(const Problem& problem, const LossQuery& pass, Scorer scorer)
    : candidates_(problem.candidates), scorer_(std::move(scorer)) {
  constexpr Index kTypicalWindow = 101;
  const auto pass_cost = [&](Index window) {
    return pass.cost(candidates_.up_to(window)) * static_cast<double>(problem.source.size + window);
  };
  const auto count = static_cast<double>(candidates_.count());
  const double typical = pass_cost(std::min(kTypicalWindow, candidates_.longest));
  thorough_ = typical <= kCheapPass;
  scores_all_ = problem.exhaustive || (count * typical <= kCheapSearch &&
                                       count * pass_cost(candidates_.longest / 2) <= kCheapSearch);
}

void Search::score(const std::vector<Index>& windows) {
  std::vector<Index> fresh;
  for (const Index window : windows) {
    if (scores_.emplace(window, kNaN).second) fresh.push_back(window);
  }
  if (fresh.empty()) return;
  const std::vector<double> scores = scorer_(fresh);
  for (std::size_t i = 0; i < fresh.size(); ++i) scores_[fresh[i]] = scores[i];
}

void Search::run() {
  if (scores_all_) {
    score(candidates_.all());
  } else {
    climb();
    refine();
  }
}

void Search::climb() {
  const double ratio = thorough_ ? 1.2 : 2.5;
  const std::size_t batch = thorough_ ? 6 : 2;
  for (Index next = candidates_.shortest; next <= candidates_.longest;) {
    std::vector<Index> grid;
    while (grid.size() < batch && next <= candidates_.longest) {
      grid.push_back(next);
      next = std::max(candidates_.after(next), candidates_.up_to(std::lround(next * ratio)));
    }
    score(grid);
    // Bias is not monotone in the window, but longer windows never lose more than half of it. So
    // stop once it far exceeds all the variance that they could still remove.
    const Selection best = result();
    const double hopeless = best.score + 3 * noise_of_mean(best.window, best.score);
    const auto is_hopeless = [&](Index window) { return scores_.at(window) > hopeless; };
    if (grid.back() >= 4 * best.window && std::all_of(grid.begin(), grid.end(), is_hopeless))
      return;
  }
}

void Search::refine() {
  // Near its least, the error changes by about 2% when the window changes by half this share.
  const double resolution = thorough_ ? 0.0 : 0.2;
  while (true) {
    const Selection best = result();
    if (best.windows.empty()) return;
    std::vector<Index> between;
    const auto split = [&](Index low, Index high) {
      const Index middle = std::max(candidates_.after(low), candidates_.up_to((low + high) / 2));
      if (middle < high && high - low > resolution * static_cast<double>(low))
        between.push_back(middle);
    };
    const auto at = scores_.find(best.window);
    if (at != scores_.begin()) split(std::prev(at)->first, at->first);
    if (std::next(at) != scores_.end()) split(at->first, std::next(at)->first);
    if (between.empty()) return;
    score(between);
  }
}

Selection Search::result() const {
  std::vector<std::int64_t> windows;
  std::vector<double> scores;
  for (const auto& [window, score] : scores_) {
    windows.push_back(window);
    scores.push_back(score);
  }
  return choose_least(std::move(windows), std::move(scores),
                      std::ssize(scores_) == candidates_.count());
}

std::vector<Total> totals_of(const Source& source, LossQuery pass,
                             const std::vector<Index>& windows) {
  pass.windows = windows;
  return source.ask(pass);
}

}  // namespace boxwin::detail
