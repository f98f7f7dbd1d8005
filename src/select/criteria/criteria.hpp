// The criteria. Each is a function from a Problem to a Choice, in the file of its name.
#pragma once

#include <array>

#include "select/problem.hpp"
#include "summary/sample_spectrum.hpp"

namespace boxwin::detail {

Choice by_auto(const Problem& problem);
Choice by_paper(const Problem& problem);
Choice by_cv(const Problem& problem);
Choice by_cycle(const Problem& problem);
Choice by_asap(const Problem& problem);

struct CriterionSpec {
  std::string_view name;
  Choice (*choose)(const Problem& problem);
  /// Whether centred windows of even length, from 2, are candidates too.
  bool takes_even_windows = false;
  /// Whether it reads the samples themselves, and so needs them in memory.
  bool reads_samples = false;
};

/// In the order of `Criterion`.
inline constexpr std::array<CriterionSpec, 5> kCriteria = {{
    {"auto", by_auto},
    {"paper", by_paper},
    {"cv", by_cv},
    {.name = "cycle", .choose = by_cycle, .takes_even_windows = true, .reads_samples = true},
    {.name = "asap", .choose = by_asap, .takes_even_windows = true, .reads_samples = true},
}};

inline const CriterionSpec& spec_of(Criterion criterion) {
  return kCriteria.at(static_cast<std::size_t>(criterion));
}

/// `auto` for many series. Their mean spectrum tells noise from signal far better than any one
/// does. `problem` is that of a typical one.
SampleSpectrum spectrum_for_auto(const Problem& problem);
Selection by_auto_on_all(const Problem& problem, std::span<const SampleSpectrum> all);

// What `auto` borrows from the others.

/// `cv` without its notes. No one sample's loss counts for more than `cap`.
Selection cross_validate(const Problem& problem, double cap = kInfinity);

/// What a quick look finds of a cycle.
struct Cycle {
  /// 1 if there is none.
  Index period = 1;
  /// Whether it is plain to see in a plot.
  bool is_strong = false;
};
Cycle find_cycle_quickly(const Problem& problem);

}  // namespace boxwin::detail
