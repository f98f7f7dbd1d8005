// What stands for missing in a file, and what alpha means: on the way in, and on the way out.
#pragma once

#include "formats/image/image.hpp"

namespace boxwin::detail {

/// The nearest value that the type holds.
double as_stored(double value, PixelType type);

/// Adds the values that equal one of `marks`, or the file's no-data, to those that are missing.
/// Returns whether there are any.
bool mark_values(ImageFile& image, std::vector<double> marks);

/// Marks what is fully transparent. Colours that were multiplied by alpha become floats that are
/// not.
void take_out_alpha(ImageFile& image);

/// Makes the pixels of `result` from the floats of `made`, with alpha from `image`, whose file has
/// the type `given`. NaN becomes a no-data value that no result has: the one that `result` holds,
/// if that will do.
void store_results(const ImageFile& image, PixelType given, const ImageFile& made,
                   ImageFile& result);

/// A row of an image as doubles, with NaN for what is missing.
void read_row(const ImageFile& image, Index y, std::vector<double>& values);

}  // namespace boxwin::detail
