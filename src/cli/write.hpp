// Writes the table with its results, in the format that the output's name asks for.
#pragma once

#include "cli/output.hpp"
#include "cli/results.hpp"

namespace boxwin::detail::cli {

/// Throws if the output could not hold the table, or would lose some of the input that it replaces.
void check_output(const Arguments& arguments, const Table& table);

void write_table(const Arguments& arguments, const Table& table, const Results& results,
                 Output& output, const Workers& workers);

/// Whether rows with this separator can be copied to the output as they are.
bool keeps_separator(const Arguments& arguments, char separator);

}  // namespace boxwin::detail::cli
