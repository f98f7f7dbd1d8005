#include "series/samples.hpp"

#include <type_traits>

#include "kernels/kernels.hpp"

namespace boxwin::detail {
namespace {

Index modulo(Index value, Index period) {
  const Index rest = value % period;
  return rest < 0 ? rest + period : rest;
}

/// Positions that read samples start, start + step, ...: `length` of them before the rule turns.
struct Run {
  Index start;
  Index step;
  Index length;
};

std::optional<Run> run_from(Index position, Index size, Edges edges) {
  constexpr Index kEndless = std::numeric_limits<Index>::max();
  if (0 <= position && position < size) return Run{position, 1, size - position};
  if (edges == Edges::shrink) return std::nullopt;
  if (edges == Edges::nearest || size == 1) {
    return position < 0 ? Run{0, 0, -position} : Run{size - 1, 0, kEndless};
  }
  const Index period = edges == Edges::wrap ? size : 2 * size - (edges == Edges::mirror ? 2 : 0);
  const Index phase = modulo(position, period);
  if (phase < size) return Run{phase, 1, size - phase};
  return Run{period - phase - (edges == Edges::reflect ? 1 : 0), -1, period - phase};
}

}  // namespace

std::optional<Index> sample_at(Index position, Index size, Edges edges) {
  const std::optional<Run> run = run_from(position, size, edges);
  return run ? std::optional(run->start) : std::nullopt;
}

template <typename T>
const double* Array<T>::read(Range range, Buffer<double>& scratch) const {
  const Index held = std::ssize(values_);
  const Index first = range.first - origin_;
  const Index last = range.last - origin_;
  if constexpr (std::is_same_v<T, double>) {
    if (0 <= first && last <= held) return values_.data() + first;
  }
  double* out = scratch.reserve(range.size());
  for (Index position = first; position < last;) {
    const std::optional<Run> run = run_from(position, held, edges_);
    const Index absent = position < 0 ? -position : last;
    const Index length = std::min(last - position, run ? run->length : absent);
    if (!run) {
      std::fill_n(out, length, kNaN);
    } else if (run->step == 1) {
      if constexpr (std::is_same_v<T, float>) {
        kernels::convert(values_.data() + run->start, length, out);
      } else {
        std::copy_n(values_.data() + run->start, length, out);
      }
    } else {
      for (Index i = 0; i < length; ++i) out[i] = values_[run->start + i * run->step];
    }
    out += length;
    position += length;
  }
  return scratch.data();
}

const double* Backwards::read(Range range, Buffer<double>& scratch) const {
  Buffer<double> own;
  const double* y = forwards_.read({size() - range.last, size() - range.first}, own);
  std::reverse_copy(y, y + range.size(), scratch.reserve(range.size()));
  return scratch.data();
}

template class Array<float>;
template class Array<double>;

}  // namespace boxwin::detail
