// The checks of options that need no series.
#pragma once

#include "api/option_table.hpp"

namespace boxwin::detail {

/// Throws an OptionError if one is out of range, or contradicts another.
void validate(const Options& options, Task task);

/// Whether `adaptive` is a fixed mixture of windows, which looks at no sample outside them.
inline bool is_ladder(const Options& options) {
  return options.adaptive && options.align != Align::center &&
         spec_of(options.stat).can(StatisticSpec::kSpread);
}

/// Whether nothing is left to choose.
inline bool is_given(const Options& options) {
  return options.window || options.weights || options.span || is_ladder(options);
}

/// Whether no option needs a window of samples. The second throws an OptionError that names it.
bool is_fit_for_span(const Options& options);
void require_fit_for_span(const Options& options);

/// Throws unless the times and labels are absent, or as many as the samples.
void check_lengths(const Options& options, Index size);

/// Finite, not negative and not all zero.
void check_weight_values(std::span<const double> weights, std::string_view name);

/// At least one, all of one length, and each sound as weights.
void check_vertices(std::span<const std::vector<double>> vertices, std::string_view name);

}  // namespace boxwin::detail
