// The sum, the count, the mean and the variance of a box: first down the columns, then along rows.
#include "filter/spans/sums.hpp"

#include "boxes/box_filter.hpp"
#include "boxes/slide.hpp"

namespace boxwin::detail {
namespace {

class SumBoxFilter final : public BoxFilter {
 public:
  explicit SumBoxFilter(BoxSmoother smoother)
      : smoother_(std::move(smoother)), box_(smoother_.box()), slide_(smoother_) {}

  [[nodiscard]] Size tile() const override {
    if (has_few_rows()) return {128, std::max<Index>(4096, 4 * box_.columns)};
    return slide_.tile(sizeof(double));
  }
  [[nodiscard]] Size period() const override {
    return smoother_.mask ? Size{} : Size{box_.rows, kernels::box_period(box_.columns)};
  }

  void run(const Plane& plane, const Region& tile) override {
    const bool may_be_plain =
        smoother_.statistic.kind != Stat::count && members_ >= smoother_.min_count;
    for (Index parts = may_be_plain ? 1 : 2; !slide(plane, tile, parts);) ++parts;
  }

 private:
  static constexpr Index kFewRows = 11;

  [[nodiscard]] bool has_few_rows() const {
    return smoother_.is_flat_box() && box_.rows <= kFewRows;
  }

  /// A row has up to three parts: the pixels; 1 where they are present, once a gap has shown; and
  /// the pixels on a smaller scale, once a sum has overflowed. Returns false if it needs more.
  bool slide(const Plane& plane, const Region& tile, Index parts) {
    const Region needed = smoother_.around(tile);
    const Index count = tile.columns.size();
    const Index pixels = needed.columns.size();
    const Index width = round_up(pixels + kernels::kSlack, 8);
    PixelReader reader(plane, smoother_.edges, needed.columns);
    PixelReader own(plane, smoother_.edges, tile.columns);
    PixelWriter writer(plane, tile.columns);
    double* results = results_.reserve(3 * width);
    const auto load = [&](Index y, Index z, std::byte* bytes) {
      auto* row = reinterpret_cast<double*>(bytes);
      reader.read(y, row, z);
      std::fill(row + pixels, row + width, 0.0);
      if (parts > 1) kernels::split_missing(row, width, row, row + width);
      for (Index x = 0; parts > 2 && x < width; ++x)
        row[2 * width + x] = row[x] * CarefulSum::kShrink;
    };
    const auto join = [](const std::byte* a, const std::byte* b, Index length, std::byte* out) {
      kernels::add_rows(reinterpret_cast<const double*>(a), reinterpret_cast<const double*>(b),
                        length, reinterpret_cast<double*>(out));
    };
    const auto emit = [&](Index y, Index z, const std::byte* row) {
      if (!finish(reinterpret_cast<const double*>(row), count, width, parts, results)) return false;
      if (smoother_.statistic.is_mean() && plane.in.type == PixelType::f64) {
        own.read(y, results + width, z);
        mend_plateaus(results + width, count, results);
      }
      writer.write(y, results, z);
      return true;
    };
    const bool is_whole = smoother_.inner(plane, tile).size().area() == tile.size().area();
    if (parts > 1 || !has_few_rows() || !is_float(plane.in.type) || !reader.can_lend() || !is_whole)
      return slide_.run(tile, {sizeof(double), parts * width, load, join, emit});

    // A few rows are added sooner than blocks of them are kept.
    double* sums = sums_.reserve(width);
    std::array<const std::byte*, kFewRows> rows{};
    for (Index i = 0; i < tile.rows.size(); ++i) {
      for (Index k = 0; k < box_.rows; ++k)
        rows[k] = reader.lend(needed.rows.first + i + k, tile.layers.first);
      kernels::add_float_rows(plane.in.type, std::span(rows).first(box_.rows),
                              box_.rows - i % box_.rows, reader.inside().size(),
                              sums + (reader.inside().first - needed.columns.first));
      reader.extend(sums);
      std::fill(sums + pixels, sums + width, 0.0);
      if (!emit(tile.rows.first + i, tile.layers.first, reinterpret_cast<std::byte*>(sums)))
        return false;
    }
    return true;
  }

  bool finish(const double* row, Index count, Index width, Index parts, double* out) {
    const Stat stat = smoother_.statistic.kind;
    const auto sum_part = [&](Index part, double divisor) {
      return kernels::box_sums(row + part * width, count, slide_.across, divisor,
                               out + part * width, scratch_)
          .all_finite;
    };
    if (parts == 1) return sum_part(0, stat == Stat::mean ? static_cast<double>(members_) : 1.0);
    const double* counts = out + width;
    sum_part(1, 1.0);
    if (stat == Stat::count) {
      std::copy_n(counts, count, out);
      return true;
    }
    const auto least = static_cast<double>(smoother_.min_count);
    const bool is_finite = sum_part(0, 1.0);
    if (!is_finite && parts == 2) return false;
    if (is_finite && stat == Stat::mean) {
      kernels::divide_where_enough(out, counts, counts, least, count);
      return true;
    }
    if (!is_finite) sum_part(2, 1.0);
    for (Index x = 0; x < count; ++x) {
      const CarefulSum sum{out[x], is_finite ? 0.0 : out[2 * width + x], counts[x]};
      const double value = stat == Stat::mean ? sum.mean(sum.count) : sum.total();
      out[x] = sum.count < least ? kNaN : value;
    }
    return true;
  }

  /// A mean that is within rounding of its own pixel takes that value, so that the mean of equal
  /// pixels is exact. Sums of narrower types are exact as they are.
  void mend_plateaus(const double* own, Index count, double* means) const {
    const double rounding =
        0x1p-53 *
        static_cast<double>(smoother_.mask ? members_ : box_.rows + box_.columns + box_.layers - 1);
    for (Index x = 0; x < count; ++x)
      means[x] = std::abs(means[x] - own[x]) < rounding * std::abs(own[x]) ? own[x] : means[x];
  }

  BoxSmoother smoother_;
  Size box_;
  Slide slide_;
  Index members_ = smoother_.shape().count;
  Buffer<double> sums_;
  Buffer<double> results_;
  Buffer<double> scratch_;
};

class VarianceBoxFilter final : public BoxFilter {
 public:
  explicit VarianceBoxFilter(BoxSmoother smoother)
      : smoother_(std::move(smoother)), box_(smoother_.box()), slide_(smoother_) {}

  [[nodiscard]] Size tile() const override {
    return {std::max<Index>(128, 4 * box_.rows), std::max<Index>(256, 2 * box_.columns)};
  }
  [[nodiscard]] Size period() const override { return smoother_.mask ? Size{} : box_; }

  void run(const Plane& plane, const Region& tile) override {
    if (!slide<MomentsWithGaps>(plane, tile)) slide<CarefulMoments>(plane, tile);
  }

 private:
  /// Returns false if there is a pixel that these moments do not take.
  template <typename Moments>
  bool slide(const Plane& plane, const Region& tile) {
    constexpr bool kIsCareful = std::is_same_v<Moments, CarefulMoments>;
    const Region needed = smoother_.around(tile);
    const Index width = needed.columns.size();
    const auto ddof = static_cast<double>(smoother_.statistic.ddof);
    const double least = std::max(static_cast<double>(smoother_.min_count), ddof + 1);
    const bool takes_root = smoother_.statistic.kind == Stat::std;
    PixelReader reader(plane, smoother_.edges, needed.columns);
    PixelWriter writer(plane, tile.columns);
    double* values = values_.reserve(width);
    Buffer<Moments> across;
    bool is_taken = true;
    const auto load = [&](Index y, Index z, std::byte* bytes) {
      auto* row = reinterpret_cast<Moments*>(bytes);
      reader.read(y, values, z);
      is_taken = is_taken && (kIsCareful || !kernels::oddities_of(values, width).has_extremes);
      for (Index x = 0; x < width; ++x) row[x] = Moments::anchored_at(values[x]).with(values[x]);
    };
    const auto join = [](const std::byte* a, const std::byte* b, Index count, std::byte* out) {
      for (Index x = 0; x < count; ++x)
        reinterpret_cast<Moments*>(out)[x] =
            reinterpret_cast<const Moments*>(a)[x] + reinterpret_cast<const Moments*>(b)[x];
    };
    const auto finish = [&](Index x, const Moments* box) {
      if constexpr (kIsCareful) {
        values[x] = box->variance(ddof, takes_root);
      } else {
        values[x] = box->variance(box->count, ddof);
      }
      if (box->present(0) < least) values[x] = kNaN;
      return true;
    };
    const auto emit = [&](Index y, Index z, const std::byte* row) {
      if (!is_taken) return false;
      slide_rows(
          tile.columns.size(), slide_.across, 1, across,
          [row](Index x, Moments* one) { *one = reinterpret_cast<const Moments*>(row)[x]; },
          [](const Moments* a, const Moments* b, Moments* out) { *out = *a + *b; }, finish);
      if (takes_root && !kIsCareful) kernels::take_roots(values, tile.columns.size());
      writer.write(y, values, z);
      return true;
    };
    return slide_.run(tile, {sizeof(Moments), width, load, join, emit});
  }

  BoxSmoother smoother_;
  Size box_;
  Slide slide_;
  Buffer<double> values_;
};

}  // namespace

std::unique_ptr<BoxFilter> sum_box_filter(const BoxSmoother& smoother, PixelType /*stored*/) {
  return std::make_unique<SumBoxFilter>(smoother);
}

std::unique_ptr<BoxFilter> variance_box_filter(const BoxSmoother& smoother, PixelType /*stored*/) {
  return std::make_unique<VarianceBoxFilter>(smoother);
}

}  // namespace boxwin::detail
