// Times the kernels alone, in cache, to place the crossovers in src/kernels/order_statistics.cpp.
#include <benchmark/benchmark.h>

#include <random>
#include <vector>

#include "kernels/order/methods.hpp"

namespace {

using namespace boxwin;
using namespace boxwin::detail;

/// Runs `kernel(in, count, window, out)` along a noisy series, a tile at a time.
template <typename Kernel>
void time_tiles(benchmark::State& state, Index tile, const Kernel& kernel) {
  constexpr Index kSamples = 1 << 18;
  const Index window = state.range(0);
  std::mt19937_64 random(1);
  std::normal_distribution<double> noise;
  std::vector<double> in(kSamples + tile + window + kernels::kSlack);
  for (Index i = 0; i < std::ssize(in); ++i) in[i] = 3 * std::sin(i * 1e-4) + noise(random);
  std::vector<double> out(tile);
  Index first = 0;
  while (state.KeepRunning()) {
    kernel(in.data() + first, tile, window, out.data());
    benchmark::ClobberMemory();
    first = (first + tile) % kSamples;
  }
  using benchmark::Counter;
  state.counters["a sample"] = Counter(tile, Counter::kIsIterationInvariantRate | Counter::kInvert);
}

void mean(benchmark::State& state) {
  Buffer<double> scratch;
  const Index tile = round_up(2048, 8 * kernels::box_period(state.range(0)));
  time_tiles(state, tile, [&](const double* in, Index count, Index window, double* out) {
    kernels::box_sums(in, count, window, window, out, scratch);
  });
}

void median_by_network(benchmark::State& state) {
  time_tiles(state, 1024, [](const double* in, Index count, Index window, double* out) {
    kernels::order_by_network(in, count, window, {window / 2, 1}, out);
  });
}

void median_by_merging(benchmark::State& state) {
  kernels::OrderScratch scratch;
  const Index tile = kernels::order_tile(state.range(0), false);
  time_tiles(state, tile, [&](const double* in, Index count, Index window, double* out) {
    kernels::order_by_merging(in, count, window, {window / 2, 1}, out, scratch);
  });
}

void median_by_ranks(benchmark::State& state) {
  kernels::OrderScratch scratch;
  const Index tile = 4 * state.range(0);
  time_tiles(state, tile, [&](const double* in, Index count, Index window, double* out) {
    kernels::order_by_ranks(in, count, window, {window / 2, 1}, out, scratch);
  });
}

void median_by_sieve(benchmark::State& state) {
  kernels::OrderScratch scratch;
  const Index tile = 4 * state.range(0);
  time_tiles(state, tile, [&](const double* in, Index count, Index window, double* out) {
    kernels::order_by_sieve(in, count, window, {window / 2, 1}, out, scratch);
  });
}

BENCHMARK(mean)->Arg(3)->Arg(7)->Arg(31)->Arg(101)->Arg(1001)->Arg(10001);
BENCHMARK(median_by_network)->DenseRange(3, 9, 2);
BENCHMARK(median_by_merging)->Arg(11)->Arg(31)->Arg(101)->Arg(301)->Arg(1001)->Arg(2047);
BENCHMARK(median_by_ranks)->Arg(101)->Arg(1001)->Arg(2047)->Arg(10001)->Arg(100001);
BENCHMARK(median_by_sieve)->Arg(1001)->Arg(2047)->Arg(10001)->Arg(100001);

}  // namespace

BENCHMARK_MAIN();
