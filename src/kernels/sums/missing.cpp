// Finding, counting and leaving out missing samples.
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sums/missing.cpp"
#include <hwy/foreach_target.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {
namespace {

Index next_missing(const double* in, Index from, Index count) {
  const Doubles d;
  for (; from + 2 * kLanes <= count; from += 2 * kLanes) {
    const auto missing =
        hn::Or(hn::IsNaN(hn::LoadU(d, in + from)), hn::IsNaN(hn::LoadU(d, in + from + kLanes)));
    if (!hn::AllFalse(d, missing)) break;
  }
  while (from < count && !std::isnan(in[from])) ++from;
  return from;
}

Oddities oddities_of(const double* in, Index count) {
  const auto among = [in](auto d, Index first, Index last) HWY_ATTR {
    auto odd = hn::FirstN(d, 0);
    auto missing = odd;
    for (Index i = first; i < last; i += hn::MaxLanes(d)) {
      hwy::Prefetch(in + i + kPrefetchAhead);
      const auto size = hn::Abs(hn::LoadU(d, in + i));
      const auto is_tiny = hn::And(hn::Gt(size, hn::Zero(d)), hn::Lt(size, hn::Set(d, kTiny)));
      odd = hn::Or(odd, hn::Or(is_tiny, hn::Ge(size, hn::Set(d, kHuge))));
      missing = hn::Or(missing, hn::IsNaN(size));
    }
    return Oddities{!hn::AllFalse(d, missing), !hn::AllFalse(d, odd)};
  };
  const Index in_vectors = count / kLanes * kLanes;
  const Oddities most = among(Doubles{}, 0, in_vectors);
  const Oddities rest = among(hn::CappedTag<double, 1>{}, in_vectors, count);
  return {most.has_gaps || rest.has_gaps, most.has_extremes || rest.has_extremes};
}

void fill_missing(const double* in, Index count, double filler, double* out) {
  for_each_vector(count, [=](auto d, Index i) HWY_ATTR {
    const auto sample = hn::LoadU(d, in + i);
    hn::StoreU(hn::IfThenElse(hn::IsNaN(sample), hn::Set(d, filler), sample), d, out + i);
  });
}

void keep_where_counted(double* values, const double* counts, Index count) {
  for_each_vector(count, [=](auto d, Index i) HWY_ATTR {
    const auto is_counted = hn::Gt(hn::LoadU(d, counts + i), hn::Zero(d));
    hn::StoreU(hn::IfThenElse(is_counted, hn::LoadU(d, values + i), hn::Set(d, kNaN)), d,
               values + i);
  });
}

bool may_repeat_thrice(const double* in, Index count) {
  // Any three samples in a row hold a pair that starts at an even position.
  Index i = 0;
#if HWY_TARGET != HWY_SCALAR
  const Doubles d;
  auto all_differ = hn::FirstN(d, kLanes);
  for (; i + 2 * kLanes <= count; i += 2 * kLanes) {
    const Vector a = hn::LoadU(d, in + i);
    const Vector b = hn::LoadU(d, in + i + kLanes);
    const Vector gaps =
        hn::Abs(hn::Sub(hn::InterleaveLower(d, a, b), hn::InterleaveUpper(d, a, b)));
    all_differ = hn::And(all_differ, hn::Gt(gaps, hn::Zero(d)));
  }
  if (!hn::AllTrue(d, all_differ)) return true;
#endif
  while (i + 1 < count && std::islessgreater(in[i], in[i + 1])) i += 2;
  return i + 1 < count;
}

void split_missing(const double* in, Index count, double* values, double* present) {
  for_each_vector(count, [=](auto d, Index i) HWY_ATTR {
    const auto sample = hn::LoadU(d, in + i);
    const auto missing = hn::IsNaN(sample);
    hn::StoreU(hn::IfThenZeroElse(missing, sample), d, values + i);
    hn::StoreU(hn::IfThenZeroElse(missing, hn::Set(d, 1.0)), d, present + i);
  });
}

bool divide_where_enough(double* sums, const double* totals, const double* counts, double least,
                         Index count) {
  bool finite = true;
  for_each_vector(count, [=, &finite](auto d, Index i) HWY_ATTR {
    const auto enough = hn::Ge(hn::LoadU(d, counts + i), hn::Set(d, least));
    const auto mean = hn::Div(hn::LoadU(d, sums + i), hn::LoadU(d, totals + i));
    finite &= hn::AllFalse(d, hn::And(enough, hn::IsNaN(hn::Sub(mean, mean))));
    hn::StoreU(hn::IfThenElse(enough, mean, hn::Set(d, kNaN)), d, sums + i);
  });
  return finite;
}

/// For each mask, how many of its lanes up to each lane are set.
alignas(64) constexpr auto kRunningCounts = [] {
  std::array<std::array<double, kLanes>, 1U << kLanes> table{};
  for (unsigned mask = 0; mask < table.size(); ++mask) {
    for (unsigned lane = 0, set = 0; lane < kLanes; ++lane) {
      table[mask][lane] = set += (mask >> lane) & 1U;
    }
  }
  return table;
}();

HWY_INLINE const double* running_counts(hn::Mask<Doubles> mask) {
  return kRunningCounts[bits_of(Doubles{}, mask)].data();
}

// Unlike sums, counts are exact, so what leaves the window may be subtracted.
void count_present(const double* in, Index count, Index window, Index least, double* values,
                   double* counts) {
  const Doubles d;
  Index in_first = window;
  for_each_vector(window, [=, &in_first](auto d, Index i) HWY_ATTR {
    const auto sample = hn::LoadU(d, in + i);
    in_first -= hn::CountTrue(d, hn::IsNaN(sample));
    hn::StoreU(hn::IfThenZeroElse(hn::IsNaN(sample), sample), d, values + i);
  });
  counts[0] = static_cast<double>(in_first);

  Vector before = hn::Set(d, static_cast<double>(in_first));
  for (Index i = 0; i + 1 < count; i += kLanes) {
    hwy::Prefetch(in + window + i + kPrefetchAhead);
    const Vector entering = hn::LoadU(d, in + window + i);
    hn::StoreU(hn::IfThenZeroElse(hn::IsNaN(entering), entering), d, values + window + i);
    const double* lost = running_counts(hn::IsNaN(entering));
    const double* won = running_counts(hn::IsNaN(hn::LoadU(d, in + i)));
    hn::StoreU(hn::Add(before, hn::Sub(hn::Load(d, won), hn::Load(d, lost))), d, counts + i + 1);
    before = hn::Add(before, hn::Set(d, won[kLanes - 1] - lost[kLanes - 1]));
  }
  // A sum of no samples over a count of 0 is NaN already.
  if (least <= 1) return;
  for_each_vector(count, [=](auto d, Index i) HWY_ATTR {
    const auto present = hn::LoadU(d, counts + i);
    const auto enough = hn::Ge(present, hn::Set(d, static_cast<double>(least)));
    hn::StoreU(hn::IfThenElse(enough, present, hn::Set(d, kNaN)), d, counts + i);
  });
}

}  // namespace
}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boxwin::detail::kernels {

HWY_EXPORT(next_missing);
HWY_EXPORT(may_repeat_thrice);
HWY_EXPORT(split_missing);
HWY_EXPORT(divide_where_enough);
HWY_EXPORT(count_present);
HWY_EXPORT(oddities_of);
HWY_EXPORT(fill_missing);
HWY_EXPORT(keep_where_counted);

Oddities oddities_of(const double* in, Index count) {
  return HWY_DYNAMIC_DISPATCH(oddities_of)(in, count);
}

void fill_missing(const double* in, Index count, double filler, double* out) {
  HWY_DYNAMIC_DISPATCH(fill_missing)(in, count, filler, out);
}

void keep_where_counted(double* values, const double* counts, Index count) {
  HWY_DYNAMIC_DISPATCH(keep_where_counted)(values, counts, count);
}

Index next_missing(const double* in, Index from, Index count) {
  return HWY_DYNAMIC_DISPATCH(next_missing)(in, from, count);
}

bool may_repeat_thrice(const double* in, Index count) {
  return HWY_DYNAMIC_DISPATCH(may_repeat_thrice)(in, count);
}

void split_missing(const double* in, Index count, double* values, double* present) {
  HWY_DYNAMIC_DISPATCH(split_missing)(in, count, values, present);
}

bool divide_where_enough(double* sums, const double* totals, const double* counts, double least,
                         Index count) {
  return HWY_DYNAMIC_DISPATCH(divide_where_enough)(sums, totals, counts, least, count);
}

void count_present(const double* in, Index count, Index window, Index least, double* values,
                   double* counts) {
  HWY_DYNAMIC_DISPATCH(count_present)(in, count, window, least, values, counts);
}

}  // namespace boxwin::detail::kernels
#endif
