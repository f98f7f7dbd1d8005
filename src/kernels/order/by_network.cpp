// Moving order statistics of short windows: each window is sorted by a sorting network (Batcher,
// "Sorting networks and their applications", 1968).
//
// A network is a fixed list of pairs to put in order, each by one min and one max. That of three
// inputs is (0, 2), (0, 1), (1, 2):
//
//   8 9 5  ->  5 9 8  ->  5 9 8  ->  5 8 9
//
// No step depends on the values, so a vector sorts one window in each lane. Loading it from in + k
// puts sample k of each of those windows in its lane.
#include <array>
#include <utility>

#include "kernels/order/methods.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/order/by_network.cpp"
#include <hwy/foreach_target.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {
namespace {

struct Network {
  std::array<std::array<int, 2>, 32> pairs{};
  std::size_t size = 0;
};

/// Batcher's merge exchange (Knuth, algorithm 5.2.2M), whose letters these are.
constexpr Network sorting_network(int inputs) {
  Network network;
  int top = 1;
  while (2 * top < inputs) top *= 2;
  for (int p = top; p > 0; p /= 2) {
    for (int q = top, r = 0, d = p; d > 0; d = q - p, q /= 2, r = p) {
      for (int i = 0; i + d < inputs; ++i) {
        if ((i & p) == r) network.pairs[network.size++] = {i, i + d};
      }
    }
  }
  return network;
}

template <int kWindow, typename V, std::size_t... kStep>
HWY_INLINE void sort_vectors([[maybe_unused]] V* v, std::index_sequence<kStep...> /*steps*/) {
  [[maybe_unused]] constexpr Network kNetwork = sorting_network(kWindow);
  (put_in_order(v[kNetwork.pairs[kStep][0]], v[kNetwork.pairs[kStep][1]]), ...);
}

template <int kWindow>
void sort_windows(const double* in, Index count, RankRange wanted, double* rows) {
  for_each_vector(count, [=](auto d, Index i) HWY_ATTR {
    hn::Vec<decltype(d)> sorted[kWindow];
    for (int k = 0; k < kWindow; ++k) sorted[k] = hn::LoadU(d, in + i + k);
    sort_vectors<kWindow>(sorted, std::make_index_sequence<sorting_network(kWindow).size>{});
    for (Index row = 0; row < wanted.size; ++row) {
      hn::StoreU(sorted[wanted.lowest + row], d, rows + row * count + i);
    }
  });
}

/// A missing sample sorts last. Each lane then takes every rank that its count has reached.
template <int kWindow>
void sort_with_gaps(const double* in, Index count, const QuantileRanks* by_count, Index least,
                    double* lower, double* upper) {
  std::array<double, kWindow> lower_from;
  std::array<double, kWindow> upper_from;
  lower_from.fill(kInfinity);
  upper_from.fill(kInfinity);
  for (Index present = kWindow; present >= least; --present) {
    lower_from[by_count[present].lower] = upper_from[by_count[present].upper] =
        static_cast<double>(present);
  }
  for_each_vector(count, [=](auto d, Index i) HWY_ATTR {
    hn::Vec<decltype(d)> sorted[kWindow];
    auto present = hn::Set(d, kWindow);
    for (int k = 0; k < kWindow; ++k) {
      const auto sample = hn::LoadU(d, in + i + k);
      present = hn::Sub(present, hn::IfThenElseZero(hn::IsNaN(sample), hn::Set(d, 1.0)));
      sorted[k] = hn::IfThenElse(hn::IsNaN(sample), hn::Set(d, kInfinity), sample);
    }
    sort_vectors<kWindow>(sorted, std::make_index_sequence<sorting_network(kWindow).size>{});
    auto low = hn::Set(d, kNaN);
    auto high = low;
    for (int k = 0; k < kWindow; ++k) {
      low = hn::IfThenElse(hn::Ge(present, hn::Set(d, lower_from[k])), sorted[k], low);
      high = hn::IfThenElse(hn::Ge(present, hn::Set(d, upper_from[k])), sorted[k], high);
    }
    hn::StoreU(low, d, lower + i);
    hn::StoreU(high, d, upper + i);
  });
}

void ranks_with_gaps(const double* in, Index count, std::span<const QuantileRanks> by_count,
                     Index least, double* lower, double* upper) {
  constexpr std::array kByWindow = {sort_with_gaps<1>, sort_with_gaps<2>, sort_with_gaps<3>,
                                    sort_with_gaps<4>, sort_with_gaps<5>, sort_with_gaps<6>,
                                    sort_with_gaps<7>, sort_with_gaps<8>, sort_with_gaps<9>};
  kByWindow[by_count.size() - 2](in, count, by_count.data(), least, lower, upper);
}

void order_by_network(const double* in, Index count, Index window, RankRange wanted, double* rows) {
  constexpr std::array kByWindow = {sort_windows<1>, sort_windows<2>, sort_windows<3>,
                                    sort_windows<4>, sort_windows<5>, sort_windows<6>,
                                    sort_windows<7>, sort_windows<8>, sort_windows<9>};
  static_assert(kByWindow.size() == kLongestNetwork);
  kByWindow[window - 1](in, count, wanted, rows);
}

}  // namespace
}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boxwin::detail::kernels {

HWY_EXPORT(order_by_network);
HWY_EXPORT(ranks_with_gaps);

void ranks_with_gaps(const double* in, Index count, std::span<const QuantileRanks> by_count,
                     Index least, double* lower, double* upper) {
  HWY_DYNAMIC_DISPATCH(ranks_with_gaps)(in, count, by_count, least, lower, upper);
}

void order_by_network(const double* in, Index count, Index window, RankRange wanted, double* rows) {
  HWY_DYNAMIC_DISPATCH(order_by_network)(in, count, window, wanted, rows);
}

}  // namespace boxwin::detail::kernels
#endif
