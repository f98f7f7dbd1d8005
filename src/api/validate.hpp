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

inline Index degree_of(const Options& options) {
  return options.degree.value_or(options.derivative > 0 ? std::min<Index>(options.derivative, 3) + 1
                                                        : 0);
}

/// Throws if the statistic is of pairs, and there is no second series.
void require_other(const std::variant<Stat, Loss>& stat, std::span<const double> other);

/// Whether nothing is left to choose.
inline bool is_given(const Options& options) {
  return options.window || options.weights || options.span || is_ladder(options);
}

/// Whether no option needs a window of samples. The second throws an OptionError that names it.
bool is_fit_for_span(const Options& options);
void require_fit_for_span(const Options& options);

/// Throws unless all that comes with the samples is absent, or sound and as long as they are.
void check_lengths(const Options& options, Index size);

/// Finite, not negative and not all zero.
void check_weight_values(std::span<const double> weights, std::string_view name);

/// At least one, all of one length, and each sound as weights.
void check_vertices(std::span<const std::vector<double>> vertices, std::string_view name);

}  // namespace boxwin::detail
