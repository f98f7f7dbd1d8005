#include "boxes/choose/choose.hpp"

#include <cmath>
#include <map>

#include "base/notes.hpp"
#include "base/words.hpp"
#include "boxes/choose/scorer.hpp"

namespace boxwin::detail {
namespace {

/// The odd sides that are tried along an axis, each about a quarter longer than the last.
std::vector<Index> ladder_of_sides(const Options& options, Index pixels, int axes) {
  const auto count = static_cast<double>(options.min_count);
  const auto enough =
      static_cast<Index>(std::ceil(axes > 2 ? std::cbrt(count) - 1e-9 : std::sqrt(count)));
  const Index shortest = std::max<Index>(options.min_window.value_or(1), enough) | 1;
  require(shortest <= options.max_window.value_or(1'000'000),
          "min_window and min_count ask for a side of {}, which is over max_window", shortest);
  // A longer median costs several times as much, and could take out only a ten-thousandth more of
  // the noise.
  constexpr Index kLongestMedian = 139;
  const Index usual = spec_of(options.stat).can(StatisticSpec::kOrder) ? kLongestMedian : pixels;
  const Index longest = std::min<Index>(options.max_window.value_or(usual), pixels);
  std::vector<Index> sides{shortest};
  while (sides.back() + 2 <= longest) {
    const Index next =
        sides.back() + (options.exhaustive ? 2 : std::max<Index>(2, sides.back() / 8 * 2));
    sides.push_back(std::min(next, (longest - 1) | 1));
  }
  return sides;
}

/// Walks over the rungs of a ladder for each axis.
class BoxSearch {
 public:
  BoxSearch(const BoxScorer& scorer, const Options& options, Size sample, int axes)
      : scorer_(scorer),
        axes_(axes),
        ladders_{axes > 2 ? ladder_of_sides(options, sample.layers, axes) : std::vector<Index>{1},
                 ladder_of_sides(options, sample.rows, axes),
                 ladder_of_sides(options, sample.columns, axes)} {}

  void score_all() {
    Shape({std::ssize(ladders_[1]), std::ssize(ladders_[2]), std::ssize(ladders_[0])})
        .for_each([this](kernels::Cell at) { score({at.layer, at.row, at.column}); });
  }

  /// Up the squares or cubes until they get worse, and then downhill from the best.
  void descend() {
    const auto longest =
        static_cast<Index>(std::max({ladders_[0].size(), ladders_[1].size(), ladders_[2].size()}));
    for (Index k = 0; k < longest; k += k < 4 ? 1 : 2) {
      score({k, k, k});
      if (best_ && k >= 3 + *std::max_element(best_->begin(), best_->end())) break;
    }
    for (std::optional<Rungs> from; best_ && from != best_;) {
      const auto [k, i, j] = *(from = best_);
      for (Index step = 0; step < 9; ++step) score({k, i + step / 3 - 1, j + step % 3 - 1});
      for (Index step = 0; axes_ > 2 && step < 6; ++step)
        score({k + step / 3 * 2 - 1, i + step % 3 - 1, j + step % 3 - 1});
    }
  }

  /// Goes on to a smaller box if the best leaves a picture behind, and that one does better.
  void check_residuals() {
    std::vector<Rungs> smaller{best_.value_or(Rungs{})};
    for (Rungs rungs = smaller[0]; rungs != Rungs{}; smaller.push_back(rungs)) {
      for (Index& rung : rungs) rung = std::max<Index>(0, rung - 1);
    }
    std::vector<Size> boxes(smaller.size());
    std::transform(smaller.begin(), smaller.end(), boxes.begin(),
                   [this](const Rungs& rungs) { return box_at(rungs); });
    if (const Index rung = boxes.size() > 1 ? scorer_.rechecked(boxes) : 0; rung > 0) {
      score(smaller[rung]);
      best_ = smaller[rung];
    }
  }

  [[nodiscard]] Size best() const { return box_at(best_.value_or(Rungs{})); }

  /// With its scores in this unit.
  [[nodiscard]] Selection result(double unit) const {
    Selection selection{.score = kNaN};
    record_box(selection, best(), axes_);
    for (const auto& [rungs, score] : scores_) {
      if (std::isnan(score)) continue;
      const Size box = box_at(rungs);
      selection.boxes.push_back({box.rows, box.columns});
      if (axes_ > 2) selection.scored_layers.push_back(box.layers);
      selection.scores.push_back(score * unit);
      if (rungs == best_) selection.score = score * unit;
    }
    return selection;
  }

 private:
  /// Of the layers, the rows and the columns.
  using Rungs = std::array<Index, 3>;

  [[nodiscard]] Size box_at(const Rungs& rungs) const {
    return {ladders_[1][rungs[1]], ladders_[2][rungs[2]], ladders_[0][rungs[0]]};
  }

  void score(Rungs rungs) {
    for (std::size_t k = 0; k < rungs.size(); ++k)
      rungs[k] = std::clamp<Index>(rungs[k], 0, std::ssize(ladders_[k]) - 1);
    if (scores_.contains(rungs)) return;
    const double score = scores_[rungs] = scorer_.score(box_at(rungs));
    if (score < (best_ ? scores_[*best_] : kInfinity)) best_ = rungs;
  }

  const BoxScorer& scorer_;
  int axes_;
  std::array<std::vector<Index>, 3> ladders_;
  std::map<Rungs, double> scores_;
  std::optional<Rungs> best_;
};

std::vector<Note> notes_on_box(const BoxScorer& scorer, const Selection& chosen,
                               const Options& options, Size box, Size sample) {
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
  if (box.area() == 1 && !(options.adaptive && scorer.noise()))
    notes.push_back(warning("no_box", "Every box blurs more than it cleans, so none is applied.",
                            "To smooth anyway", "window", "3"));
  if (const std::optional<PixelNoise> noise = scorer.noise();
      noise && (box.area() > 1 || options.adaptive) && scorer.impulse_share() < 0.001) {
    // Where a box takes out so little of the noise, there is detail as fine as that. On the
    // pictures `TUNING` of bench/boxes.py, all results that were a half worse than none lay beyond
    // these.
    const bool is_correlated = noise->grain.down + noise->grain.across > 0;
    const bool is_fine = chosen.score > (is_correlated ? 0.33 : 0.42) * square(noise->unit);
    // Nothing tells correlated noise that is most of the picture from gravel or grass.
    if ((is_fine && !noise->grain.is_seen_alone) ||
        (is_correlated && noise->grain.variance > 0.6 * scorer.variance()))
      notes.push_back(
          warning("unsure",
                  "The choice is unsure: what was taken for noise may be the picture's texture. "
                  "Compare the result with the image.",
                  "To choose yourself", "window", "3"));
  }
  const auto is_longest = [](Index side, Index most) { return side > 1 && side + 1 >= most; };
  if (is_longest(box.rows, sample.rows) || is_longest(box.columns, sample.columns) ||
      is_longest(box.layers, sample.layers))
    notes.push_back(remark("range", "A side is the longest that could be tried."));
  return notes;
}

}  // namespace

void record_box(Selection& selection, Size box, int axes) {
  selection.box = {box.rows, box.columns};
  if (axes > 2) selection.layers = box.layers;
}

std::string sides_in_words(const Selection& selection) {
  const Box box = selection.box.value_or(Box{});
  return fmt::format("{}{}x{}", selection.layers ? fmt::format("{}x", *selection.layers) : "",
                     box.rows, box.columns);
}

BoxChoice choose_box(const ImageSource& source, const Options& options, int axes,
                     const Workers& workers) {
  ImageSample tiles = source.sample();
  const Size sample = tiles.patches[0].size;
  const BoxScorer scorer(std::move(tiles), options, workers);
  BoxSearch search(scorer, options, sample, axes);
  options.exhaustive ? search.score_all() : search.descend();
  search.check_residuals();
  const bool is_absolute = !scorer.grain() && spec_of(options.stat).can(StatisticSpec::kOrder);
  Selection selection = search.result(is_absolute ? scorer.scale() : square(scorer.scale()));
  selection.exhaustive = options.exhaustive;
  add_notes(selection, notes_on_box(scorer, selection, options, search.best(), sample));
  if (!options.adaptive || !scorer.noise()) return {selection};
  add_note(selection,
           remark("adaptive", "Each pixel has its own mixture of boxes; the best single one is {}.",
                  sides_in_words(selection)));
  return {selection, scorer.noise()};
}

}  // namespace boxwin::detail
