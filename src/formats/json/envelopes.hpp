#pragma once

#include <set>
#include <string_view>

namespace boxwin::detail {

/// The arrays, numbered as they open, that wrap a table and are none themselves. The outer one of
/// [{"page": 1}, [{...}, {...}]] is such an envelope.
std::set<std::size_t> find_envelopes(std::string_view json);

}  // namespace boxwin::detail
