#include "spectrum/lag_products.hpp"

#include "base/fft.hpp"
#include "spectrum/autocorrelation.hpp"

namespace boxwin::detail {
namespace {

Index block_for_lags(Index last_lag) { return power_of_two_from(std::max<Index>(last_lag, 512)); }

/// Products of differences up to a lag, from transforms twice that long.
class BlockSpectra {
 public:
  BlockSpectra(const Samples& samples, Index last_lag)
      : samples_(samples),
        block_(block_for_lags(last_lag)),
        fft_(2 * block_),
        signal_(2 * block_),
        spectra_(4 * block_) {}

  [[nodiscard]] Index block() const { return block_; }

  /// Adds the spectrum of the products whose first factor lies in `range`, and second before `end`.
  void add_inside(Range range, Index end, Complex* sum) {
    // The two halves of the range go through one transform, as its real and imaginary parts.
    const Index half = round_up(divide_up(range.size(), 2), block_);
    Complex* current = spectra_.data();
    Complex* next = current + 2 * block_;
    const auto transform_from = [&](Index first, Complex* spectrum) {
      transform({first, end}, {first + half, end}, spectrum);
    };
    transform_from(range.first, current);
    for (Index first = range.first; first < range.first + half; first += block_) {
      transform_from(first + block_, next);
      // Changing every other sign moves the next block behind this one.
      for (Index k = 0; k < 2 * block_; k += 2) {
        sum[k] += multiply(std::conj(current[k]), current[k] + next[k]);
        sum[k + 1] += multiply(std::conj(current[k + 1]), current[k + 1] - next[k + 1]);
      }
      std::swap(current, next);
    }
  }

  /// Adds `share` of the products that span `seam` and start no sooner than `earliest`.
  void add_across(Index seam, Index earliest, double share, Complex* sum) {
    Complex* left = spectra_.data();
    Complex* right = left + 2 * block_;
    transform({seam - block_, seam}, {}, left, earliest);
    transform({seam, seam + block_}, {}, right);
    for (Index k = 0; k < 2 * block_; ++k) {
      sum[k] += multiply(std::conj(left[k]), right[k]) * (k % 2 == 0 ? share : -share);
    }
  }

  std::vector<double> products(const Complex* sum, Index last_lag) {
    fft_.inverse(sum, signal_.data());
    std::vector<double> products(last_lag + 1);
    for (Index k = 0; k <= last_lag; ++k) products[k] = signal_.data()[k].real() / (2.0 * block_);
    return products;
  }

 private:
  /// The spectrum of a block from the start of each range. What lies outside the ranges is zero.
  void transform(Range real, Range imaginary, Complex* spectrum,
                 Index earliest = std::numeric_limits<Index>::min()) {
    std::fill_n(signal_.data(), 2 * block_, 0.0);
    auto* parts = reinterpret_cast<double*>(signal_.data());
    for (const Range& range : {real, imaginary}) {
      const Range used{std::max(range.first, earliest), std::min(range.last, range.first + block_)};
      if (used.size() > 0) {
        const double* y = samples_.read({used.first, used.last + 1}, scratch_);
        double* out = parts + 2 * (used.first - range.first);
        for (Index i = 0; i < used.size(); ++i) out[2 * i] = y[i + 1] - y[i];
      }
      ++parts;
    }
    fft_.forward(signal_.data(), spectrum);
  }

  const Samples& samples_;
  Index block_;
  Fft fft_;
  Buffer<Complex> signal_;
  Buffer<Complex> spectra_;
  Buffer<double> scratch_;
};

std::vector<double> products_in_blocks(const Samples& samples, Range positions, Index last_lag,
                                       const Workers& workers) {
  constexpr Index kMostJobs = 32;
  BlockSpectra blocks(samples, last_lag);
  const Index size = 2 * blocks.block();
  const Index job_length = round_up(std::max(8 * size, positions.size() / kMostJobs), size);
  const Index jobs = divide_up(positions.size(), job_length);
  const Buffer<Complex> sums(jobs * size);
  Complex* sum = sums.data();
  const auto make_blocks = [&] { return BlockSpectra(samples, last_lag); };
  workers.run_with(jobs, make_blocks, [&](Index job, BlockSpectra& own) {
    const Index first = positions.first + job * job_length;
    std::fill_n(sum + job * size, size, 0.0);
    own.add_inside({first, std::min(first + job_length, positions.last)}, positions.last,
                   sum + job * size);
  });
  for (Index i = size; i < jobs * size; ++i) sum[i % size] += sum[i];

  blocks.add_across(positions.last, positions.first, 1.0, sum);
  // A reflected cycle is the series forwards and backwards. Backwards it has the same products, but
  // those across its start in place of those across its end. Under `wrap` these two cancel.
  if (positions.first == 0) blocks.add_across(0, -size, 0.5, sum);
  if (positions.last == samples.size()) blocks.add_across(positions.last, -size, -0.5, sum);
  return blocks.products(sum, last_lag);
}

std::vector<double> products_of_cycle(const Samples& samples, Index period, Index last_lag,
                                      const Workers& workers) {
  const auto differences = [&](Range positions, double* out) {
    Buffer<double> scratch;
    const double* y = samples.read({positions.first, positions.last + 1}, scratch);
    for (Index i = 0; i < positions.size(); ++i) out[i] = y[i + 1] - y[i];
  };
  std::vector<double> products = cyclic_autocorrelation(period, differences, last_lag, workers);
  if (period != samples.size()) {
    for (double& product : products) product /= 2;
  }
  return products;
}

}  // namespace

Index lag_reach(Index last_lag) { return block_for_lags(last_lag) + 1; }

std::vector<double> lag_products(const Samples& samples, Edges edges, Range positions,
                                 Index last_lag, const Workers& workers) {
  const Index size = samples.size();
  if (positions.size() == size && last_lag > size / 16) {
    return products_of_cycle(samples, edges == Edges::wrap ? size : 2 * size, last_lag, workers);
  }
  return products_in_blocks(samples, positions, last_lag, workers);
}

}  // namespace boxwin::detail
