// The Wiener-Khinchin theorem, with the long transform done as short ones down the columns and
// along the rows of a matrix (Bailey's four steps). Those stay in cache and share out among
// threads. The spectrum is only squared, so it never has to be put in order.
#include "spectrum/autocorrelation.hpp"

#include <array>
#include <cstring>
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

Complex times_i(Complex z) { return {-z.imag(), z.real()}; }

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
  static constexpr Index kPairs = kBatch / 2;
  using Row = std::array<Complex, kPairs>;

  /// Neighbouring columns, with working memory for each two of them.
  struct Batch {
    [[nodiscard]] Complex* pair(Index number) const { return pairs + number * stride; }

    double* corner;
    Index width;
    Complex* pairs;
    Index stride;
  };

  /// Rows are the dearer way to cross memory, so there are fewer of them than columns.
  static Index row_count(Index size) {
    auto rows = static_cast<Index>(std::sqrt(size) / 2) + 1;
    const Index factor = size % 4 == 0 && rows > 4 ? 4 : 1;
    while (size % rows != 0 || rows % factor != 0) --rows;
    return rows;
  }

  /// A column's spectrum takes its place: real parts in the even rows, imaginary in the odd.
  ///
  /// Two real columns go through one complex transform, for which the library has vector code.
  void transform_columns(bool forward, const Workers& workers) const {
    const Index stride = round_up(rows_, 4) + 4;
    const auto make_scratch = [&] { return Buffer<Complex>(kPairs * stride); };
    workers.run_with(
        divide_up(columns_, kBatch), make_scratch, [&](Index job, const Buffer<Complex>& scratch) {
          const Batch batch{data() + job * kBatch, std::min(kBatch, columns_ - job * kBatch),
                            scratch.data(), stride};
          forward ? to_spectra(batch) : from_spectra(batch);
        });
  }

  void to_spectra(const Batch& batch) const {
    for (Index row = 0; row < rows_; ++row) {
      const Row values = read(batch, row);
      for (Index p = 0; p < kPairs; ++p) batch.pair(p)[row] = values[p];
    }
    for (Index p = 0; 2 * p < batch.width; ++p) down_.forward(batch.pair(p), batch.pair(p));
    // A real column's spectrum mirrors itself, which tells the two of a pair apart.
    for (Index k = 0; 2 * k <= rows_; ++k) {
      const Index mirror = k == 0 ? 0 : rows_ - k;
      Row reals;
      Row imaginaries;
      for (Index p = 0; p < kPairs; ++p) {
        const Complex difference = batch.pair(p)[k] - batch.pair(p)[mirror];
        reals[p] = 0.5 * (batch.pair(p)[k] + batch.pair(p)[mirror]);
        imaginaries[p] = -0.5 * times_i(difference);
      }
      write(batch, 2 * k, reals);
      write(batch, 2 * k + 1, imaginaries);
    }
  }

  void from_spectra(const Batch& batch) const {
    for (Index k = 0; 2 * k <= rows_; ++k) {
      const Index mirror = k == 0 ? 0 : rows_ - k;
      const Row reals = read(batch, 2 * k);
      const Row imaginaries = k == mirror ? Row{} : read(batch, 2 * k + 1);
      for (Index p = 0; p < kPairs; ++p) {
        batch.pair(p)[k] = reals[p] + times_i(imaginaries[p]);
        batch.pair(p)[mirror] = reals[p] - times_i(imaginaries[p]);
      }
    }
    for (Index p = 0; 2 * p < batch.width; ++p) down_.inverse(batch.pair(p), batch.pair(p));
    for (Index row = 0; row < rows_; ++row) {
      Row values;
      for (Index p = 0; p < kPairs; ++p) values[p] = batch.pair(p)[row];
      write(batch, row, values);
    }
  }

  /// With zeros beyond the last column.
  [[nodiscard]] Row read(const Batch& batch, Index row) const {
    const double* from = batch.corner + row * columns_;
    // The next batch: no hardware foresees a stride this long.
    for (Index c = kBatch; c < 2 * kBatch; c += 8) hwy::Prefetch(from + c);
    Row values{};
    copy_columns(from, batch.width, reinterpret_cast<double*>(values.data()));
    return values;
  }

  void write(const Batch& batch, Index row, const Row& values) const {
    copy_columns(reinterpret_cast<const double*>(values.data()), batch.width,
                 batch.corner + row * columns_);
  }

  static void copy_columns(const double* from, Index width, double* to) {
    // A constant length is copied without a call.
    width == kBatch ? std::memcpy(to, from, kBatch * sizeof(double)) : std::copy_n(from, width, to);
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
    const auto make_scratch = [&] { return Buffer<Complex>(2 * stride); };
    workers.run_with(rows_ / 2 + 1, make_scratch, [&](Index row, const Buffer<Complex>& scratch) {
      double* real = data() + 2 * row * columns_;
      double* imaginary = real + columns_;
      Complex* twiddles = scratch.data();
      Complex* line = twiddles + stride;
      make_twiddles(row, twiddles);
      for (Index c = 0; c < columns_; ++c) line[c] = multiply({real[c], imaginary[c]}, twiddles[c]);
      along_.forward(line, line);
      for (Index c = 0; c < columns_; ++c) line[c] = squared_magnitude(line[c]) * scale;
      along_.inverse(line, line);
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
  Fft down_;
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
