// Vector code on the tiles of an image. As in kernels.hpp, nothing here knows of edges or threads.
#pragma once

#include <cstddef>
#include <vector>

#include "boxwin/run.hpp"
#include "kernels/kernels.hpp"

namespace boxwin::detail::kernels {

/// How a pixel is stored, in the machine's own byte order.
using PixelType = Type;

struct Size {
  [[nodiscard]] Index area() const { return rows * columns; }

  Index rows = 1;
  Index columns = 1;
};

/// The pixels that so many outputs need.
inline Size padded(Size outputs, Size box) {
  return {outputs.rows + box.rows - 1, outputs.columns + box.columns - 1};
}

// ---- Row by row. Neither side need be aligned.

/// Returns false if a double cannot hold one of them.
bool widen_pixels(PixelType type, const std::byte* in, Index count, double* out);

/// Whole numbers are rounded to even and saturated. Returns false if one of them would be NaN.
bool narrow_pixels(const double* in, Index count, PixelType type, std::byte* out);

/// out = a + b. It may be either of them.
void add_rows(const double* a, const double* b, Index count, double* out);

// ---- Exact sums of 8 or 16 bits, which may wrap around on the way

/// sums += entering - leaving.
void slide_whole_sums(PixelType type, const std::byte* entering, const std::byte* leaving,
                      Index count, std::uint32_t* sums);

/// out[i] = scale * scales[i] * the sum of `window` from sums[i] on. `running` is working memory,
/// which like `sums` has 8 to spare.
void scale_whole_sums(const std::uint32_t* sums, Index window, Index count, double scale,
                      const double* scales, std::uint32_t* running, float* out);

// ---- Mixtures of boxes, in floats. These may read and write 64 past their count.

/// out[i] = the sum of `length` values from in[i] on that lie `step` apart.
void sum_floats(const float* in, Index step, Index length, Index count, float* out);

/// One box, tried on pixels that are 0 where missing.
struct Trial {
  const float* pixels;
  /// One over the noise's variance, or 0 where a pixel is missing.
  const float* precisions;
  /// The box's sums. They become its means, less the pixels.
  float* sums;
  /// The weight of what is present in each box. Without these, it is `total` in all.
  const float* totals;
  float total;
  /// That of a pixel with its sum, and its factor in the error.
  float covariance;
  float penalty;
  float* errors;
};
void score_floats(const Trial& trial, Index count);

/// For each pixel: the least error so far, and the sums of the weighted changes and the weights.
struct Mixing {
  float* least;
  float* sums;
  float* totals;
};
/// Adds each change that is not NaN, with a weight of about exp(-sharpness * (error - least)).
void mix_floats(const float* changes, const float* errors, float sharpness, const Mixing& mixing,
                Index count);

// ---- Pixels as they are stored: of 8 or 16 bits, or floats

/// These kernels may read and write so many bytes past a row.
inline constexpr Index kRowSlack = 128;

/// Makes -0 into 0, so that no instruction set has a say in it, and NaN into `filler`. Returns
/// whether there was any NaN, and then `missing` holds 1 for each and 0 for the rest.
bool settle_floats(PixelType type, std::byte* row, Index count, double filler,
                   std::uint8_t* missing);

/// out = the greater of a and b, or the lesser. It may be `a`, if `b` lies after that.
void extreme_rows(PixelType type, bool is_max, const std::byte* a, const std::byte* b, Index count,
                  std::byte* out);

/// A program of exchanges that finds some consecutive ranks in the boxes of a few rows.
class BoxNetwork {
 public:
  /// It is not made for a box of more pixels.
  static constexpr Index kLargestArea = 256;

  BoxNetwork(Size box, RankRange ranks);

  /// Output rows are made so many at a time.
  [[nodiscard]] Index rows_at_once() const { return rows_at_once_; }
  /// Exchanges for each output.
  [[nodiscard]] double cost() const {
    return static_cast<double>(steps.size()) / static_cast<double>(rows_at_once_);
  }

  /// Rank r of row y goes to out + (r * outputs.rows + y) * stride. The stride is in bytes, and
  /// that of `in` too. Takes no NaN.
  void run(PixelType type, const std::byte* in, Index stride, Size outputs, std::byte* out,
           Buffer<std::byte>& scratch) const;

  /// On slots of working memory. Either result may be unwanted.
  struct Step {
    static constexpr std::uint16_t kUnwanted = 0xFFFF;
    std::uint16_t a, b, low, high;
  };

  Size box;
  RankRange ranks;
  std::vector<Step> steps;
  /// The slot of each output, by row and then by rank. The inputs fill the first, row by row.
  std::vector<std::uint16_t> results;
  Index slots = 0;

 private:
  Index rows_at_once_;
};

// ---- Any order statistic, as doubles

struct BoxRanking {
  Size box;
  Quantile quantile{};
  /// A box with fewer pixels present gives NaN.
  Index least = 1;
};

/// For one quantile.
struct BoxScratch {
  /// Its ranks among so many pixels, by the last byte of that number.
  std::array<std::pair<Index, QuantileRanks>, 256> ranks{};
  OrderScratch order;
  Buffer<std::byte> bytes;
};

/// The outputs of a tile that `box_quantiles` works best on.
Size ranked_tile(Size box);

/// `in` holds the padded tile, without a gap between rows, and is overwritten. NaN is missing.
/// With `mads`, the quantile is the median and those get the median distance from it.
void box_quantiles(double* in, Size outputs, const BoxRanking& ranking, double* out, double* mads,
                   BoxScratch& scratch);

/// Of 8-bit pixels, for a box of under 65,536. Only those in these rows and columns are present.
void box_quantiles_of_bytes(const std::uint8_t* in, Size outputs, Range rows, Range columns,
                            const BoxRanking& ranking, double* out, BoxScratch& scratch);

}  // namespace boxwin::detail::kernels
