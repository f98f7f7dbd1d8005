// All pixels come first and in one stretch, which ImageJ counts on, and then the directories.
#include <zlib.h>

#include <fmt/format.h>
#include <bit>
#include <cmath>

#include "formats/image/image.hpp"

namespace boxwin::detail {
namespace {

using Numbers = std::vector<std::uint64_t>;

/// Those that say how the pixels are stored, and the labels that came from another format.
TiffTags tags_of_each_page(const ImageFile& image, Index strip_rows) {
  const ImageLabels& labels = image.labels;
  TiffTags tags;
  const auto add = [&](int number, TiffTag::Type type, const auto& values) {
    tags.push_back(TiffTag::of_numbers(number, type, Numbers(values.begin(), values.end()),
                                       labels.is_big_endian));
  };
  const auto add_one = [&](int number, Index value, Index times = 1) {
    add(number, value > UINT16_MAX ? TiffTag::kLong : TiffTag::kShort, Numbers(times, value));
  };
  const int photometric =
      labels.photometric.value_or(image.channels > 2 ? ImageLabels::kRgb : ImageLabels::kGrey);
  add_one(TiffTag::kWidth, image.size.columns);
  add_one(TiffTag::kHeight, image.size.rows);
  add_one(TiffTag::kBits, 8 * size_of(image.type), image.channels);
  add_one(TiffTag::kCompression, labels.is_packed ? 8 : 1);
  add_one(TiffTag::kPhotometric,
          photometric == ImageLabels::kMask ? ImageLabels::kGrey : photometric);
  add_one(TiffTag::kChannels, image.channels);
  add_one(TiffTag::kStripRows, strip_rows);
  add_one(TiffTag::kPlanar, 1);
  add_one(TiffTag::kSampleFormat,
          is_float(image.type) ? 3 : 1 + static_cast<int>(name_of(image.type)[0] == 'i'),
          image.channels);
  const Index colours = photometric == ImageLabels::kInks
                            ? 4
                            : 1 + 2 * static_cast<int>(photometric == ImageLabels::kRgb);
  Numbers extras;
  for (Index k = colours; k < image.channels; ++k)
    extras.push_back(image.alpha && k == image.alpha->place
                         ? 2 - static_cast<int>(image.alpha->is_associated)
                         : 0);
  if (!extras.empty()) add(TiffTag::kExtraChannels, TiffTag::kShort, extras);
  if (!labels.palette.empty()) add(TiffTag::kPalette, TiffTag::kShort, labels.palette);
  if (image.no_data)
    tags.push_back(TiffTag::of_text(TiffTag::kNoData, fmt::format("{}", *image.no_data)));
  if (!labels.description.empty())
    tags.push_back(TiffTag::of_text(TiffTag::kDescription, labels.description));
  if (!labels.colour_profile.empty())
    tags.push_back(TiffTag::of_bytes(TiffTag::kProfile, TiffTag::kBytes, labels.colour_profile));
  if (const auto& resolution = labels.resolution) {
    // A PNG's is a whole number, of pixels in a metre or in nothing.
    const double below = resolution->unit == ImageLabels::kNoUnit ? 1 : 100;
    add(TiffTag::kAcross, TiffTag::kRatio,
        std::array{std::round(resolution->across * below), below});
    add(TiffTag::kDown, TiffTag::kRatio, std::array{std::round(resolution->down * below), below});
    add_one(TiffTag::kUnit, resolution->unit);
  }
  return tags;
}

/// In the file's byte order, and packed if it is.
std::string stored_rows(const ImageFile& image, Range rows) {
  std::string plain(reinterpret_cast<const char*>(image.row(rows.first)),
                    rows.size() * image.row_bytes());
  if (image.labels.is_big_endian != (std::endian::native == std::endian::big))
    swap_bytes(reinterpret_cast<std::byte*>(plain.data()), std::ssize(plain), size_of(image.type));
  if (!image.labels.is_packed) return plain;
  uLongf size = compressBound(plain.size());
  std::string packed(size, '\0');
  if (compress2(reinterpret_cast<Bytef*>(packed.data()), &size,
                reinterpret_cast<const Bytef*>(plain.data()), plain.size(), 3) != Z_OK)
    throw std::bad_alloc();
  return packed.substr(0, size);
}

}  // namespace

void write_tiff(const ImageFile& image, const WriteBytes& write) {
  const ImageLabels& labels = image.labels;
  const Index strip_rows = std::clamp<Index>((1 << 18) / image.row_bytes(), 1, image.size.rows);
  const TiffTags shared = tags_of_each_page(image, strip_rows);
  std::vector<TiffTags> pages = labels.tags;
  pages.resize(image.page_count());
  std::vector<Range> strips;
  std::vector<std::string> packed;
  Numbers starts{16};
  Numbers sizes;
  for (Index top = 0; top < image.row_count(); top = strips.back().last) {
    strips.push_back({top, std::min(top + strip_rows, round_up(top + 1, image.size.rows))});
    if (labels.is_packed) packed.push_back(stored_rows(image, strips.back()));
    sizes.push_back(labels.is_packed ? std::ssize(packed.back())
                                     : strips.back().size() * image.row_bytes());
    starts.push_back(starts.back() + sizes.back());
  }

  bool is_big = starts.back() > 3'000'000'000;
  for (const TiffTags& tags : pages)
    is_big |= std::any_of(tags.begin(), tags.end(), [](const TiffTag& tag) {
      return tag.type >= TiffTag::kLong8 && tag.linked.empty();
    });
  const std::size_t each = strips.size() / pages.size();
  const TiffTag::Type links = is_big ? TiffTag::kLong8 : TiffTag::kLong;
  for (std::size_t first = 0; TiffTags& tags : pages) {
    tags.insert(tags.end(), shared.begin(), shared.end());
    tags.push_back(TiffTag::of_numbers(TiffTag::kStripOffsets, links,
                                       std::span(starts).subspan(first, each),
                                       labels.is_big_endian));
    tags.push_back(TiffTag::of_numbers(
        TiffTag::kStripBytes, links, std::span(sizes).subspan(first, each), labels.is_big_endian));
    first += each;
  }
  DirectoryWriter directories(starts.back(), is_big, labels.is_big_endian);
  write(directories.add_pages(pages));
  for (std::size_t k = 0; k < strips.size(); ++k)
    write(labels.is_packed ? packed[k] : stored_rows(image, strips[k]));
  write(directories.bytes());
}

}  // namespace boxwin::detail
