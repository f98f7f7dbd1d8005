// Turns the gates of circuit.hpp into the steps that by_network.cpp runs.
//
// Stores bound their speed. So a gate follows straight on one whose result it reads, wherever it
// can, and that result stays in registers. And a wire gives up its slot at the last gate that reads
// it, so that all stay in the first cache.
#include <memory>

#include "kernels/boxes/circuit.hpp"

namespace boxwin::detail::kernels {
namespace {

using AnyCircuit = Circuit<BoxNetwork::kMostMembers, 1024, 32'000>;

class Scheduler {
 public:
  Scheduler(const AnyCircuit& circuit, Size box, BoxNetwork& network)
      : circuit_(circuit),
        network_(network),
        wires_(circuit.inputs + 2 * circuit.size),
        earlier_reads_(2 * circuit.size) {
    const BoxNetwork::Layout layout = network.layout;
    const Index width = box.columns * box.layers;
    for (Index i = 0; i < circuit.inputs; ++i) {
      wires_[i].is_made = true;
      wires_[i].place = {static_cast<std::int32_t>(i / width * layout.row_stride +
                                                   i % width / box.columns * layout.layer_stride +
                                                   i % box.columns * size_of(layout.type)),
                         0};
    }
    for (Index g = 0; g < circuit.size; ++g) {
      const AnyCircuit::Gate& gate = circuit.gates[g];
      if (!gate.needs_low && !gate.needs_high) continue;
      for (Index side = 0; const Index wire : {gate.a, gate.b}) {
        earlier_reads_[2 * g + side] = std::exchange(wires_[wire].last_read, 2 * g + side);
        ++wires_[wire].readers;
        ++side;
      }
    }
  }

  void run() {
    const std::span answers(circuit_.results.data(), BoxNetwork::kRowsAtOnce * network_.ranks.size);
    for (const Index wire : answers) ++wires_[wire].readers;
    for (Index first = 0; first < circuit_.size; ++first) {
      for (Link link{first, kNone}; link.gate != kNone && is_due(link.gate);) link = add_step(link);
    }
    for (const Index wire : answers) network_.results.push_back(wires_[wire].place);
  }

 private:
  static constexpr Index kNone = -1;

  struct Wire {
    /// The gates that have yet to read it, and one more for an answer.
    Index readers = 0;
    /// A read is twice the gate, plus one for its second input.
    Index last_read = kNone;
    bool is_made = false;
    BoxNetwork::Operand place{BoxNetwork::kNowhere, 1};
  };

  /// A gate, and which of its inputs is in registers.
  struct Link {
    Index gate;
    Index held;
  };

  [[nodiscard]] Index low_of(Index gate) const { return circuit_.inputs + 2 * gate; }

  [[nodiscard]] bool is_due(Index gate) const {
    const AnyCircuit::Gate& own = circuit_.gates[gate];
    return (own.needs_low || own.needs_high) && !wires_[low_of(gate)].is_made &&
           wires_[own.a].is_made && wires_[own.b].is_made;
  }

  /// Returns the gate that can follow.
  Link add_step(Link link) {
    const AnyCircuit::Gate& gate = circuit_.gates[link.gate];
    const Index low = low_of(link.gate);
    BoxNetwork::Step step{};
    step.a = link.held == kNone ? take(gate.a) : Wire{}.place;
    step.b = take(std::cmp_equal(gate.b, link.held) ? gate.a : gate.b);
    wires_[low].is_made = wires_[low + 1].is_made = true;

    Link next{kNone, kNone};
    for (const Index wire : {low, low + 1}) {
      for (Index read = wires_[wire].last_read; read != kNone; read = earlier_reads_[read]) {
        if (is_due(read / 2) && (next.gate == kNone || wires_[wire].readers == 1))
          next = {read / 2, wire};
      }
    }
    if (next.gate != kNone) --wires_[next.held].readers;
    step.keeps_high = next.gate == kNone ? gate.needs_high : next.held > low;
    step.kept = slot_for(wires_[step.keeps_high ? low + 1 : low]);
    step.rest = slot_for(wires_[step.keeps_high ? low : low + 1]);
    network_.steps.push_back(step);
    return next;
  }

  BoxNetwork::Operand take(Index number) {
    Wire& wire = wires_[number];
    if (--wire.readers == 0 && wire.place.is_slot != 0) vacant_.push_back(wire.place.at);
    return wire.place;
  }

  std::int32_t slot_for(Wire& wire) {
    if (wire.readers == 0) return BoxNetwork::kNowhere;
    if (vacant_.empty()) vacant_.push_back(static_cast<std::int32_t>(network_.slots++ * kRowSlack));
    wire.place.at = vacant_.back();
    vacant_.pop_back();
    return wire.place.at;
  }

  const AnyCircuit& circuit_;
  BoxNetwork& network_;
  std::vector<Wire> wires_;
  /// For each read, the one before it of the same wire.
  std::vector<Index> earlier_reads_;
  std::vector<std::int32_t> vacant_;
};

}  // namespace

bool BoxNetwork::takes(const Shape& shape) {
  return shape.count <= kMostMembers && shape.box.columns * shape.box.layers <= 64 &&
         shape.box.area() <= 2 * kMostMembers;
}

BoxNetwork::BoxNetwork(const Shape& shape, RankRange ranks, Layout layout)
    : ranks(ranks), layout(layout) {
  const Size box = shape.box;
  std::vector<RowBits> rows(box.rows);
  shape.for_each(
      [&](Cell at) { rows[at.row] |= RowBits{1} << (at.layer * box.columns + at.column); });
  const auto circuit =
      std::make_unique<AnyCircuit>(rows, box.columns * box.layers, kRowsAtOnce, ranks);
  Scheduler(*circuit, box, *this).run();
}

}  // namespace boxwin::detail::kernels
