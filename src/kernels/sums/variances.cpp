// Moving variances, by the scheme of blocks-inl.hpp.
//
// The sums are of d and d^2, where d is the distance from an anchor: a sample that every window of
// the block holds. So no sum is much larger than the variance that is made of it, however far the
// samples lie from zero, and equal samples give exactly 0.
//
//   samples   1001  1003  1002 | 1006      anchor 1002: the window 1003 1002 1006 has the sums 5
//   d           -1     1     0 |    4      and 17, and the variance (3 * 17 - 5^2) / (3 * 2)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sums/variances.cpp"
#include <hwy/foreach_target.h>

#include "kernels/sums/blocks-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {
namespace {

struct Settings {
  Index window;
  VarianceRule rule;
};

/// With gaps the samples are counted too. Where there are none, both give the same bits.
template <bool kHasGaps>
struct Variance {
  template <typename D>
  class Fold : public PlainFold {
   public:
    using V = hn::Vec<D>;
    static constexpr Index kParts = kHasGaps ? 3 : 2;
    static constexpr double kNeutral = 0.0;
    static constexpr bool kChangesWithBlock = true;

    HWY_INLINE explicit Fold(const Settings& settings)
        : count_(hn::Set(D{}, static_cast<double>(settings.window))),
          ddof_(hn::Set(D{}, static_cast<double>(settings.rule.ddof))),
          least_(hn::Set(D{}, static_cast<double>(settings.rule.least))),
          anchor_(hn::Zero(D{})),
          is_doubtful_(hn::FirstN(D{}, 0)),
          takes_root_(settings.rule.takes_root) {}

    template <Index kWindow>
    HWY_INLINE void start_windows(const double* in) {
      anchor_ = hn::LoadU(D{}, in);
      for (Index k = 1; kHasGaps && k < kWindow; ++k)
        anchor_ = hn::IfThenElse(hn::IsNaN(anchor_), hn::LoadU(D{}, in + k), anchor_);
    }

    HWY_INLINE void start_block(const double* shared, Index count) {
      while (kHasGaps && --count > 0 && std::isnan(*shared)) ++shared;
      has_anchors_ = has_anchors_ && !std::isnan(*shared);
      anchor_ = hn::Set(D{}, *shared);
    }

    [[nodiscard]] HWY_INLINE Parts<D, kParts> of(V sample) const {
      const V distance = hn::Sub(sample, anchor_);
      if constexpr (kHasGaps) {
        const auto is_missing = hn::IsNaN(sample);
        const V known = hn::IfThenZeroElse(is_missing, distance);
        return {known, hn::Mul(known, known), hn::IfThenZeroElse(is_missing, hn::Set(D{}, 1.0))};
      } else {
        return {distance, hn::Mul(distance, distance)};
      }
    }

    HWY_INLINE static V join(V a, V b) { return hn::Add(a, b); }

    HWY_INLINE V finish(const Parts<D, kParts>& sums, Index /*i*/) {
      const V count = kHasGaps ? sums.at[kParts - 1] : count_;
      const V spread =
          hn::Abs(hn::Sub(hn::Mul(count, sums.at[1]), hn::Mul(sums.at[0], sums.at[0])));
      V result = hn::Div(spread, hn::Mul(count, hn::Sub(count, ddof_)));
      is_doubtful_ =
          hn::Or(is_doubtful_, hn::Not(hn::And(hn::Gt(result, hn::Set(D{}, square(kTiny))),
                                               hn::Lt(result, hn::Set(D{}, kInfinity)))));
      if (takes_root_) result = hn::Sqrt(result);
      return kHasGaps ? hn::IfThenElse(hn::Lt(count, least_), hn::Set(D{}, kNaN), result) : result;
    }

    [[nodiscard]] HWY_INLINE VariancesSeen seen() const {
      return {has_anchors_, !hn::AllFalse(D{}, is_doubtful_)};
    }

   private:
    V count_;
    V ddof_;
    V least_;
    V anchor_;
    hn::Mask<D> is_doubtful_;
    bool takes_root_;
    bool has_anchors_ = true;
  };
};

VariancesSeen box_variances(const double* in, Index count, Index window, VarianceRule rule,
                            bool has_gaps, double* out, Buffer<double>& scratch) {
  const Settings settings{window, rule};
  return has_gaps ? fold_windows<Variance<true>::Fold>(in, count, window, settings, out, scratch)
                  : fold_windows<Variance<false>::Fold>(in, count, window, settings, out, scratch);
}

}  // namespace
}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boxwin::detail::kernels {

HWY_EXPORT(box_variances);

VariancesSeen box_variances(const double* in, Index count, Index window, VarianceRule rule,
                            bool has_gaps, double* out, Buffer<double>& scratch) {
  return HWY_DYNAMIC_DISPATCH(box_variances)(in, count, window, rule, has_gaps, out, scratch);
}

}  // namespace boxwin::detail::kernels
#endif
