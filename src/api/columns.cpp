#include "api/columns.hpp"

#include <hwy/cache_control.h>
#include <mutex>

#include "api/many.hpp"

namespace boxwin::detail {
namespace {

/// Copies the first `count` columns of a matrix, and starts each `stride` after the last.
template <typename T>
void copy_columns(const T* matrix, Index rows, Index columns, Index count, Index stride, T* copy) {
  constexpr Index kBand = 8;  // Rows at once: a cache line of the copy.
  constexpr Index kAhead = 2 * kBand;
  Index top = 0;
  for (; top + kAhead + kBand <= rows; top += kBand) {
    for (Index c = 0; c < count; ++c) {
      // One line at each step, so that a later band arrives while this one is copied.
      hwy::Prefetch(matrix + (top + kAhead + c % kBand) * columns + std::min(c | 7, count - 1));
      for (Index row = top; row < top + kBand; ++row)
        copy[c * stride + row] = matrix[row * columns + c];
    }
  }
  for (; top < rows; ++top) {
    for (Index c = 0; c < count; ++c) copy[c * stride + top] = matrix[top * columns + c];
  }
}

}  // namespace

template <typename T>
std::set<std::string> filter_columns(const T* matrix, Index rows, Index columns, T* out,
                                     const Options& options, Task task) {
  std::mutex adding;
  std::set<std::string> warnings;
  // Neighbours share their cache lines, so they are taken out together, and smoothed while in
  // cache.
  const Index at_once = rows <= 4096 ? 64 : 32;
  const Index stride = round_up(rows, 16) + 8;
  for_each_series(
      divide_up(columns, at_once), at_once * rows, options, [&](Index block, const Options& own) {
        const Index first = block * at_once;
        const Index count = std::min(at_once, columns - first);
        const Buffer<T> copy(count * stride);
        copy_columns(matrix + first, rows, columns, count, stride, copy.data());
        std::vector<AnyLine> lines;
        for (Index c = 0; c < count; ++c)
          lines.emplace_back(Line<T>{{copy.data() + c * stride, static_cast<std::size_t>(rows)},
                                     out + (first + c) * rows});
        const PanelResult result = run_panel({.lines = lines, .task = task}, own);
        const std::scoped_lock lock(adding);
        warnings.merge(warnings_of(result.selections));
      });
  return warnings;
}

template std::set<std::string> filter_columns(const float*, Index, Index, float*, const Options&,
                                              Task);
template std::set<std::string> filter_columns(const double*, Index, Index, double*, const Options&,
                                              Task);

}  // namespace boxwin::detail
