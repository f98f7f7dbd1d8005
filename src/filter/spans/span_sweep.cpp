#include "filter/spans/span_sweep.hpp"

#include "filter/spans/slider.hpp"

namespace boxwin::detail {

std::vector<Range> span_tiles(Range positions, const Times& times, const Extent& extent,
                              const Statistic& statistic) {
  // A tile starts by reading a whole window, unless its statistic reads one at every position.
  const bool slides = statistic.spec().can(StatisticSpec::kSlides);
  const Index budget = statistic.loss ? 1 << 10 : 1 << 22;
  std::vector<Range> tiles;
  for (Index first = positions.first; first < positions.last; first = tiles.back().last) {
    const Index held = window_at(times, extent, first).size();
    const Index length =
        slides ? std::max<Index>(8192, 6 * held) : std::clamp<Index>(budget / (held + 1), 1, 2048);
    tiles.push_back({first, std::min(positions.last, first + length)});
  }
  return tiles;
}

void sweep_spans(const Samples& samples, Range positions, const Times& times, const Extent& extent,
                 const Statistic& statistic, Index min_count, const Workers& workers,
                 const std::function<void(const SpanTile&)>& use, double* out,
                 const Companions& companions) {
  const std::vector<Range> tiles = span_tiles(positions, times, extent, statistic);
  struct Memory {
    Buffer<Range> windows;
    Buffer<double> input;
    Buffer<double> output;
    Companions::Scratch beside;
  };
  workers.run_with(
      std::ssize(tiles), [] { return Memory(); },
      [&](Index job, Memory& memory) {
        const Range tile = tiles[job];
        const std::span windows(memory.windows.reserve(tile.size()), tile.size());
        find_windows(times, extent, tile, windows.data());
        double* values = out != nullptr ? out + (tile.first - positions.first)
                                        : memory.output.reserve(tile.size());
        for (Range part{tile.first, tile.first}; part.last < tile.last;) {
          const std::span rest = windows.subspan(part.last - tile.first);
          part = {part.last, extent.span.months > 0 ? part.last + in_order(rest) : tile.last};
          const Range covered = covered_by(rest.first(part.size()));
          // An open window may lack its own sample.
          const Range read{std::min(covered.first, part.first),
                           std::max(covered.last, part.last) + kernels::kSlack};
          const std::unique_ptr<Slider> slider = make_slider(statistic, min_count);
          slider->start_at(part.first, companions.read(read, memory.beside));
          slider->run(samples.read(read, memory.input), read.first, rest.first(part.size()),
                      values + (part.first - tile.first));
        }
        use({tile, windows.data(), values});
      });
}

}  // namespace boxwin::detail
