#include "formats/image/labels.hpp"

#include <fmt/format.h>

#include "formats/decode.hpp"
#include "frame/cells/text.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail {
namespace {

enum class Fate {
  kept,
  /// It says how the pixels were stored, which the writer says anew.
  rewritten,
  /// The labels hold it too, for the other format.
  shared,
  /// It goes by the pixels' type, and is lost with that.
  typed,
  outdated,
  /// It points into its file, or holds the old pixels.
  lost,
};

struct TagRule {
  int first;
  int last;
  Fate fate;
  std::string_view name{};
};

// The first that fits holds.
constexpr TagRule kTagRules[] = {
    {254, 266, Fate::rewritten},
    {270, 270, Fate::shared},
    {273, 273, Fate::rewritten},
    {274, 274, Fate::kept, "the orientation"},
    {277, 279, Fate::rewritten},
    {280, 281, Fate::outdated, "the stored statistics"},
    {282, 283, Fate::shared},
    {284, 284, Fate::rewritten},
    {288, 293, Fate::rewritten},
    {296, 296, Fate::shared},
    {301, 301, Fate::typed, "the transfer function"},
    {305, 305, Fate::kept, "the software's name"},
    {306, 306, Fate::kept, "the date"},
    {317, 317, Fate::rewritten},
    {320, 320, Fate::rewritten},
    {322, 328, Fate::rewritten},
    {330, 330, Fate::lost, "the pyramid of smaller pages"},
    {338, 339, Fate::rewritten},
    {340, 341, Fate::outdated, "the stored statistics"},
    {347, 347, Fate::rewritten},
    {512, 532, Fate::rewritten},
    {700, 700, Fate::kept, "XMP"},
    {0, 32767, Fate::kept, "the notes on its origin"},
    {32995, 32998, Fate::rewritten},
    {33550, 33550, Fate::kept, "the geographic tags"},
    {33560, 33560, Fate::lost, "Olympus's metadata"},
    {33628, 33631, Fate::lost, "MetaMorph's metadata"},
    {33920, 33922, Fate::kept, "the geographic tags"},
    {34264, 34264, Fate::kept, "the geographic tags"},
    {34412, 34412, Fate::lost, "Zeiss's metadata"},
    {34665, 34665, Fate::kept, "Exif"},
    {34675, 34675, Fate::shared},
    {34735, 34737, Fate::kept, "the geographic tags"},
    {34853, 34853, Fate::kept, "Exif"},
    {37724, 37724, Fate::lost, "Photoshop's layers"},
    {42112, 42112, Fate::kept, "GDAL's metadata"},
    {42113, 42113, Fate::rewritten},
    {50674, 50674, Fate::rewritten},
    {50838, 50839, Fate::kept, "ImageJ's colours and labels"},
    {50844, 50844, Fate::kept, "the geographic tags"},
    {0, 65535, Fate::kept, "its maker's own metadata"},
};

/// Returns whether it goes into the result.
bool meet(Fate fate, std::string_view name, bool is_alike, const ImageFile& image,
          ImageFile& result) {
  if (fate == Fate::rewritten) return false;
  if (image.format == result.format &&
      (fate == Fate::kept || fate == Fate::shared || (fate == Fate::typed && is_alike)))
    return true;
  if (fate != Fate::shared)
    (fate == Fate::outdated ? result.labels.outdated : result.labels.lost).emplace(name);
  return false;
}

bool carry_tag(TiffTag& tag, const ImageFile& image, Meaning meaning, ImageFile& result) {
  TagRule rule = *std::find_if(std::begin(kTagRules), std::end(kTagRules), [&](const TagRule& own) {
    return own.first <= tag.number && tag.number <= own.last;
  });
  if (rule.fate == Fate::rewritten) return false;
  if (!tag.value) return meet(Fate::lost, "a damaged tag", false, image, result);
  if (tag.number == TiffTag::kOrientation || tag.number == TiffTag::kUnit) {
    const std::vector<std::uint64_t> values = tag.numbers(image.labels.is_big_endian);
    const bool is_unit = tag.number == TiffTag::kUnit;
    if (values.size() != 1 || values[0] < (is_unit ? 1U : 2U) || values[0] > (is_unit ? 3U : 8U))
      return false;
  }
  if ((tag.type == TiffTag::kLink || tag.type == 18) && tag.linked.empty()) rule.fate = Fate::lost;
  if (!meet(rule.fate, rule.name, image.type == result.type, image, result)) return false;
  if (tag.number == TiffTag::kDescription)
    tag = TiffTag::of_bytes(tag.number, TiffTag::kText,
                            mend_description(*tag.value, image.type, meaning, result));
  if (tag.number == TiffTag::kGdalMetadata)
    tag = TiffTag::of_text(tag.number, mend_gdal_metadata(tag.text(), meaning, result));
  return true;
}

bool carry_chunk(std::string_view chunk, const ImageFile& image, ImageFile& result) {
  const std::string_view kind = chunk.substr(4, 4);
  const auto meets = [&](Fate fate, std::string_view name) {
    return meet(fate, name, image.type == result.type, image, result);
  };
  if (is_one_of(kind, {"tEXt", "zTXt", "iTXt"})) {
    const std::string_view keyword = chunk.substr(8, chunk.find('\0', 8) - 8);
    return meets(keyword == "Description" ? Fate::shared : Fate::kept, printable(keyword));
  }
  if (is_one_of(kind, {"pHYs", "iCCP"})) return meets(Fate::shared, "");
  if (is_one_of(kind, {"tIME", "iDOT"})) return false;
  if (is_one_of(kind, {"gAMA", "cHRM", "sRGB", "cICP", "mDCV", "cLLI"}))
    return meets(Fate::kept, "the colour space");
  if (is_one_of(kind, {"acTL", "fcTL", "fdAT"}))
    return meets(Fate::lost, "the animation's later frames");
  if (is_one_of(kind, {"sCAL", "oFFs", "sTER"})) return meets(Fate::kept, "the size and place");
  if (is_one_of(kind, {"sBIT", "hIST", "dSIG"}))
    return meets(Fate::outdated, kind == "dSIG" ? "the signature" : "the stored statistics");
  if (is_one_of(kind, {"bKGD", "pCAL"}))
    return meets(Fate::typed, kind == "bKGD" ? "the background colour" : "the calibration");
  // A small last letter says that a chunk does not depend on the pixels.
  return meets(kind[3] >= 'a' || kind == "sPLT" ? Fate::kept : Fate::lost,
               kind == "eXIf" ? "Exif" : "its maker's own metadata");
}

/// For PNG, which takes only UTF-8. It is empty if the description is no text.
std::string as_text(const std::string& description) {
  try {
    std::vector<std::string> unused;
    return std::string(decode(Bytes(description), "", unused).view());
  } catch (const InputError&) {
    return {};
  }
}

void carry_palette(const ImageFile& image, ImageFile& result) {
  const ImageLabels& given = image.labels;
  ImageLabels& labels = result.labels;
  // ImageJ shows any type through a table of 256 colours.
  const bool is_for_imagej = result.format == Format::tiff &&
                             given.description.starts_with("ImageJ=") &&
                             given.palette.size() == 768;
  const bool has_indices = result.type == image.type &&
                           given.photometric == ImageLabels::kPalette &&
                           result.format != Format::npy &&
                           (result.format == Format::tiff || result.type == PixelType::u8);
  const bool is_alike = result.type == image.type && result.format == image.format;
  if (!has_indices && !is_for_imagej && !is_alike) labels.palette.clear();
  if (!has_indices && given.photometric == ImageLabels::kPalette)
    labels.photometric = ImageLabels::kGrey;
  if (!given.palette.empty() && labels.palette.empty())
    labels.lost.insert(result.type == image.type
                           ? "the colour table"
                           : "the colour table, which needs the input's --dtype");
}

}  // namespace

void carry_labels(const ImageFile& image, Meaning meaning, ImageFile& result) {
  const ImageLabels& given = image.labels;
  ImageLabels& labels = result.labels = given;
  for (TiffTags& tags : labels.tags) {
    TiffTags kept;
    for (TiffTag& tag : tags) {
      if (carry_tag(tag, image, meaning, result)) kept.push_back(std::move(tag));
    }
    tags = std::move(kept);
  }
  std::erase_if(labels.chunks,
                [&](const std::string& chunk) { return !carry_chunk(chunk, image, result); });

  const bool is_npy = result.format == Format::npy;
  if (image.format == result.format || is_npy) {
    labels.resolution.reset();
    labels.description.clear();
    labels.colour_profile.clear();
  }
  if (result.format == Format::png && !labels.description.empty())
    labels.description = as_text(labels.description);
  carry_palette(image, result);
  if (image.format == result.format) return;
  if (given.resolution && is_npy) labels.lost.insert("the resolution");
  if (!given.description.empty() && labels.description.empty())
    labels.lost.insert("the description");
  if (!given.colour_profile.empty() && is_npy) labels.lost.insert("the colour profile");
}

}  // namespace boxwin::detail
