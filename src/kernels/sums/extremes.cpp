// Moving minima and maxima, by the scheme of blocks-inl.hpp.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sums/extremes.cpp"
#include <hwy/foreach_target.h>

#include "kernels/sums/blocks-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {
namespace {

template <bool kIsMax>
struct Extreme {
  template <typename D>
  class Fold : public PlainFold {
   public:
    using V = hn::Vec<D>;
    static constexpr double kNeutral = kIsMax ? -kInfinity : kInfinity;

    /// `in` is where the windows end. Instructions differ in what they make of NaN, so it is sought
    /// there on the way.
    HWY_INLINE explicit Fold(const double* ends) : ends_(ends), missing_(hn::FirstN(D{}, 0)) {}

    HWY_INLINE static Parts<D, 1> of(V sample) { return {sample}; }
    HWY_INLINE static V join(V a, V b) { return kIsMax ? hn::Max(a, b) : hn::Min(a, b); }

    HWY_INLINE V finish(const Parts<D, 1>& extreme, Index i) {
      missing_ = hn::Or(missing_, hn::IsNaN(hn::LoadU(D{}, ends_ + i)));
      return extreme.at[0];
    }

    [[nodiscard]] HWY_INLINE Seen seen() const { return {hn::AllFalse(D{}, missing_)}; }

   private:
    const double* ends_;
    hn::Mask<D> missing_;
  };
};

bool box_extremes(const double* in, Index count, Index window, bool is_max, double* out,
                  Buffer<double>& scratch) {
  const double* ends = in + window - 1;
  const Seen seen = is_max
                        ? fold_windows<Extreme<true>::Fold>(in, count, window, ends, out, scratch)
                        : fold_windows<Extreme<false>::Fold>(in, count, window, ends, out, scratch);
  return seen.all_finite && !any_missing(in, window);
}

}  // namespace
}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boxwin::detail::kernels {

HWY_EXPORT(box_extremes);

bool box_extremes(const double* in, Index count, Index window, bool is_max, double* out,
                  Buffer<double>& scratch) {
  return HWY_DYNAMIC_DISPATCH(box_extremes)(in, count, window, is_max, out, scratch);
}

}  // namespace boxwin::detail::kernels
#endif
