#pragma once

#include "cli/arguments.hpp"
#include "cli/output.hpp"
#include "cli/progress.hpp"
#include "formats/image/image.hpp"

namespace boxwin::detail::cli {

/// Does all that a command does with an image. The result goes to `file`.
void run_on_image(const Arguments& arguments, ImageFile image, Progress& progress, Output& file,
                  Output& printed);

/// Its pixels that are not 0.
Footprint read_footprint(const std::string& path);

}  // namespace boxwin::detail::cli
