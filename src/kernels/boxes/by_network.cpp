// Order statistics of small boxes, by the networks of circuit.hpp, with neighbouring boxes in the
// lanes of a vector. A network is a program, which program.cpp writes.
#include <cstring>

#include "kernels/boxes/types.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/boxes/by_network.cpp"
#include <hwy/foreach_target.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {
namespace {

/// `kRowSlack` bytes of one wire, in registers.
template <typename T>
class Held {
 public:
  // One that the compiler writes would lack this instruction set, which NEON's vectors need.
  HWY_INLINE Held() {}  // NOLINT(modernize-use-equals-default)

  HWY_INLINE void load(const std::byte* from) {
    for_each([&](Vector& own, Index at) HWY_ATTR { own = read(from + at); });
  }

  HWY_INLINE void store(std::byte* to) {
    for_each([&](Vector& own, Index at) HWY_ATTR { write(own, to + at); });
  }

  /// Keeps the greater or the lesser of itself and `other`. The rest goes to any place for it.
  template <bool kKeepsHigh>
  HWY_INLINE void exchange(const std::byte* other, std::byte* slots, std::int32_t rest_at) {
    const auto pick = [](bool is_high, Vector a, Vector b)
                          HWY_ATTR { return is_high ? greater(a, b) : lesser(a, b); };
    if (rest_at == BoxNetwork::kNowhere) {
      for_each([&](Vector& own, Index at)
                   HWY_ATTR { own = pick(kKeepsHigh, own, read(other + at)); });
      return;
    }
    for_each([&](Vector& own, Index at) HWY_ATTR {
      const Vector theirs = read(other + at);
      write(pick(!kKeepsHigh, own, theirs), slots + rest_at + at);
      own = pick(kKeepsHigh, own, theirs);
    });
  }

 private:
  using Tag = hn::ScalableTag<T>;
  using Vector = hn::Vec<Tag>;
  static constexpr Index kBytes = hn::MaxLanes(Tag{}) * sizeof(T);

  HWY_INLINE static Vector read(const std::byte* from) {
    return hn::LoadU(Tag{}, reinterpret_cast<const T*>(from));
  }
  HWY_INLINE static void write(Vector vector, std::byte* to) {
    hn::Store(vector, Tag{}, reinterpret_cast<T*>(to));
  }

  template <typename Use>
  HWY_INLINE void for_each(const Use& use) {
#pragma GCC unroll 16
    for (Index v = 0; v < kRowSlack / kBytes; ++v) use(vectors_[v], v * kBytes);
  }

  Vector vectors_[kRowSlack / kBytes];
};

/// `places` are where the pixels and the slots start.
template <typename T>
HWY_INLINE void run_steps(std::span<const BoxNetwork::Step> steps,
                          const std::array<const std::byte*, 2>& places, std::byte* slots) {
  Held<T> held;
  for (const BoxNetwork::Step& step : steps) {
    if (step.a.at != BoxNetwork::kNowhere) held.load(places[step.a.is_slot] + step.a.at);
    const std::byte* other = places[step.b.is_slot] + step.b.at;
    step.keeps_high ? held.template exchange<true>(other, slots, step.rest)
                    : held.template exchange<false>(other, slots, step.rest);
    if (step.kept != BoxNetwork::kNowhere) held.store(slots + step.kept);
  }
}

template <typename T>
void run_typed(const BoxNetwork& network, const std::byte* in, Index columns, std::byte* out,
               std::byte* slots) {
  const Index stride = network.layout.row_stride;
  for (Index x = 0; x < columns * Index{sizeof(T)}; x += kRowSlack) {
    const std::array<const std::byte*, 2> places = {in + x, slots};
    run_steps<T>(network.steps, places, slots);
    const BoxNetwork::Operand* result = network.results.data();
    for (Index row = 0; row < BoxNetwork::kRowsAtOnce; ++row) {
      for (Index rank = 0; rank < network.ranks.size; ++rank, ++result)
        std::memcpy(out + (rank * BoxNetwork::kRowsAtOnce + row) * stride + x,
                    places[result->is_slot] + result->at, kRowSlack);
    }
  }
}

void run_network(const BoxNetwork& network, const std::byte* in, Index columns, std::byte* out,
                 std::byte* slots) {
  with_stored_type(network.layout.type, []<typename T>(T) { return &run_typed<T>; })(
      network, in, columns, out, slots);
}

/// As deviation.hpp, but every run is tried.
template <typename T>
void deviations_typed(const std::byte* sorted, Index apart, Index members, Index count,
                      double* HWY_RESTRICT medians, double* HWY_RESTRICT mads) {
  const auto rank = [=](Index k) { return reinterpret_cast<const T*>(sorted + k * apart); };
  const Index half = members / 2;
  const Doubles d;
  const auto load = [&](Index k, Index x) HWY_ATTR {
    const auto pixels = hn::LoadU(hn::Rebind<T, Doubles>{}, rank(k) + x);
    if constexpr (sizeof(T) == 8) {
      return pixels;
    } else if constexpr (sizeof(T) == 4) {
      return hn::PromoteTo(d, pixels);
    } else {
      return hn::PromoteTo(d, hn::PromoteTo(hn::Rebind<std::int32_t, Doubles>{}, pixels));
    }
  };
  for (Index x = 0; x < count; x += kLanes) {
    const Vector median =
        members % 2 == 1 ? load(half, x) : midpoint_of(d, load(half - 1, x), load(half, x));
    hn::StoreU(hn::Add(median, hn::Zero(d)), d, medians + x);
    if (mads == nullptr) continue;
    // The members nearest to the median are neighbours.
    const auto distance_of_rank = [&](Index n) HWY_ATTR {
      Vector least = hn::Set(d, kInfinity);
      for (Index k = 0; k + n < members; ++k)
        least =
            hn::Min(least, hn::Max(hn::Sub(median, load(k, x)), hn::Sub(load(k + n, x), median)));
      return least;
    };
    const Vector mad = distance_of_rank(half);
    hn::StoreU(members % 2 == 1 ? mad : midpoint_of(d, distance_of_rank(half - 1), mad), d,
               mads + x);
  }
}

void deviations_of_rows(PixelType type, const std::byte* sorted, Index apart, Index members,
                        Index count, double* medians, double* mads) {
  with_stored_type(type, []<typename T>(T) { return &deviations_typed<T>; })(sorted, apart, members,
                                                                             count, medians, mads);
}

}  // namespace
}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boxwin::detail::kernels {

HWY_EXPORT(run_network);
HWY_EXPORT(deviations_of_rows);

void deviations_of_rows(PixelType type, const std::byte* sorted, Index apart, Index members,
                        Index count, double* medians, double* mads) {
  HWY_DYNAMIC_DISPATCH(deviations_of_rows)(type, sorted, apart, members, count, medians, mads);
}

void BoxNetwork::run(const std::byte* in, Index columns, std::byte* out,
                     Buffer<std::byte>& scratch) const {
  HWY_DYNAMIC_DISPATCH(run_network)(*this, in, columns, out, scratch.reserve(slots * kRowSlack));
}

}  // namespace boxwin::detail::kernels
#endif
