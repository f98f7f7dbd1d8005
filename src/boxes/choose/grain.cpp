#include "boxes/choose/grain.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace boxwin::detail {
namespace {

constexpr Index kBlockSide = 8;
using BlockLine = std::array<double, kBlockSide>;
using BlockGrid = std::array<BlockLine, kBlockSide>;

/// The frequencies that are fitted. Those along an axis are left out, since slopes, streaks and
/// straight edges gather there, and so are the lowest, by which blocks are picked.
constexpr Index kFitted = (kBlockSide - 1) * (kBlockSide - 1) - 1;
using BlockSpectrum = std::array<double, kFitted>;

template <typename At>
BlockSpectrum spectrum_of(const At& at) {
  BlockSpectrum spectrum{};
  for (Index k = 1; k <= kFitted; ++k)
    spectrum[k - 1] = at(1 + k / (kBlockSide - 1), 1 + k % (kBlockSide - 1));
  return spectrum;
}

/// The orthonormal cosine transform, by frequency and then position.
const BlockGrid& block_cosines() {
  static const BlockGrid kCosines = [] {
    BlockGrid cosines{};
    for (int u = 0; u < kBlockSide; ++u) {
      for (int x = 0; x < kBlockSide; ++x)
        cosines[u][x] = std::sqrt((u == 0 ? 1.0 : 2.0) / kBlockSide) *
                        std::cos(std::numbers::pi * (x + 0.5) * u / kBlockSide);
    }
    return cosines;
  }();
  return kCosines;
}

/// Transforms the rows, which become columns.
BlockGrid transformed_and_turned(const BlockGrid& block) {
  const BlockGrid& cosines = block_cosines();
  BlockGrid out{};
  for (Index u = 0; u < kBlockSide; ++u) {
    for (Index y = 0; y < kBlockSide; ++y)
      out[u][y] = std::inner_product(block[y].begin(), block[y].end(), cosines[u].begin(), 0.0);
  }
  return out;
}

struct ImageBlock {
  explicit ImageBlock(const BlockGrid& pixels) {
    const BlockGrid c = transformed_and_turned(transformed_and_turned(pixels));
    brightness = c[0][0];
    unevenness =
        square(c[0][1]) + square(c[1][0]) + square(c[1][1]) + square(c[0][2]) + square(c[2][0]);
    slowest = (square(c[0][1]) + square(c[1][0])) / 2;
    power = spectrum_of([&](Index u, Index v) { return square(c[u][v]); });
  }

  double brightness;
  double unevenness;
  double slowest;
  BlockSpectrum power{};
};

/// They start every `step` pixels.
std::vector<ImageBlock> blocks_of(std::span<const Patch> patches, Index step,
                                  std::pair<double, double> clipped) {
  std::vector<ImageBlock> blocks;
  for (const Patch& patch : patches) {
    const auto fitting = [step](Index side) {
      return std::max<Index>(0, side - kBlockSide + step) / step;
    };
    const Size grid{fitting(patch.size.rows), fitting(patch.size.columns), patch.size.layers};
    for (Index cell = 0; cell < grid.area(); ++cell) {
      const Index line = cell / grid.columns;
      const double* corner = &patch.pixels[kernels::Cell{
          step * (line % grid.rows), step * (cell % grid.columns), line / grid.rows}
                                               .offset_in(patch.size)];
      BlockGrid pixels{};
      Index at_limits = 0;
      for (Index y = 0; y < kBlockSide; ++y) {
        std::copy_n(corner + y * patch.size.columns, kBlockSide, pixels[y].begin());
        for (const double pixel : pixels[y])
          at_limits += pixel == clipped.first || pixel == clipped.second ? 1 : 0;
      }
      const ImageBlock block(pixels);
      // A level block is padding, or saturated: it says nothing of the noise elsewhere.
      if (block.unevenness > 1e-24 && at_limits < kBlockSide * kBlockSide * 3 / 4)
        blocks.push_back(block);
    }
  }
  return blocks;
}

/// The flattest blocks at each of several brightnesses, since photon noise grows with that.
std::vector<std::span<const ImageBlock>> flattest_of(std::span<ImageBlock> blocks, Index overlap) {
  const Index count = std::ssize(blocks);
  const Index levels = std::clamp<Index>(count / overlap / 12, 1, 8);
  std::stable_sort(blocks.begin(), blocks.end(), [](const ImageBlock& a, const ImageBlock& b) {
    return a.brightness < b.brightness;
  });
  std::vector<std::span<const ImageBlock>> flattest;
  for (Index k = 0; k < levels; ++k) {
    const std::span level(blocks.begin() + k * count / levels,
                          blocks.begin() + (k + 1) * count / levels);
    std::stable_sort(level.begin(), level.end(), [](const ImageBlock& a, const ImageBlock& b) {
      return a.unevenness < b.unevenness;
    });
    flattest.emplace_back(
        level.first(std::min(std::ssize(level), std::max<Index>(4, std::ssize(level) * 15 / 100))));
  }
  return flattest;
}

double correlation_at(Index lag, double neighbour, double shape) {
  return lag == 0 ? 1.0 : std::pow(neighbour, std::pow(static_cast<double>(std::abs(lag)), shape));
}

BlockLine line_spectrum(double neighbour, double shape) {
  BlockLine correlations{};
  for (Index lag = 0; lag < kBlockSide; ++lag)
    correlations[lag] = correlation_at(lag, neighbour, shape);
  const BlockGrid& cosines = block_cosines();
  BlockLine spectrum{};
  for (Index u = 0; u < kBlockSide; ++u) {
    for (Index i = 0; i < kBlockSide; ++i) {
      for (Index j = 0; j < kBlockSide; ++j)
        spectrum[u] += cosines[u][i] * cosines[u][j] * correlations[std::abs(i - j)];
    }
  }
  return spectrum;
}

struct GrainFit {
  Grain grain{};
  BlockSpectrum expected{};
  double cost = kInfinity;
};

/// Keeps the better of `best` and this noise, by Whittle's likelihood with a price on complexity.
/// What is left of the picture in flat blocks falls with the square of the frequency.
void try_grain(Grain grain, const BlockLine& down, const BlockLine& across,
               const BlockSpectrum& power, double weight, GrainFit& best) {
  const bool is_white = grain.down + grain.across == 0;
  if (is_white && (grain.white_share > 0 || grain.shape != 2)) return;
  const double price = (is_white ? 0 : 10) + 20 * std::abs(grain.down - grain.across) +
                       (grain.shape == 2 ? 0 : 1) + (grain.white_share > 0 ? 1 : 0);
  for (const double picture : {0.0, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0}) {
    const BlockSpectrum expected = spectrum_of([&](Index u, Index v) {
      return std::lerp(down[u] * across[v], 1.0, grain.white_share) +
             5 * picture / static_cast<double>(u * u + v * v);
    });
    double product = 1;
    grain.variance = 0;
    for (Index k = 0; k < kFitted; ++k) {
      grain.variance += power[k] / expected[k] / kFitted;
      product *= expected[k];
    }
    const double cost =
        weight / 2 * (std::log(product) + kFitted * std::log(grain.variance)) + price + 3 * picture;
    if (cost < best.cost) best = {grain, expected, cost};
  }
}

GrainFit best_grain(const BlockSpectrum& power, double weight, double shape,
                    std::initializer_list<double> white_shares, GrainFit best) {
  constexpr std::array kNeighbours = {0.0,  0.1, 0.2,  0.3,  0.36, 0.42, 0.48,
                                      0.54, 0.6, 0.66, 0.72, 0.78, 0.83};
  std::vector<BlockLine> lines(kNeighbours.size());
  std::transform(kNeighbours.begin(), kNeighbours.end(), lines.begin(),
                 [=](double r) { return line_spectrum(r, shape); });
  for (const double white : white_shares) {
    for (std::size_t i = 0; i < lines.size(); ++i) {
      for (std::size_t j = 0; j < lines.size(); ++j)
        try_grain({0, white, kNeighbours[i], kNeighbours[j], shape}, lines[i], lines[j], power,
                  weight, best);
    }
  }
  return best;
}

/// The mean of those from `lowest` to `highest`, as sums of both frequencies, in units of `unit`.
double mean_power(const BlockSpectrum& power, const BlockSpectrum& unit, double lowest,
                  double highest) {
  static const BlockSpectrum kSums =
      spectrum_of([](Index u, Index v) { return static_cast<double>(u + v); });
  kernels::Total total;
  for (Index k = 0; k < kFitted; ++k) {
    if (lowest <= kSums[k] && kSums[k] <= highest) total += {power[k] / unit[k], 1.0};
  }
  return total.mean();
}

/// The least of a picture is left at the highest frequencies.
double floor_of(const BlockSpectrum& power) {
  return mean_power(power, spectrum_of([](Index, Index) { return 1.0; }), 10, kInfinity);
}

/// How much the 20 lowest powers vary among these blocks: 1 in noise, and more in a picture.
double dispersion_of(std::span<const ImageBlock> blocks, const BlockSpectrum& usual) {
  double sum = 0;
  double squares = 0;
  for (const ImageBlock& block : blocks) {
    const double own = std::log(mean_power(block.power, usual, 0, 7) + 1e-9);
    sum += own;
    squares += square(own);
  }
  const auto count = static_cast<double>(blocks.size());
  return count < 2 ? kInfinity : 10 * (squares - square(sum) / count) / (count - 1);
}

double usual_slowest(std::span<const ImageBlock> blocks) {
  std::vector<double> slowest;
  for (const ImageBlock& block : blocks) slowest.push_back(block.slowest);
  return upper_median(std::move(slowest));
}

/// Whether a correlated fit has found the picture. Noise is alike in all flat blocks, its power
/// levels off towards the slowest changes, and it stands on no white floor.
bool is_picture(const GrainFit& fit, std::span<const ImageBlock> blocks,
                std::span<const std::span<const ImageBlock>> levels, const BlockSpectrum& power,
                double weight) {
  std::vector<double> dispersions;
  for (const std::span<const ImageBlock> level : levels)
    dispersions.push_back(dispersion_of(level, power));
  // Terrain does so, and unlike blurred noise it has some power at the highest frequencies too.
  const bool keeps_rising = std::max(fit.grain.down, fit.grain.across) > 0.7 &&
                            usual_slowest(blocks) > 3.5 * power[0] &&
                            fit.grain.variance < 50 * floor_of(power);
  return upper_median(dispersions) > 1.8 || keeps_rising ||
         best_grain(power, weight, 2, {0.05, 0.15, 0.3, 0.5}, {}).cost < fit.cost - 2 - weight / 10;
}

/// Fits a line to the blocks' power over their brightness. It is followed far beyond them, to the
/// stars in a dark frame, so only as much of its slope counts as is sure.
void fit_growth(std::span<const std::span<const ImageBlock>> levels, const BlockSpectrum& usual,
                double overlap, Grain& grain) {
  std::vector<std::pair<double, double>> points;
  for (const std::span<const ImageBlock> level : levels) {
    for (const ImageBlock& block : level)
      points.emplace_back(block.brightness / kBlockSide,
                          mean_power(block.power, usual, 7, kInfinity) - 1);
  }
  const auto count = static_cast<double>(points.size());
  for (const auto& point : points) grain.brightness += point.first / count;
  double spread = 0;
  double product = 0;
  double squares = 0;
  for (const auto& [brightness, excess] : points) {
    spread += square(brightness - grain.brightness);
    product += (brightness - grain.brightness) * excess;
    squares += square(excess);
  }
  if (!(spread > 0)) return;
  const double doubt =
      std::sqrt(std::max(0.0, squares - square(product) / spread) * overlap / count / spread);
  if (product / spread > 3 * doubt) grain.growth = product / spread - doubt;
}

}  // namespace

double Grain::correlation_in(Size box, bool is_twice) const {
  const auto along = [&](Index side, double neighbour) {
    double sum = 0;
    const Index reach = is_twice ? side - 1 : side / 2;
    for (Index lag = -reach; lag <= reach; ++lag)
      sum += correlation_at(lag, neighbour, shape) *
             (is_twice ? 1 - std::abs(lag) / static_cast<double>(side) : 1);
    return sum;
  };
  return std::lerp(along(box.rows, down) * along(box.columns, across), 1.0, white_share) *
         along(box.layers, deeper) / static_cast<double>(box.area());
}

double Grain::pixels_alike() const {
  constexpr Size kAll{9, 9};
  return Grain{0, white_share, square(down), square(across), shape}.correlation_in(kAll) *
         kAll.area();
}

std::optional<Grain> fit_grain(std::span<const Patch> patches, std::pair<double, double> clipped) {
  // A small image has few flat places, and overlapping blocks find them.
  const Index pixels = std::ssize(patches) * patches[0].size.area();
  const Index short_step = pixels < 20'000 ? 2 : 4;
  const Index step = pixels < 80'000 ? short_step : kBlockSide;
  const Index overlap = kBlockSide / step * kBlockSide / step;
  std::vector<ImageBlock> blocks = blocks_of(patches, step, clipped);
  if (blocks.empty()) return {};
  const std::vector<std::span<const ImageBlock>> levels = flattest_of(blocks, overlap);
  BlockSpectrum power{};
  double count = 0;
  for (const std::span<const ImageBlock> level : levels) {
    for (const ImageBlock& block : level)
      std::transform(power.begin(), power.end(), block.power.begin(), power.begin(), std::plus());
    count += static_cast<double>(level.size());
  }
  for (double& sum : power) sum /= count;
  // No model is right enough to be trusted with more blocks.
  const double weight = std::min(count / std::sqrt(overlap), 300.0);
  const GrainFit fit = best_grain(power, weight, 1, {0.0}, best_grain(power, weight, 2, {0.0}, {}));
  const bool is_white = fit.grain.down + fit.grain.across == 0;
  Grain grain = fit.grain;
  if (is_white || is_picture(fit, blocks, levels, power, weight)) {
    const double floor = floor_of(power);
    grain = {is_white ? std::min(floor * 1.05, fit.grain.variance) : floor};
    grain.is_seen_alone = usual_slowest(blocks) < 2 * grain.variance;
  }
  fit_growth(levels, power, std::sqrt(overlap), grain);
  return grain;
}

}  // namespace boxwin::detail
