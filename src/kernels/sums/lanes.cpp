// The scheme of blocks-inl.hpp for statistics of many sums. Each lane of a vector takes a stretch
// of the series for itself, so that the formulas of moments.hpp become vector code as they are.
#include "kernels/sums/moments.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sums/lanes.cpp"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {
namespace {

/// A `Fold` has `of(sample, anchor, offset from the anchor)`, `join(earlier, later)` and
/// `finish(parts, anchor, number in the block)`.
template <typename Sums>
struct OfSums {
  using Parts = PartsOf<Sums>;
  static constexpr bool kIsPaired = std::is_same_v<Sums, PairSums>;

  HWY_INLINE static Parts of(Point sample, Point anchor, double /*offset*/) {
    return Sums::of({sample.y - anchor.y, sample.x - anchor.x});
  }
  HWY_INLINE static Parts join(Parts a, const Parts& b) {
    for (std::size_t p = 0; p < a.size(); ++p) a[p] += b[p];
    return a;
  }
};

template <Stat kStat>
struct OfPairs : OfSums<PairSums> {
  HWY_INLINE static double finish(const InLanes& work, const Parts& parts, Point anchor,
                                  Index /*k*/) {
    const auto count = static_cast<double>(work.window);
    const PairSums sums(parts, {count, count, count}, anchor);
    if (kStat == Stat::cov) return sums.xy / sums.divisor(static_cast<double>(work.ddof));
    if (kStat == Stat::corr) return sums.correlation();
    return kStat == Stat::slope ? sums.slope() : sums.intercept();
  }
};

template <Stat kStat>
struct OfPowers : OfSums<PowerSums> {
  HWY_INLINE static double finish(const InLanes& work, const Parts& parts, Point /*anchor*/,
                                  Index /*k*/) {
    const PowerSums sums(parts, static_cast<double>(work.window));
    return kStat == Stat::skew ? sums.skewness() : sums.kurtosis();
  }
};

template <Index kDegree>
struct ByOffsets {
  using Parts = std::array<double, kDegree + 1>;
};

template <Index kDegree>
struct OfPolynomial : OfSums<ByOffsets<kDegree>> {
  using Parts = std::array<double, kDegree + 1>;

  HWY_INLINE static Parts of(Point sample, Point anchor, double offset) {
    Parts parts{sample.y - anchor.y};
    for (Index p = 1; p <= kDegree; ++p) parts[p] = parts[p - 1] * offset;
    return parts;
  }
  HWY_INLINE static double finish(const InLanes& work, const Parts& parts, Point anchor, Index k) {
    double total = 0.0;
    for (Index p = 0; p <= kDegree; ++p) total += work.factors[k * (kDegree + 1) + p] * parts[p];
    return total + work.of_anchor * anchor.y;
  }
};

/// The greatest of sign times a sample, its offset, and 0 or else NaN once a sample has been.
template <int kSign>
struct OfPlace {
  using Parts = std::array<double, 3>;
  static constexpr bool kIsPaired = false;

  HWY_INLINE static Parts of(Point sample, Point /*anchor*/, double offset) {
    return {kSign * sample.y, offset, 0 * sample.y};
  }
  HWY_INLINE static Parts join(const Parts& a, const Parts& b) {
    return {a[0] > b[0] ? a[0] : b[0], a[0] > b[0] ? a[1] : b[1], a[2] + b[2]};
  }
  HWY_INLINE static double finish(const InLanes& work, const Parts& parts, Point /*anchor*/,
                                  Index k) {
    return parts[2] + parts[1] + static_cast<double>(work.window - 1 - k - work.before);
  }
};

template <typename Parts>
HWY_INLINE Parts load_lane(const double* row) {
  Parts parts;
  for (std::size_t p = 0; p < parts.size(); ++p) parts[p] = row[p * kLanes];
  return parts;
}

template <typename Parts>
HWY_INLINE void store_lane(const Parts& parts, double* row) {
  for (std::size_t p = 0; p < parts.size(); ++p) row[p * kLanes] = parts[p];
}

/// All arrays have a vector for each position.
/// The processor does not foresee the many short stretches, so what is `needed_next` is asked for.
template <typename Fold>
HWY_NOINLINE void fold_block(const InLanes work, const double* HWY_RESTRICT y,
                             const double* HWY_RESTRICT x, double* HWY_RESTRICT suffixes,
                             double* HWY_RESTRICT out, std::array<const double*, 3> needed_next) {
  using Parts = PartsOf<Fold>;
  constexpr Index kRow = kLanes * std::tuple_size_v<Parts>;
  const Index last = work.window - 1;
  const auto at = [=](Index k, Index lane) HWY_ATTR {
    return Point{y[k * kLanes + lane], Fold::kIsPaired ? x[k * kLanes + lane] : 0.0};
  };
  const auto of = [=](Index k, Index lane) HWY_ATTR {
    return Fold::of(at(k, lane), at(last, lane), static_cast<double>(k - last));
  };
  // Both directions start from the anchor, which adds nothing to a sum.
  double prefix[kRow];
  double suffix[kRow];
  for (Index lane = 0; lane < kLanes; ++lane) {
    store_lane(of(last, lane), prefix + lane);
    store_lane(of(last, lane), suffix + lane);
  }
  for (Index k = last; k >= 0; --k) {
#pragma GCC unroll 1
    for (Index lane = 0; lane < kLanes; ++lane) {
      const Parts parts = Fold::join(of(k, lane), load_lane<Parts>(suffix + lane));
      store_lane(parts, suffix + lane);
      store_lane(parts, suffixes + k * kRow + lane);
    }
  }
  for (Index k = 0; k <= last; ++k) {
    for (const double* next : needed_next) hwy::Prefetch(next + k * kLanes);
#pragma GCC unroll 1
    for (Index lane = 0; lane < kLanes; ++lane) {
      const Parts parts = Fold::join(load_lane<Parts>(prefix + lane), of(last + k, lane));
      store_lane(parts, prefix + lane);
      out[k * kLanes + lane] = Fold::finish(
          work, Fold::join(load_lane<Parts>(suffixes + k * kRow + lane), parts), at(last, lane), k);
    }
  }
}

auto* fold_for(const InLanes& work) {
  constexpr std::array kByDegree = {fold_block<OfPolynomial<1>>, fold_block<OfPolynomial<2>>,
                                    fold_block<OfPolynomial<3>>, fold_block<OfPolynomial<4>>};
  switch (work.stat) {
    case Stat::cov:
      return fold_block<OfPairs<Stat::cov>>;
    case Stat::corr:
      return fold_block<OfPairs<Stat::corr>>;
    case Stat::slope:
      return fold_block<OfPairs<Stat::slope>>;
    case Stat::intercept:
      return fold_block<OfPairs<Stat::intercept>>;
    case Stat::skew:
      return fold_block<OfPowers<Stat::skew>>;
    case Stat::kurt:
      return fold_block<OfPowers<Stat::kurt>>;
    case Stat::argmin:
      return fold_block<OfPlace<-1>>;
    case Stat::argmax:
      return fold_block<OfPlace<1>>;
    default:
      return kByDegree.at(work.degree - 1);
  }
}

struct OrdinaryOrNaN {
  HWY_INLINE Vector operator()(Vector v) const {
    const Doubles d;
    const auto is_not_tiny =
        hn::Or(hn::Gt(hn::Abs(v), hn::Set(d, 1 / kOrdinary)), hn::Eq(v, hn::Zero(d)));
    const auto is_ordinary = hn::And(hn::Lt(hn::Abs(v), hn::Set(d, kOrdinary)), is_not_tiny);
    return hn::IfThenElse(is_ordinary, v, hn::Set(d, kNaN));
  }
};

void fold_in_lanes(const InLanes& work, const double* y, const double* other, Index count,
                   double* out, Buffer<double>& scratch) {
  const Index stretch = round_up(divide_up(count, kLanes), work.window);
  const Index rows = stretch + work.window - 1;
  const Index size = count + work.window - 1;
  double* own = scratch.reserve(kLanes * (2 * rows + stretch + 5 * work.window));
  double* others = own + kLanes * rows;
  double* results = others + kLanes * rows;  // NOLINT(misc-const-correctness): the folds write it.
  to_lanes<OrdinaryOrNaN>(y, size, stretch, rows, reinterpret_cast<Vector*>(own));
  if (other != nullptr)
    to_lanes<OrdinaryOrNaN>(other, size, stretch, rows, reinterpret_cast<Vector*>(others));
  for (Index first = 0; first < kLanes * stretch; first += kLanes * work.window) {
    const Index next = size + first;
    fold_for(work)(work, own + first, others + first, results + kLanes * stretch, results + first,
                   {y + next, (other != nullptr ? other : y) + next, out + first});
  }
  from_lanes(reinterpret_cast<const Vector*>(results), stretch, count, out);
}

/// Twice a rank is the samples that are less, and those that are not greater, plus one.
template <Index kVectors, typename D>
HWY_INLINE void count_some(D d, const double* in, Index window, Index before, double* out) {
  const hn::RebindToSigned<D> whole;
  hn::Vec<D> own[kVectors];
  hn::Vec<decltype(whole)> twice[kVectors];
  const auto at = [&](Index k, Index v)
                      HWY_ATTR { return hn::LoadU(d, in + k + v * hn::MaxLanes(d)); };
  for (Index v = 0; v < kVectors; ++v) {
    own[v] = at(before, v);
    twice[v] = hn::Set(whole, 1);
  }
  for (Index k = 0; k < window; ++k) {
    for (Index v = 0; v < kVectors; ++v) {
      for (const auto counts : {hn::Lt(at(k, v), own[v]), hn::Le(at(k, v), own[v])})
        twice[v] = hn::IfThenElse(hn::RebindMask(whole, counts),
                                  hn::Add(twice[v], hn::Set(whole, 1)), twice[v]);
    }
  }
  for (Index v = 0; v < kVectors; ++v)
    hn::StoreU(hn::IfThenElse(hn::IsNaN(own[v]), own[v],
                              hn::Mul(hn::ConvertTo(d, twice[v]), hn::Set(d, 0.5))),
               d, out + v * hn::MaxLanes(d));
}

void count_ranks(const double* in, Index count, Index window, Index before, double* out) {
  Index done = 0;
  for (; done + 4 * kLanes <= count; done += 4 * kLanes)
    count_some<4>(Doubles{}, in + done, window, before, out + done);
  for (; done < count; ++done)
    count_some<1>(hn::CappedTag<double, 1>{}, in + done, window, before, out + done);
}

}  // namespace
}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boxwin::detail::kernels {

HWY_EXPORT(fold_in_lanes);
HWY_EXPORT(count_ranks);

void fold_in_lanes(const InLanes& work, const double* y, const double* other, Index count,
                   double* out, Buffer<double>& scratch) {
  HWY_DYNAMIC_DISPATCH(fold_in_lanes)(work, y, other, count, out, scratch);
}

void count_ranks(const double* in, Index count, Index window, Index before, double* out) {
  HWY_DYNAMIC_DISPATCH(count_ranks)(in, count, window, before, out);
}

}  // namespace boxwin::detail::kernels
#endif
