#pragma once

#include "cli/arguments.hpp"
#include "cli/output.hpp"
#include "cli/progress.hpp"
#include "formats/image/image.hpp"

namespace boxwin::detail::cli {

/// Does all that a command does with an image. The result goes to `file`.
void run_on_image(const Arguments& arguments, const ImageFile& image, Progress& progress,
                  Output& file, Output& printed);

}  // namespace boxwin::detail::cli
