// Order statistics of small boxes, by the networks of circuit.hpp, with neighbouring boxes in the
// lanes of a vector. The medians of 3 by 3 and 5 by 5 are compiled. Any other network is a program,
// each step of which works on a few vectors in memory.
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

template <Index kSide>
constexpr Circuit<kSide * kSide, 12 * kSide * kSide> kMedian({kSide, kSide},
                                                             boxes_in_circuit({kSide, kSide}),
                                                             {kSide * kSide / 2, 1});

template <Index kSide, std::size_t kGate, typename V>
HWY_INLINE void run_gate(V* wires) {
  constexpr auto kOwn = kMedian<kSide>.gates[kGate];
  constexpr Index kLow = kMedian<kSide>.inputs + 2 * kGate;
  if constexpr (kOwn.needs_low) wires[kLow] = hn::Min(wires[kOwn.a], wires[kOwn.b]);
  if constexpr (kOwn.needs_high) wires[kLow + 1] = hn::Max(wires[kOwn.a], wires[kOwn.b]);
}

template <Index kSide, typename V, std::size_t... kGate>
HWY_INLINE void run_gates(V* wires, std::index_sequence<kGate...> /*gates*/) {
  // A list, since compilers limit the length of a fold.
  [[maybe_unused]] const int in_order[] = {(run_gate<kSide, kGate>(wires), 0)...};
}

template <typename T, Index kSide>
void compiled_medians(const std::byte* in, Index stride, Size outputs, std::byte* out) {
  constexpr Index kBoxes = boxes_in_circuit({kSide, kSide});
  constexpr const auto& kCircuit = kMedian<kSide>;
  const hn::ScalableTag<T> d;
  for (Index y = 0; y < outputs.rows; y += kBoxes) {
    for (Index x = 0; x < outputs.columns; x += hn::MaxLanes(d)) {
      hn::Vec<decltype(d)> wires[kCircuit.inputs + 2 * kCircuit.size];
#pragma GCC unroll 40
      for (Index i = 0; i < kCircuit.inputs; ++i)
        wires[i] =
            hn::LoadU(d, reinterpret_cast<const T*>(in + (y + i / kSide) * stride) + x + i % kSide);
      run_gates<kSide>(wires, std::make_index_sequence<kCircuit.size>{});
#pragma GCC unroll 4
      for (Index box = 0; box < kBoxes; ++box)
        hn::StoreU(wires[kCircuit.results[box]], d,
                   reinterpret_cast<T*>(out + (y + box) * stride) + x);
    }
  }
}

template <typename T>
HWY_INLINE void run_steps(std::span<const BoxNetwork::Step> steps, T* slots) {
  constexpr Index kSlot = kRowSlack / sizeof(T);
  const hn::ScalableTag<T> d;
  for (const BoxNetwork::Step step : steps) {
    const auto each_vector = [&](const auto& store) HWY_ATTR {
#pragma GCC unroll 4
      for (Index i = 0; i < kSlot; i += hn::MaxLanes(d))
        store(hn::Load(d, slots + step.a * kSlot + i), hn::Load(d, slots + step.b * kSlot + i),
              slots + i);
    };
    if (step.high == BoxNetwork::Step::kUnwanted) {
      each_vector([&](auto a, auto b, T* to)
                      HWY_ATTR { hn::Store(hn::Min(a, b), d, to + step.low * kSlot); });
    } else if (step.low == BoxNetwork::Step::kUnwanted) {
      each_vector([&](auto a, auto b, T* to)
                      HWY_ATTR { hn::Store(hn::Max(a, b), d, to + step.high * kSlot); });
    } else {
      each_vector([&](auto a, auto b, T* to) HWY_ATTR {
        hn::Store(hn::Min(a, b), d, to + step.low * kSlot);
        hn::Store(hn::Max(a, b), d, to + step.high * kSlot);
      });
    }
  }
}

template <typename T>
HWY_INLINE void copy_slot(const std::byte* from, std::byte* to) {
  const hn::ScalableTag<T> d;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < kRowSlack / sizeof(T); i += hn::MaxLanes(d))
    hn::StoreU(hn::LoadU(d, reinterpret_cast<const T*>(from) + i), d, reinterpret_cast<T*>(to) + i);
}

template <typename T>
void run_typed(const BoxNetwork& network, const std::byte* in, Index stride, Size outputs,
               std::byte* out, std::byte* slots) {
  const Size box = network.box;
  if (box.rows == box.columns && network.ranks.size == 1 &&
      network.ranks.lowest == box.area() / 2) {
    if (box.rows == 3) return compiled_medians<T, 3>(in, stride, outputs, out);
    if (box.rows == 5) return compiled_medians<T, 5>(in, stride, outputs, out);
  }
  const Index boxes = network.rows_at_once();
  const auto row_bytes = static_cast<Index>(outputs.columns * sizeof(T));
  for (Index y = 0; y < outputs.rows; y += boxes) {
    for (Index x = 0; x < row_bytes; x += kRowSlack) {
      std::byte* slot = slots;
      for (Index row = y; row < y + boxes + box.rows - 1; ++row) {
        for (Index k = 0; k < box.columns; ++k, slot += kRowSlack)
          copy_slot<T>(in + row * stride + x + k * sizeof(T), slot);
      }
      run_steps(network.steps, reinterpret_cast<T*>(slots));
      const std::uint16_t* result = network.results.data();
      for (Index row = y; row < y + boxes; ++row) {
        for (Index rank = 0; rank < network.ranks.size; ++rank)
          copy_slot<T>(slots + *result++ * kRowSlack,
                       out + (rank * outputs.rows + row) * stride + x);
      }
    }
  }
}

void run_network(const BoxNetwork& network, PixelType type, const std::byte* in, Index stride,
                 Size outputs, std::byte* out, std::byte* slots) {
  with_stored_type(type, []<typename T>(T) { return &run_typed<T>; })(network, in, stride, outputs,
                                                                      out, slots);
}

}  // namespace
}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boxwin::detail::kernels {

HWY_EXPORT(run_network);

// A wire gives up its slot at the last gate that reads it, so that all stay in the first cache.
BoxNetwork::BoxNetwork(Size box, RankRange ranks)
    : box(box), ranks(ranks), rows_at_once_(boxes_in_circuit(box)) {
  const auto circuit = std::make_unique<Circuit<kLargestArea, 20'000>>(box, rows_at_once_, ranks);
  const std::span gates(circuit->gates.data(), circuit->size);
  const auto is_used = [](const auto& gate) { return gate.needs_low || gate.needs_high; };
  const std::span answers(circuit->results.data(), rows_at_once_ * ranks.size);
  std::vector<int> readers(circuit->inputs + 2 * circuit->size);
  for (const auto& gate : gates) {
    for (const auto wire : {gate.a, gate.b}) readers[wire] += static_cast<int>(is_used(gate));
  }
  for (const auto wire : answers) ++readers[wire];

  std::vector<std::uint16_t> slot_of;
  for (; slots < circuit->inputs; ++slots) slot_of.push_back(slots);
  std::vector<std::uint16_t> vacant;
  const auto place = [&](bool is_needed) {
    if (vacant.empty()) vacant.push_back(slots++);
    if (!is_needed) return slot_of.emplace_back(Step::kUnwanted);
    slot_of.push_back(vacant.back());
    vacant.pop_back();
    return slot_of.back();
  };
  for (const auto& gate : gates) {
    const bool is_needed = is_used(gate);
    for (const auto wire : {gate.a, gate.b}) {
      if (is_needed && --readers[wire] == 0) vacant.push_back(slot_of[wire]);
    }
    const Step step{slot_of[gate.a], slot_of[gate.b], place(gate.needs_low),
                    place(gate.needs_high)};
    if (is_needed) steps.push_back(step);
  }
  for (const auto wire : answers) results.push_back(slot_of[wire]);
}

void BoxNetwork::run(PixelType type, const std::byte* in, Index stride, Size outputs,
                     std::byte* out, Buffer<std::byte>& scratch) const {
  HWY_DYNAMIC_DISPATCH(run_network)(*this, type, in, stride, outputs, out,
                                    scratch.reserve(slots * kRowSlack));
}

}  // namespace boxwin::detail::kernels
#endif
