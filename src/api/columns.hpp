#pragma once

#include "api/panel.hpp"

namespace boxwin::detail {

/// Smooths the columns of a matrix that is stored row by row. `out` gets them column by column.
/// Each is a series of its own, so the options have no `times`, `by` or `pooled`.
/// Returns whether any looks like degrees.
template <typename T>
bool smooth_columns(const T* matrix, Index rows, Index columns, T* out, const Options& options);

}  // namespace boxwin::detail
