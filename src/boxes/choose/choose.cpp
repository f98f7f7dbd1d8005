#include "boxes/choose/choose.hpp"

#include <cmath>
#include <map>

#include "base/notes.hpp"
#include "base/words.hpp"
#include "boxes/choose/scorer.hpp"

namespace boxwin::detail {
namespace {

/// The odd sides that are tried along an axis, each about a quarter longer than the last.
std::vector<Index> ladder_of_sides(const Options& options, Index pixels) {
  const auto enough =
      static_cast<Index>(std::ceil(std::sqrt(static_cast<double>(options.min_count))));
  const Index shortest = std::max<Index>(options.min_window.value_or(1), enough) | 1;
  require(shortest <= options.max_window.value_or(1'000'000),
          "min_window and min_count ask for a side of {}, which is over max_window", shortest);
  const Index longest = std::min<Index>(options.max_window.value_or(pixels), pixels);
  std::vector<Index> sides{shortest};
  while (sides.back() + 2 <= longest) {
    const Index next =
        sides.back() + (options.exhaustive ? 2 : std::max<Index>(2, sides.back() / 8 * 2));
    sides.push_back(std::min(next, (longest - 1) | 1));
  }
  return sides;
}

/// Walks over the pairs of rungs of two ladders.
class BoxSearch {
 public:
  BoxSearch(const BoxScorer& scorer, const Options& options, Size sample)
      : scorer_(scorer),
        rows_(ladder_of_sides(options, sample.rows)),
        columns_(ladder_of_sides(options, sample.columns)) {}

  void score_all() {
    for (Index i = 0; i < std::ssize(rows_); ++i) {
      for (Index j = 0; j < std::ssize(columns_); ++j) score(i, j);
    }
  }

  /// Up the squares until they get worse, and then downhill from the best.
  void descend() {
    for (Index k = 0; k < std::max(std::ssize(rows_), std::ssize(columns_)); k += k < 4 ? 1 : 2) {
      score(k, k);
      if (best_ && k >= 3 + std::max(best_->first, best_->second)) break;
    }
    for (std::optional<Rungs> from; best_ && from != best_;) {
      const auto [i, j] = *(from = best_);
      for (Index step = 0; step < 9; ++step) score(i + step / 3 - 1, j + step % 3 - 1);
    }
  }

  /// Goes on to a smaller box if the best leaves a picture behind, and that one does better.
  void check_residuals() {
    std::vector<Rungs> smaller{best_.value_or(Rungs{})};
    for (auto [i, j] = smaller[0]; i + j > 0;)
      smaller.emplace_back(i = std::max<Index>(0, i - 1), j = std::max<Index>(0, j - 1));
    std::vector<Box> boxes;
    for (const Rungs& rungs : smaller) boxes.push_back(box_at(rungs));
    if (const Index rung = boxes.size() > 1 ? scorer_.rechecked(boxes) : 0; rung > 0) {
      score(smaller[rung].first, smaller[rung].second);
      best_ = smaller[rung];
    }
  }

  /// With its scores in this unit.
  [[nodiscard]] Selection result(double unit) const {
    Selection selection{.score = kNaN, .box = box_at(best_.value_or(Rungs{}))};
    for (const auto& [rungs, score] : scores_) {
      if (std::isnan(score)) continue;
      selection.boxes.push_back(box_at(rungs));
      selection.scores.push_back(score * unit);
      if (rungs == best_) selection.score = score * unit;
    }
    return selection;
  }

 private:
  using Rungs = std::pair<Index, Index>;

  [[nodiscard]] Box box_at(Rungs rungs) const {
    return {rows_[rungs.first], columns_[rungs.second]};
  }

  void score(Index i, Index j) {
    const Rungs rungs{std::clamp<Index>(i, 0, std::ssize(rows_) - 1),
                      std::clamp<Index>(j, 0, std::ssize(columns_) - 1)};
    if (scores_.contains(rungs)) return;
    const Box box = box_at(rungs);
    const double score = scores_[rungs] = scorer_.score({box.rows, box.columns});
    if (score < (best_ ? scores_[*best_] : kInfinity)) best_ = rungs;
  }

  const BoxScorer& scorer_;
  std::vector<Index> rows_;
  std::vector<Index> columns_;
  std::map<Rungs, double> scores_;
  std::optional<Rungs> best_;
};

std::vector<Note> notes_on_box(const BoxScorer& scorer, const Selection& chosen,
                               const Options& options, Size sample) {
  if (chosen.boxes.empty())
    return {warning("no_box", "The image has too few finite pixels to score a box.",
                    "To smooth it anyway", "window", "3")};
  std::vector<Note> notes;
  if (const std::optional<Grain>& grain = scorer.grain()) {
    const double share = 1 - grain->white_share;
    notes.push_back(
        remark("noise", "The noise has a deviation of {:.3g}, and {}.",
               std::sqrt(grain->variance) * scorer.scale(),
               grain->down + grain->across == 0
                   ? "neighbours are independent"
                   : fmt::format("neighbours correlate by {:.2f} down and {:.2f} across",
                                 share * grain->down, share * grain->across)));
  } else if (options.criterion == Criterion::automatic) {
    notes.push_back(
        remark("noise", "No block of 8 by 8 pixels shows the noise, so the box is that of 'cv'."));
  }
  if (scorer.impulse_share() >= 0.001)
    notes.push_back(
        remark("impulses", "{:.1f}% of the pixels are impulses.", 100 * scorer.impulse_share()));
  const Box box = chosen.box.value_or(Box{});
  if (box == Box{} && !(options.adaptive && scorer.noise()))
    notes.push_back(warning("no_box", "Every box blurs more than it cleans, so none is applied.",
                            "To smooth anyway", "window", "3"));
  if (const std::optional<PixelNoise> noise = scorer.noise();
      noise && (box != Box{} || options.adaptive) && scorer.impulse_share() < 0.001) {
    // Where a box takes out so little of the noise, there is detail as fine as that. On the
    // pictures `TUNING` of bench/boxes.py, all results that were a half worse than none lay beyond
    // these.
    const double most = noise->grain.down + noise->grain.across > 0 ? 0.33 : 0.42;
    if (chosen.score > most * square(noise->unit))
      notes.push_back(
          warning("unsure",
                  "The choice is unsure: the picture has detail as fine as the noise, and what was "
                  "taken for noise may be its texture. Compare the result with the image.",
                  "To choose yourself", "window", "3"));
  }
  if ((box.rows > 1 && box.rows + 1 >= sample.rows) ||
      (box.columns > 1 && box.columns + 1 >= sample.columns))
    notes.push_back(remark("range", "A side is the longest that could be tried."));
  return notes;
}

}  // namespace

BoxChoice choose_box(const ImageSource& source, const Options& options, const Workers& workers) {
  ImageSample tiles = source.sample();
  const Size sample = tiles.patches[0].size;
  const BoxScorer scorer(std::move(tiles), options, workers);
  BoxSearch search(scorer, options, sample);
  options.exhaustive ? search.score_all() : search.descend();
  search.check_residuals();
  const bool is_absolute = !scorer.grain() && spec_of(options.stat).can(StatisticSpec::kOrder);
  Selection selection = search.result(is_absolute ? scorer.scale() : square(scorer.scale()));
  selection.exhaustive = options.exhaustive;
  add_notes(selection, notes_on_box(scorer, selection, options, sample));
  if (!options.adaptive || !scorer.noise()) return {selection};
  add_note(
      selection,
      remark("adaptive", "Each pixel has its own mixture of boxes; the best single one is {}x{}.",
             selection.box->rows, selection.box->columns));
  return {selection, scorer.noise()};
}

}  // namespace boxwin::detail
