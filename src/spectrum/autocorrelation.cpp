// The Wiener-Khinchin theorem, with the long transform done as short ones down the columns and
// along the rows of a matrix (Bailey's four steps). Those stay in cache and share out among
// threads. The spectrum is only squared, so it never has to be put in order.
#include "spectrum/autocorrelation.hpp"

#include <numbers>

#include <hwy/cache_control.h>
#include "base/buffer.hpp"
#include "base/fft.hpp"

namespace boxwin::detail {
namespace {

constexpr Index kShortestSplit = 1 << 14;

bool has_small_factors(Index size) {
  for (const Index prime : {2, 3, 5, 7}) {
    while (size % prime == 0) size /= prime;
  }
  return size == 1;
}

/// The period itself if it is fast; else a size with room for every lag not to wrap round.
Index transform_size(Index period) {
  if (2 * period <= kShortestSplit) return power_of_two_from(2 * period);  // Few sizes, few plans.
  if (has_small_factors(period)) return period;
  Index size = round_up(2 * period, 256);
  while (!has_small_factors(size)) size += 256;
  return size;
}

class Matrix {
 public:
  explicit Matrix(Index size)
      : size_(size),
        rows_(row_count(size)),
        columns_(size / rows_),
        values_((rows_ + 2) * columns_),
        down_(rows_),
        along_(columns_) {}

  [[nodiscard]] double* data() const { return values_.data(); }

  /// Replaces the values by their cyclic autocorrelation.
  void autocorrelate(const Workers& workers) const {
    transform_columns(true, workers);
    square_rows(workers);
    transform_columns(false, workers);
  }

 private:
  static constexpr Index kBatch = 16;

  /// Rows are the dearer way to cross memory, so there are fewer of them than columns.
  static Index row_count(Index size) {
    auto rows = static_cast<Index>(std::sqrt(size) / 2) + 1;
    const Index factor = size % 4 == 0 && rows > 4 ? 4 : 1;
    while (size % rows != 0 || rows % factor != 0) --rows;
    return rows;
  }

  /// A column's spectrum takes its place: real parts in the even rows, imaginary in the odd.
  void transform_columns(bool forward, const Workers& workers) const {
    const Index stride = round_up(rows_ + 2, 8) + 8;
    const Index spectrum_rows = rows_ / 2 * 2 + 2;
    const auto make_scratch = [&] { return Buffer<double>(2 * kBatch * stride); };
    workers.run_with(
        divide_up(columns_, kBatch), make_scratch, [&](Index job, const Buffer<double>& scratch) {
          double* corner = data() + job * kBatch;
          const Index width = std::min(kBatch, columns_ - job * kBatch);
          double* in = scratch.data();
          double* out = in + kBatch * stride;
          for (Index row = 0; row < (forward ? rows_ : spectrum_rows); ++row) {
            const double* from = corner + row * columns_;
            // The next batch: no hardware foresees a stride this long.
            for (Index c = kBatch; c < 2 * kBatch; c += 8) hwy::Prefetch(from + c);
            for (Index c = 0; c < width; ++c) in[c * stride + row] = from[c];
          }
          for (Index c = 0; c < width; ++c) {
            if (forward) {
              down_.forward(in + c * stride, reinterpret_cast<Complex*>(out + c * stride));
            } else {
              down_.inverse(reinterpret_cast<Complex*>(in + c * stride), out + c * stride);
            }
          }
          for (Index row = 0; row < (forward ? spectrum_rows : rows_); ++row) {
            for (Index c = 0; c < width; ++c) corner[row * columns_ + c] = out[c * stride + row];
          }
        });
  }

  /// The twiddle factors exp(-2 pi i row c / size), each the product of just two exact ones.
  void make_twiddles(Index row, Complex* twiddles) const {
    constexpr Index kFine = 32;
    const double angle =
        -2 * std::numbers::pi * static_cast<double>(row) / static_cast<double>(size_);
    for (Index c = 0; c < std::min(kFine, columns_); ++c) twiddles[c] = std::polar(1.0, angle * c);
    for (Index start = kFine; start < columns_; start += kFine) {
      const Complex coarse = std::polar(1.0, angle * start);
      const Index count = std::min(kFine, columns_ - start);
      for (Index c = 0; c < count; ++c) twiddles[start + c] = multiply(coarse, twiddles[c]);
    }
  }

  void square_rows(const Workers& workers) const {
    const Index stride = round_up(columns_, 4);
    const double scale = 1.0 / static_cast<double>(size_);
    const auto make_scratch = [&] { return Buffer<Complex>(3 * stride); };
    workers.run_with(rows_ / 2 + 1, make_scratch, [&](Index row, const Buffer<Complex>& scratch) {
      double* real = data() + 2 * row * columns_;
      double* imaginary = real + columns_;
      Complex* twiddles = scratch.data();
      Complex* line = twiddles + stride;
      Complex* spectrum = line + stride;
      make_twiddles(row, twiddles);
      for (Index c = 0; c < columns_; ++c) line[c] = multiply({real[c], imaginary[c]}, twiddles[c]);
      along_.forward(line, spectrum);
      for (Index c = 0; c < columns_; ++c) {
        spectrum[c] = squared_magnitude(spectrum[c]) * scale;
      }
      along_.inverse(spectrum, line);
      for (Index c = 0; c < columns_; ++c) {
        const Complex value = multiply(line[c], std::conj(twiddles[c]));
        real[c] = value.real();
        imaginary[c] = value.imag();
      }
    });
  }

  Index size_;
  Index rows_;
  Index columns_;
  Buffer<double> values_;
  RealFft down_;
  Fft along_;
};

}  // namespace

std::vector<double> cyclic_autocorrelation(Index period, const Fill& fill, Index last_lag,
                                           const Workers& workers) {
  const Index size = transform_size(period);
  const Workers alone;
  const Workers& team = size > 4 * kShortestSplit ? workers : alone;
  const Matrix matrix(size);
  double* x = matrix.data();
  team.run_parts(size, kShortestSplit, [&](Range part) {
    const Index end = std::clamp(period, part.first, part.last);
    if (end > part.first) fill({part.first, end}, x + part.first);
    std::fill(x + end, x + part.last, 0.0);
  });
  matrix.autocorrelate(team);

  // With padding, x holds the products that do not wrap; those that do stand at lag period - k.
  std::vector<double> r(x, x + std::min(last_lag + 1, period));
  for (Index k = 1; size != period && k < std::ssize(r); ++k) r[k] += x[period - k];
  for (Index k = period; k <= last_lag; ++k) r.push_back(r[k - period]);
  return r;
}

}  // namespace boxwin::detail
