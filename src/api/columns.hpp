#pragma once

#include "api/panel.hpp"

namespace boxwin::detail {

/// Filters the columns of a matrix that is stored row by row. `out` gets them column by column.
/// Each is a series of its own, so the options have no `times`, `by` or `pooled`.
/// Returns the warnings.
template <typename T>
std::set<std::string> filter_columns(const T* matrix, Index rows, Index columns, T* out,
                                     const Options& options, Task task);

}  // namespace boxwin::detail
