#pragma once

#include "cli/output.hpp"
#include "cli/results.hpp"

namespace boxwin::detail::cli {

/// {"series": [...]}, as docs/command-line.md describes it.
void write_json(const Arguments& arguments, const Table& table, const Results& results,
                Output& output);

}  // namespace boxwin::detail::cli
