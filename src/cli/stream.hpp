#pragma once

#include "cli/arguments.hpp"
#include "cli/output.hpp"

namespace boxwin::detail::cli {

/// `--stream`: writes each row as soon as it is final, and keeps only the rows that wait.
void stream_table(const Arguments& arguments, Output& output);

}  // namespace boxwin::detail::cli
