// Hot and dead pixels and cosmic rays: what is sharper than the optics allow, and stands out of the
// noise around it.
//
// Optics that blur a point to 2 pixels at half its height leave a pixel's two neighbours in a row
// or column at least half of its light on average, and those on a diagonal a quarter. That holds
// for any sum of points, so for any scene. A pixel that breaks it, by more than noise can, is a
// hit. The rest of a thick hit is then found ring by ring, where the medians show no star beneath.
//
// The factors were set on simulated stars, and checked on the real frames of docs/benchmarks.md.
#include <numeric>

#include "base/sort_by.hpp"
#include "boxes/patch.hpp"
#include "filter/hampel.hpp"

namespace boxwin::detail {
namespace {

constexpr Index kNoiseReach = 8;
constexpr Index kRings = 4;
/// A pixel is first judged this far from the tile's edge, and its crowd lies within the next reach.
constexpr Index kSeedReach = kNoiseReach + 2;
constexpr Index kCrowdReach = 20;
static_assert(kSpikeReach >= kSeedReach + kCrowdReach + 3 * kRings + 3);

/// Of the residuals within reach of a pixel.
using Sizes = std::array<double, (2 * kNoiseReach + 1) * (2 * kNoiseReach + 1)>;

/// The root mean square of those that are not far beyond it. A fifth of them may be.
double deviation_of(std::span<const double> sizes) {
  Sizes roots;
  auto* end = std::copy(sizes.begin(), sizes.end(), roots.data());
  kernels::take_roots(roots.data(), std::ssize(sizes));
  double deviation =
      1.5 * square(std::reduce(roots.data(), end) / static_cast<double>(sizes.size()));
  for (Index round = 0, kept = 0; round < 4 && deviation > 0; ++round) {
    const auto is_near = [limit = 4.5 * deviation](double size) { return size < limit; };
    const Index count = std::count_if(sizes.begin(), sizes.end(), is_near);
    if (std::exchange(kept, count) == count) break;
    const double scale = 1 / deviation;
    const double squares = std::transform_reduce(
        sizes.begin(), sizes.end(), 0.0, std::plus(),
        [=](double size) { return is_near(size) ? square(size * scale) : 0.0; });
    deviation *= std::sqrt(squares / static_cast<double>(count));
  }
  return deviation;
}

class SpikeBoxFilter final : public BoxFilter {
 public:
  explicit SpikeBoxFilter(BoxSmoother smoother)
      : smoother_(std::move(smoother)), rule_(smoother_.statistic.hampel->rule()) {}

  [[nodiscard]] Size tile() const override { return {512, 512}; }

  void run(const Plane& plane, const Region& tile) override {
    image_.read(plane, smoother_.around(tile), Edges::reflect);
    width_ = image_.size.columns;
    find_hits();
    spare_crowds();
    for (const Hit& hit : hits_) image_.pixels[hit.at] = kNaN;
    for (std::size_t done = 0, ring = 0; ring < kRings; ++ring)
      grow(std::exchange(done, hits_.size()));
    // All levels are found before any hit is filled in.
    for (Hit& hit : hits_) hit.level = median_around(hit.at, 2);
    for (const Hit& hit : hits_)
      image_.pixels[hit.at] = std::isinf(hit.value) || rule_.takes(hit.value - hit.level)
                                  ? rule_.replacement(hit.level)
                                  : hit.value;
    PixelWriter writer(plane, tile.columns);
    for (Index y = 0; y < tile.rows.size(); ++y)
      writer.write(tile.rows.first + y, &image_.pixels[(kSpikeReach + y) * width_ + kSpikeReach]);
  }

 private:
  struct Hit {
    Index at;
    double value;
    /// 1 if it is bright and -1 if it is dark, and the noise's deviation there.
    double sign;
    double deviation;
    /// The same with no part of the hit in it, by which its rim is judged.
    double quiet;
    double level = 0.0;
  };

  template <typename Use>
  void around(Index at, Index reach, const Use& use) const {
    for (Index row = at - reach * width_; row <= at + reach * width_; row += width_) {
      for (Index i = row - reach; i <= row + reach; ++i) use(i);
    }
  }

  [[nodiscard]] bool is_within(Index at, Index margin) const {
    return at % width_ >= margin && at % width_ < width_ - margin && at / width_ >= margin &&
           at / width_ < image_.size.rows - margin;
  }

  /// Of the pixels that are no hits, or NaN.
  double median_around(Index at, Index reach) {
    values_.clear();
    around(at, reach, [&](Index i) {
      if (!std::isnan(image_.pixels[i])) values_.push_back(image_.pixels[i]);
    });
    if (!values_.empty()) return upper_median(values_);
    return is_within(at, reach + 1) && reach < 3 ? median_around(at, reach + 1) : kNaN;
  }

  /// Filters find the few pixels that are worth a close look.
  void find_hits() {
    std::vector<double>& pixels = image_.pixels;
    hits_.clear();
    for (Index at = 0; at < std::ssize(pixels); ++at) {
      if (std::isinf(pixels[at]) && is_within(at, kNoiseReach) && rule_.takes(pixels[at]))
        hits_.push_back({at, std::exchange(pixels[at], kNaN), 1.0, kInfinity, kInfinity});
    }
    image_.filter({.kind = Stat::median}, {5, 5}, medians_, Edges::nearest);
    // The mean of roots is little moved by a track.
    roots_.size = image_.size;
    roots_.pixels.resize(pixels.size());
    for (std::size_t i = 0; i < pixels.size(); ++i)
      roots_.pixels[i] = std::abs(pixels[i] - medians_[i]);
    kernels::take_roots(roots_.pixels.data(), std::ssize(pixels));
    roots_.filter({}, {9, 9}, typical_, Edges::nearest);
    const double least = std::sqrt(rule_.threshold);
    for (Index at = 0; at < std::ssize(pixels); ++at) {
      if (!(roots_.pixels[at] > least * typical_[at]) || !is_within(at, kSeedReach)) continue;
      const double height = pixels[at] - medians_[at];
      const double sign = height > 0 ? 1 : -1;
      const double excess = rule_.takes(height) ? excess_at(at, sign) : 0.0;
      if (!(excess > 0.8 * square(least * typical_[at]))) continue;
      const double opposite = deviation_against(at, sign);
      const double deviation = std::min(deviation_at(at), 2.5 * opposite);
      // The core of a saturated star is ragged.
      const double pedestal = sign * medians_[at] - floor_at(at, sign);
      const bool is_in_core = pedestal > 8 * deviation && sign * height < 4 * pedestal;
      if (excess > rule_.threshold * deviation && !is_in_core)
        hits_.push_back({at, pixels[at], sign, deviation, std::min(deviation, opposite)});
    }
  }

  /// Where faint hits crowd, they are the noise's tail, as single photons are in a dark frame. Only
  /// what is far brighter than they are is a hit there.
  void spare_crowds() {
    constexpr Index kCrowd = 5;
    const auto height_of = [this](const Hit& hit) {
      return std::abs(hit.value - medians_[hit.at]);
    };
    sort_by(hits_, &Hit::at);
    const std::vector<Hit> all = hits_;
    const auto first_from = [&](Index at) {
      return std::partition_point(all.begin(), all.end(),
                                  [=](const Hit& hit) { return hit.at < at; });
    };
    std::erase_if(hits_, [&](const Hit& hit) {
      values_.clear();
      Index faint = 0;
      for (auto other = first_from(hit.at - kCrowdReach * (width_ + 1));
           other != all.end() && other->at <= hit.at + kCrowdReach * (width_ + 1); ++other) {
        if (std::abs(other->at % width_ - hit.at % width_) > kCrowdReach) continue;
        values_.push_back(height_of(*other));
        // Those of a track are not alone.
        const bool is_alone =
            std::none_of(first_from(other->at - width_ - 1), other, [&](const Hit& near) {
              return other->at - near.at == 1 || other->at - near.at >= width_ - 1;
            });
        faint += is_alone && values_.back() < 2 * rule_.threshold * other->deviation ? 1 : 0;
      }
      return faint >= kCrowd && height_of(hit) < 6 * upper_median(values_);
    });
  }

  /// What lies beneath any star there.
  [[nodiscard]] double floor_at(Index at, double sign) const {
    double floor = kInfinity;
    around(at, 3, [&](Index i) { floor = std::min(floor, sign * medians_[i]); });
    return floor;
  }

  /// What would be left there without a star. Unlike the floor, it follows a band or an edge.
  double ground_at(Index at) {
    values_.clear();
    around(at, 3, [&](Index i) {
      if (!std::isnan(medians_[i])) values_.push_back(medians_[i]);
    });
    return upper_median(values_);
  }

  /// How much a pixel exceeds all that a scene could give it.
  [[nodiscard]] double excess_at(Index at, double sign) const {
    const double* pixel = &image_.pixels[at];
    const double floor = floor_at(at, sign);
    double ceiling = -kInfinity;
    // Medians keep an edge and all but the tip of a corner, however sharp.
    around(at, 1, [&](Index i) { ceiling = std::max(ceiling, sign * medians_[i]); });
    double allowed = kInfinity;
    for (const auto& [step, share] :
         {std::pair<Index, double>(1, 0.5), {width_, 0.5}, {width_ - 1, 0.25}, {width_ + 1, 0.25}})
      allowed =
          std::min(allowed, floor + (sign * (pixel[-step] + pixel[step]) / 2 - floor) / share);
    return sign * *pixel - (allowed < kInfinity ? std::max(ceiling, allowed) : ceiling);
  }

  /// Noise may grow with the brightness. So it is also measured on the pixels that are most alike.
  [[nodiscard]] double deviation_at(Index at) const {
    Sizes sizes;
    Sizes distances;
    std::size_t count = 0;
    bool are_whole = true;
    const double own = std::abs(image_.pixels[at] - medians_[at]);
    around(at, kNoiseReach, [&](Index i) {
      const double size = std::abs(image_.pixels[i] - medians_[i]);
      if (!std::isfinite(size)) return;
      sizes[count] = size;
      distances[count++] = std::abs(medians_[i] - medians_[at]);
      are_whole = are_whole && image_.pixels[i] == std::floor(image_.pixels[i]);
    });
    const double of_all = deviation_of(std::span(sizes).first(count));
    double least_step = kInfinity;
    for (std::size_t i = 0; of_all == 0 && i < count; ++i) {
      if (sizes[i] > 0 && 3 * sizes[i] < own) least_step = std::min(least_step, sizes[i]);
    }
    const double far = of_all + std::reduce(distances.begin(), distances.begin() + count) / 2 /
                                    static_cast<double>(count);
    std::size_t alike = 0;
    for (std::size_t i = 0; i < count; ++i) {
      sizes[alike] = sizes[i];
      alike += distances[i] <= far ? 1 : 0;
    }
    const double of_alike = alike >= 20 ? deviation_of(std::span(sizes).first(alike)) : 0.0;
    // Counts have a noise of about one, however rare they are.
    double of_counts = are_whole ? 0.8 : 0.0;
    if (least_step < kInfinity) of_counts = least_step;
    return std::max({of_all, of_alike, of_counts, 1e-13 * std::abs(image_.pixels[at])});
  }

  /// A thick track would pass for noise, but it lies all on one side of the medians. This is the
  /// noise on the other side, if there is enough of it.
  [[nodiscard]] double deviation_against(Index at, double sign) const {
    Sizes sizes;
    std::size_t count = 0;
    around(at, kNoiseReach, [&](Index i) {
      const double size = sizes[count] = sign * (medians_[i] - image_.pixels[i]);
      count += static_cast<int>(size > 0) & static_cast<int>(size < kInfinity);
    });
    return count < 30 ? kInfinity : deviation_of(std::span(sizes).first(count));
  }

  /// Adds the neighbours of the hits from `first` on.
  void grow(std::size_t first) {
    std::vector<Hit> more;
    for (const Hit& hit : std::span(hits_).subspan(first)) {
      if (!is_within(hit.at, 5)) continue;
      around(hit.at, 1, [&](Index at) {
        const double value = image_.pixels[at];
        if (std::isnan(value)) return;
        const double floor = floor_at(at, hit.sign);
        const double least = 0.7 * rule_.threshold * hit.quiet;
        if (!(hit.sign * value - floor > least)) return;
        const double level = hit.sign * median_around(at, 2);
        const double edge = std::max(0.0, level - floor - 1.5 * hit.quiet);
        if (hit.sign * value - level <= least + edge) return;
        const double star = std::max(0.0, level - hit.sign * ground_at(at) - hit.quiet);
        if (hit.sign * value - level > least + edge + 7 * star)
          more.push_back({at, value, hit.sign, hit.deviation, hit.quiet});
      });
    }
    // Of several hits beside a pixel, the one in the most noise speaks for it.
    sort_by(more, [](const Hit& hit) { return std::pair(hit.at, -hit.quiet); });
    for (const Hit& hit : more) {
      if (!std::isnan(std::exchange(image_.pixels[hit.at], kNaN))) hits_.push_back(hit);
    }
  }

  BoxSmoother smoother_;
  SpikeRule rule_;
  Patch image_;
  Index width_ = 0;
  /// Of 5 by 5; the root of each pixel's distance from that; and the mean of those around it.
  std::vector<double> medians_;
  Patch roots_;
  std::vector<double> typical_;
  std::vector<Hit> hits_;
  std::vector<double> values_;
};

}  // namespace

std::unique_ptr<BoxFilter> spike_box_filter(const BoxSmoother& smoother, PixelType /*stored*/) {
  return std::make_unique<SpikeBoxFilter>(smoother);
}

}  // namespace boxwin::detail
