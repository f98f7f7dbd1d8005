#pragma once

#include "base/notes.hpp"
#include "base/parallel.hpp"

namespace boxwin::detail {

/// Replaces the spikes of a series, in place and without a given window. Returns warnings.
std::vector<Note> remove_spikes(std::span<double> y, const Options& options,
                                const Workers& workers);

}  // namespace boxwin::detail
