#pragma once

#include "base/parallel.hpp"
#include "formats/bytes.hpp"

namespace boxwin::detail {

/// Makes blocks 0 ... count - 1 on several threads, and passes them to `sink` in order, one at a
/// time. Only a few blocks for each thread are held at once.
void write_in_order(Index count, const std::function<void(Index block, Bytes& out)>& make,
                    const std::function<void(std::string_view)>& sink, const Workers& workers);

}  // namespace boxwin::detail
