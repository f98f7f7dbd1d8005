#pragma once

#include <string>

#include "base/notes.hpp"
#include "base/parallel.hpp"
#include "boxwin/options.hpp"

namespace boxwin::detail {

/// Replaces the spikes of a series, in place and without a given window. Returns notes.
std::vector<Note> remove_spikes(std::span<double> y, std::optional<double> threshold,
                                Replace replace, const Workers& workers);

}  // namespace boxwin::detail
