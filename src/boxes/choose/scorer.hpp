// The error of a box, estimated on samples of the image.
#pragma once

#include "boxes/choose/grain.hpp"
#include "boxes/choose/source.hpp"

namespace boxwin::detail {

class BoxScorer {
 public:
  BoxScorer(ImageSample sample, const Options& options, Workers workers);

  /// For odd sides, and for pixels divided by `scale`. NaN if nothing can be scored.
  [[nodiscard]] double score(Size box) const;
  /// Which of these ever smaller boxes is best, by what the first leaves behind.
  [[nodiscard]] Index rechecked(std::span<const Size> boxes) const;

  [[nodiscard]] double scale() const { return scale_; }

  /// Without it, as for `cv`, a score comes from leaving out each pixel in turn.
  [[nodiscard]] const std::optional<Grain>& grain() const { return grain_; }
  /// The grain in the image's own units, if there is any.
  [[nodiscard]] std::optional<PixelNoise> noise() const;
  /// Of all the pixels, in the grain's units.
  [[nodiscard]] double variance() const;
  [[nodiscard]] double impulse_share() const { return impulse_share_; }

 private:
  struct Sums {
    double error = 0;
    double count = 0;
  };
  using Scratch = std::array<std::vector<double>, 3>;

  void normalise();
  /// Returns the patches with their holes and impulses filled in, and the share that was.
  std::pair<std::vector<Patch>, double> mend();
  [[nodiscard]] Sums by_shares(Index patch, Size box, Scratch& scratch) const;
  [[nodiscard]] Sums of_median(Index patch, Size box, Scratch& scratch) const;

  bool is_median_;
  Workers workers_;
  /// Scaled to lie from 0 to 1.
  std::vector<Patch> patches_;
  std::vector<double> weights_;
  double origin_ = 0;
  double scale_ = 1;
  bool has_holes_ = false;
  std::optional<Grain> grain_;
  /// For the median: which pixels are impulses, their share and their mean square.
  std::vector<std::vector<bool>> is_impulse_;
  double impulse_share_ = 0;
  double impulse_power_ = 0;
};

}  // namespace boxwin::detail
