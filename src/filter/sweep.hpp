// Drives a filter along a series: tile by tile, on several threads.
#pragma once

#include "base/parallel.hpp"
#include "filter/filter.hpp"
#include "series/samples.hpp"

namespace boxwin::detail {

class Sweep {
 public:
  /// `window` says which samples the filter needs around each of the `positions`.
  Sweep(const Samples& samples, Range positions, const Window& window, FilterFactory make_filter,
        const Companions& companions = {});

  /// Writes the output for the positions to out[0], out[1], ...
  template <typename T>
  void write(T* out, const Workers& workers);

  /// The sum of the outputs, each at most `cap`, and how many are not NaN.
  kernels::Total total(double cap, const Workers& workers);

  /// Calls `use(positions, outputs)` on any thread, for tiles that start at multiples of `unit`.
  void visit(Index unit, const Workers& workers,
             const std::function<void(Range, const double*)>& use);

 private:
  struct Worker {
    std::unique_ptr<Filter> filter;
    Buffer<double> input;
    Buffer<double> output;
    Companions::Scratch beside{};
  };

  [[nodiscard]] Index first_position() const;
  [[nodiscard]] Index job_length() const;
  [[nodiscard]] Index jobs() const;

  template <typename Step>
  void for_each_tile(const Workers& workers, const Step& step);
  void run(Worker& worker, Range tile, double* out) const;

  const Samples& samples_;
  Range positions_;
  Index before_;
  Index after_;
  Companions companions_;
  FilterFactory make_filter_;
  std::unique_ptr<Filter> first_filter_;
  Tiling tiling_;
};

/// `Sweep::write` with `make_filter`.
template <typename T>
void apply(const Samples& samples, Range positions, const Statistic& statistic,
           const Window& window, Index min_count, T* out, const Workers& workers = Workers(),
           const Companions& companions = {}) {
  Sweep(
      samples, positions, window, [&] { return make_filter(statistic, window, min_count); },
      companions)
      .write(out, workers);
}

}  // namespace boxwin::detail
