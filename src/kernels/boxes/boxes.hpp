// Vector code on the tiles of an image. As in kernels.hpp, nothing here knows of edges or threads.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "boxwin/run.hpp"
#include "kernels/boxes/shape.hpp"
#include "kernels/kernels.hpp"

namespace boxwin::detail::kernels {

/// How a pixel is stored, in the machine's own byte order.
using PixelType = Type;

// ---- Row by row. Neither side need be aligned.

/// Returns false if a double cannot hold one of them.
bool widen_pixels(PixelType type, const std::byte* in, Index count, double* out);

/// Whole numbers are rounded to even and saturated. Returns false if one of them would be NaN.
bool narrow_pixels(const double* in, Index count, PixelType type, std::byte* out);

/// out = a + b. It may be either of them.
void add_rows(const double* a, const double* b, Index count, double* out);

/// The sums down the columns of a few rows of floats, in the order of `slide_rows`: the first
/// `split` from the last of them back, the others from the first on, and then those two.
void add_float_rows(PixelType type, std::span<const std::byte* const> rows, Index split,
                    Index count, double* out);

// ---- Exact sums of 8 or 16 bits, which may wrap around on the way

/// sums += entering - leaving.
void slide_whole_sums(PixelType type, const std::byte* entering, const std::byte* leaving,
                      Index count, std::uint32_t* sums);

/// out[i] = scale * scales[i] * the sum of `window` from sums[i] on. `running` is working memory,
/// which like `sums` has 8 to spare. `out` is aligned to a float.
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
inline constexpr Index kRowSlack = 256;

/// Makes -0 into 0, so that no instruction set has a say in it, and NaN into `filler`. Returns
/// whether there was any NaN, and then `missing` holds 1 for each and 0 for the rest.
bool settle_floats(PixelType type, std::byte* row, Index count, double filler,
                   std::uint8_t* missing);

/// out = the greater of a and b, or the lesser. It may be `a`, if `b` lies after that.
void extreme_rows(PixelType type, bool is_max, const std::byte* a, const std::byte* b, Index count,
                  std::byte* out);

/// Rows of pixels, each with a place of its own.
struct SmallMedians {
  PixelType type;
  /// 3 or 5.
  Index side;
  const std::byte* const* in;
  std::byte* const* out;
  /// A multiple of `kSmallRows`, by at least 64 bytes. Nothing beyond them is touched.
  Size outputs;
  bool takes_gaps;
};
inline constexpr Index kSmallRows = 2;

/// Returns false if a box has more than `side` + 1 gaps, or any that it does not take.
bool small_medians(const SmallMedians& work);

/// From rows of each rank that lie `apart`. `mads` may be null. For an infinite median it is
/// anything.
void deviations_of_rows(PixelType type, const std::byte* sorted, Index apart, Index members,
                        Index count, double* medians, double* mads);

/// A program of exchanges that finds some consecutive ranks in the windows of a few rows.
class BoxNetwork {
 public:
  static constexpr Index kMostMembers = 256;
  /// More share more work, but need more memory.
  static constexpr Index kRowsAtOnce = 8;
  static bool takes(const Shape& shape);

  /// Of the pixels. Strides are in bytes.
  struct Layout {
    PixelType type;
    Index row_stride;
    Index layer_stride;
  };

  BoxNetwork(const Shape& shape, RankRange ranks, Layout layout);

  /// Exchanges for each output.
  [[nodiscard]] double cost() const { return static_cast<double>(steps.size()) / kRowsAtOnce; }

  /// For `kRowsAtOnce` rows of outputs. Rank r of row y goes to row r * kRowsAtOnce + y of `out`.
  /// Takes no NaN.
  void run(const std::byte* in, Index columns, std::byte* out, Buffer<std::byte>& scratch) const;

  /// So many bytes into the pixels, or into the slots of working memory.
  struct Operand {
    std::int32_t at;
    std::int32_t is_slot;
  };
  static constexpr std::int32_t kNowhere = -1;
  /// Puts a and b in order, and keeps one of them in registers. If `a` is nowhere, it is what the
  /// step before kept. `kept` and `rest` are the slots of both results, or nowhere.
  struct Step {
    Operand a, b;
    std::int32_t kept, rest;
    bool keeps_high;
  };

  RankRange ranks;
  Layout layout;

  std::vector<Step> steps;
  /// By row, and then by rank.
  std::vector<Operand> results;
  Index slots = 0;
};

// ---- Any order statistic, as doubles

struct BoxRanking {
  Size box;
  Quantile quantile{};
  /// A box with fewer pixels present gives NaN.
  Index least = 1;
};

/// A shape, as `box_quantiles` needs it.
struct RankedShape : Shape {
  explicit RankedShape(const Shape& shape);

  /// The outputs of a tile that it works best on.
  Size tile;
  Rims right, down, deeper;
  /// If its members are just those at some squared distances from its centre: a disc, ring or ball.
  std::optional<Range> squares;
};

/// For one quantile.
struct BoxScratch {
  /// Its ranks among so many pixels, by the last byte of that number.
  std::array<std::pair<Index, QuantileRanks>, 256> ranks{};
  OrderScratch order;
  Buffer<std::byte> bytes;
};

/// `in` holds the padded tile, without a gap between rows, and is overwritten. NaN is missing.
/// With `mads`, the quantile is the median and those get the median distance from it.
void box_quantiles(double* in, Size outputs, RankedShape& shape, const BoxRanking& ranking,
                   double* out, double* mads, BoxScratch& scratch);

/// Of 8-bit pixels, for a box of under 65,536. Only those in these rows and columns are present.
void box_quantiles_of_bytes(const std::uint8_t* in, Size outputs, Range rows, Range columns,
                            const BoxRanking& ranking, double* out, BoxScratch& scratch);

}  // namespace boxwin::detail::kernels
