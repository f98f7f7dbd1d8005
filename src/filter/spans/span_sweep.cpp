#include "filter/spans/span_sweep.hpp"

#include "filter/spans/slider.hpp"

namespace boxwin::detail {

void sweep_spans(const Samples& samples, const Times& times, const Extent& extent,
                 const Statistic& statistic, Index min_count, const Workers& workers,
                 const std::function<void(const SpanTile&)>& use) {
  // A job starts by reading a whole window, unless its statistic reads one at every position.
  const bool slides = statistic.is_mean() || statistic.is_order();
  const Index budget = statistic.kind == Statistic::Kind::custom ? 1 << 10 : 1 << 22;
  std::vector<Range> jobs;
  for (Index first = 0; first < samples.size(); first = jobs.back().last) {
    const Index held = window_at(times, extent, first).size();
    const Index length =
        slides ? std::max<Index>(8192, 6 * held) : std::clamp<Index>(budget / (held + 1), 1, 2048);
    jobs.push_back({first, std::min(samples.size(), first + length)});
  }
  struct Memory {
    Buffer<Range> windows;
    Buffer<double> input;
    Buffer<double> output;
  };
  workers.run_with(
      std::ssize(jobs), [] { return Memory(); },
      [&](Index job, Memory& memory) {
        const Range positions = jobs[job];
        const std::span windows(memory.windows.reserve(positions.size()), positions.size());
        find_windows(times, extent, positions, windows.data());
        const Range covered = covered_by(windows);
        const double* y =
            samples.read({covered.first, covered.last + kernels::kSlack}, memory.input);
        make_slider(statistic, min_count)
            ->run(y, covered.first, windows, memory.output.reserve(positions.size()));
        use({positions, windows.data(), memory.output.data()});
      });
}

}  // namespace boxwin::detail
