// Carries a file's labels over to its result: all of them, but for what would be untrue there.
#pragma once

#include "formats/image/descriptions.hpp"

namespace boxwin::detail {

/// `result` has its format and type. Its labels then also say what it lacks.
void carry_labels(const ImageFile& image, Meaning meaning, ImageFile& result);

}  // namespace boxwin::detail
