// Order statistics of small boxes, by the networks of circuit.hpp, with neighbouring boxes in the
// lanes of a vector. A network is a program, each step of which works on a few vectors in memory.
#include <cstring>
#include <memory>

#include "kernels/boxes/circuit.hpp"
#include "kernels/boxes/types.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/boxes/by_network.cpp"
#include <hwy/foreach_target.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {
namespace {

/// Each step works on `kRowSlack` bytes. `places` are where the pixels and the slots start.
template <typename T>
HWY_INLINE void run_steps(std::span<const BoxNetwork::Step> steps,
                          const std::array<const std::byte*, 2>& places, std::byte* slots) {
  const hn::ScalableTag<T> d;
  for (const BoxNetwork::Step& step : steps) {
    const auto* a = reinterpret_cast<const T*>(places[step.a.is_slot] + step.a.at);
    const auto* b = reinterpret_cast<const T*>(places[step.b.is_slot] + step.b.at);
    auto* low = reinterpret_cast<T*>(slots + step.low);
    auto* high = reinterpret_cast<T*>(slots + step.high);
    const auto each_vector = [&](const auto& store) HWY_ATTR {
#pragma GCC unroll 4
      for (std::size_t i = 0; i < kRowSlack / sizeof(T); i += hn::MaxLanes(d))
        store(hn::LoadU(d, a + i), hn::LoadU(d, b + i), i);
    };
    if (step.high == step.low) {
      step.is_max ? each_vector([&](auto x, auto y, std::size_t i)
                                    HWY_ATTR { hn::Store(hn::Max(x, y), d, low + i); })
                  : each_vector([&](auto x, auto y, std::size_t i)
                                    HWY_ATTR { hn::Store(hn::Min(x, y), d, low + i); });
    } else {
      each_vector([&](auto x, auto y, std::size_t i) HWY_ATTR {
        hn::Store(hn::Min(x, y), d, low + i);
        hn::Store(hn::Max(x, y), d, high + i);
      });
    }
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

bool BoxNetwork::takes(const Shape& shape) {
  return shape.count <= kMostMembers && shape.box.columns * shape.box.layers <= 64 &&
         shape.box.area() <= 2 * kMostMembers;
}

// A wire gives up its slot at the last gate that reads it, so that all stay in the first cache.
BoxNetwork::BoxNetwork(const Shape& shape, RankRange ranks, Layout layout)
    : ranks(ranks), layout(layout) {
  const Size box = shape.box;

  const Index width = box.columns * box.layers;
  std::vector<RowBits> rows(box.rows);
  shape.for_each(
      [&](Cell at) { rows[at.row] |= RowBits{1} << (at.layer * box.columns + at.column); });
  const auto circuit =
      std::make_unique<Circuit<kMostMembers, 1024, 32'000>>(rows, width, kRowsAtOnce, ranks);
  const std::span gates(circuit->gates.data(), circuit->size);
  const auto is_used = [](const auto& gate) { return gate.needs_low || gate.needs_high; };
  const std::span answers(circuit->results.data(), kRowsAtOnce * ranks.size);
  std::vector<int> readers(circuit->inputs + 2 * circuit->size);
  for (const auto& gate : gates) {
    for (const auto wire : {gate.a, gate.b}) readers[wire] += static_cast<int>(is_used(gate));
  }
  for (const auto wire : answers) ++readers[wire];

  std::vector<Operand> place_of;
  for (Index i = 0; i < circuit->inputs; ++i)
    place_of.push_back({static_cast<std::int32_t>(i / width * layout.row_stride +
                                                  i % width / box.columns * layout.layer_stride +
                                                  i % box.columns * size_of(layout.type)),
                        0});
  std::vector<std::int32_t> vacant;
  const auto place = [&](bool is_needed) {
    if (vacant.empty()) vacant.push_back(static_cast<std::int32_t>(slots_++ * kRowSlack));
    place_of.push_back({vacant.back(), 1});
    if (is_needed) vacant.pop_back();
    return place_of.back().at;
  };
  for (const auto& gate : gates) {
    for (const auto wire : {gate.a, gate.b}) {
      if (is_used(gate) && --readers[wire] == 0 && place_of[wire].is_slot != 0)
        vacant.push_back(place_of[wire].at);
    }
    const std::int32_t low = place(gate.needs_low);
    const std::int32_t high = place(gate.needs_high);
    if (!is_used(gate)) continue;
    steps.push_back({place_of[gate.a], place_of[gate.b], gate.needs_low ? low : high,
                     gate.needs_high ? high : low, !gate.needs_low});
  }
  for (const auto wire : answers) results.push_back(place_of[wire]);
}

void BoxNetwork::run(const std::byte* in, Index columns, std::byte* out,
                     Buffer<std::byte>& scratch) const {
  HWY_DYNAMIC_DISPATCH(run_network)(*this, in, columns, out, scratch.reserve(slots_ * kRowSlack));
}

}  // namespace boxwin::detail::kernels
#endif
