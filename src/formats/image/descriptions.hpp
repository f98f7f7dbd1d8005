// What ImageJ, OME, tifffile and GDAL say about the pixels, in text.
#pragma once

#include "formats/image/image.hpp"

namespace boxwin::detail {

/// The pages of a stack, as its first one describes them.
struct Hyperstack {
  /// 0 if it does not say.
  Index pages = 0;
  /// Along z, or else time, or else the pages. Never along channels.
  std::optional<Depth> depth{};
  /// Whether some of them are in other files.
  bool is_scattered = false;
};

Hyperstack hyperstack_in(std::string_view description, const ImageFile& image);

/// Whether its pixels are measurements, to which a palette only gives a look.
bool is_from_microscope(std::string_view description);

/// How a result stands to the pixels.
struct Meaning {
  /// The power of their unit in it, and whether it has their zero.
  int unit_power = 1;
  bool keeps_zero = true;
};

/// These make a text true of `result`, and say in its labels what they took out.
std::string mend_description(std::string text, PixelType was, Meaning meaning, ImageFile& result);
std::string mend_gdal_metadata(std::string text, Meaning meaning, ImageFile& result);

/// "uint8", in the order of PixelType.
inline constexpr std::string_view kPixelWords[] = {
    "uint8", "int8", "uint16", "int16", "uint32", "int32", "uint64", "int64", "float32", "float64"};
inline std::string_view word_of(PixelType type) { return kPixelWords[static_cast<int>(type)]; }

}  // namespace boxwin::detail
