#include "api/columns.hpp"

#include <hwy/cache_control.h>
#include "api/many.hpp"

namespace boxwin::detail {

template <typename T>
void smooth_columns(const T* matrix, Index rows, Index columns, T* out, const Options& options) {
  // Neighbours share their cache lines, so they are taken out together, and smoothed while in
  // cache.
  constexpr Index kAtOnce = 32;
  constexpr Index kRowsAtOnce = 8;
  const Index stride = round_up(rows, 16) + 8;
  for_each_series(
      divide_up(columns, kAtOnce), kAtOnce * rows, options, [&](Index block, const Options& own) {
        const Index first = block * kAtOnce;
        const Index count = std::min(kAtOnce, columns - first);
        const Buffer<T> copy(count * stride);
        for (Index top = 0; top < rows; top += kRowsAtOnce) {
          const Index bottom = std::min(rows, top + kRowsAtOnce);
          for (Index row = bottom; row < std::min(rows, bottom + kRowsAtOnce); ++row) {
            for (Index c = 0; c < count; c += 8) hwy::Prefetch(matrix + row * columns + first + c);
          }
          for (Index c = 0; c < count; ++c) {
            for (Index row = top; row < bottom; ++row)
              copy.data()[c * stride + row] = matrix[row * columns + first + c];
          }
        }
        std::vector<AnyLine> lines;
        for (Index c = 0; c < count; ++c)
          lines.emplace_back(Line<T>{{copy.data() + c * stride, static_cast<std::size_t>(rows)},
                                     out + (first + c) * rows});
        run_panel({lines}, own);
      });
}

template void smooth_columns(const float*, Index, Index, float*, const Options&);
template void smooth_columns(const double*, Index, Index, double*, const Options&);

}  // namespace boxwin::detail
