#pragma once

#include <vector>

#include "formats/bytes.hpp"

namespace boxwin::detail {

/// The text as valid UTF-8, which may start with a byte-order mark. `encoding` is a name that iconv
/// knows, or empty to go by the bytes. A guess adds to `notes`.
Bytes decode(Bytes bytes, const std::string& encoding, std::vector<std::string>& notes);

}  // namespace boxwin::detail
