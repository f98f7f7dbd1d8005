#pragma once

#include "cli/output.hpp"
#include "cli/results.hpp"

namespace boxwin::detail::cli {

/// A line for each series and the notes, for people. The lines are the data of `select` and
/// `score`, and then go to `data`; all else goes to standard error.
void print_summary(const Arguments& arguments, const Table& table, const Results& results,
                   Output& data);

/// Where the table is, its time, its series and what was passed through. `step` is the usual one of
/// the axis, or 0. A table without rows is a stream's.
std::string describe_reading(const Table& table, double step, bool is_even);

/// A line on standard error.
void tell(const std::string& line);

}  // namespace boxwin::detail::cli
