// libtiff unpacks the pixels, and tiff_tags.hpp reads all else.
#ifdef BOXWIN_HAS_TIFF
#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "formats/image/descriptions.hpp"
#include "formats/image/tiff_file.hpp"
#include "frame/cells/text.hpp"

namespace boxwin::detail {
namespace {

using Short = std::uint16_t;
using Long = std::uint32_t;

/// No usual compression packs even a blank page as well.
double most_bytes_in(std::string_view file) { return 50'000 * static_cast<double>(file.size()); }

PixelType type_of_page(const TiffFile& tiff) {
  const unsigned bits = tiff.field<Short>(TIFFTAG_BITSPERSAMPLE, 1);
  const auto kind = tiff.field<Short>(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT);
  std::optional<PixelType> type;
  if (kind == SAMPLEFORMAT_IEEEFP && bits == 16) return PixelType::f32;
  if (kind == SAMPLEFORMAT_UINT && 0 < bits && bits < 16)
    return bits <= 8 ? PixelType::u8 : PixelType::u16;
  if (1 <= kind && kind <= 3 && bits % 8 == 0)
    type = type_named(fmt::format("{}{}", "uif"[kind - 1], bits / 8));
  if (!type)
    throw InputError(
        fmt::format("TIFF samples of this kind and {} bits are not read: convert them to 8 or 16 "
                    "bits, or float32",
                    bits));
  return *type;
}

/// The current page, without its pixels.
ImageFile describe_page(const TiffFile& tiff) {
  auto photometric = tiff.field<Short>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
  const auto compression = tiff.field<Short>(TIFFTAG_COMPRESSION, COMPRESSION_NONE);
  if (photometric == PHOTOMETRIC_YCBCR && compression == COMPRESSION_JPEG) {
    tiff.set(TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
    photometric = PHOTOMETRIC_RGB;
  }
  if (photometric > PHOTOMETRIC_SEPARATED)
    throw InputError("a TIFF with a mosaic, YCbCr or Lab is not read: convert it to grey or RGB");
  if (TIFFIsCODECConfigured(compression) == 0)
    throw InputError(fmt::format(
        "this boxwin cannot unpack TIFF's compression number {}: save the file with Deflate or LZW",
        compression));
  ImageFile page{
      .format = Format::tiff,
      .type = type_of_page(tiff),
      .size = {tiff.field<Long>(TIFFTAG_IMAGELENGTH), tiff.field<Long>(TIFFTAG_IMAGEWIDTH)},
      .channels = tiff.field<Short>(TIFFTAG_SAMPLESPERPIXEL, 1),
      .labels = {.photometric = photometric,
                 .is_big_endian = tiff.bytes()[0] == 'M',
                 .is_packed = compression != COMPRESSION_NONE}};
  Short extras = 0;
  const Short* kinds = nullptr;
  TIFFGetField(tiff.get(), TIFFTAG_EXTRASAMPLES, &extras, &kinds);
  for (Index k = extras - 1; k >= 0 && page.channels > Index{extras}; --k) {
    if (kinds[k] != EXTRASAMPLE_UNSPECIFIED)
      page.alpha = {page.channels - extras + k, kinds[k] == EXTRASAMPLE_ASSOCALPHA};
  }
  const auto across = tiff.field<float>(TIFFTAG_XRESOLUTION);
  const int unit = std::clamp<int>(tiff.field<Short>(TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH), 1, 3);
  if (across > 0)
    page.labels.resolution = {across, tiff.field<float>(TIFFTAG_YRESOLUTION, across), unit};
  return page;
}

/// Those of the first page.
void read_labels(ImageFile& image) {
  ImageLabels& labels = image.labels;
  const TiffTags& tags = labels.tags[0];
  if (const TiffTag* tag = find_tag(tags, TiffTag::kDescription)) labels.description = tag->text();
  if (const TiffTag* tag = find_tag(tags, TiffTag::kProfile)) labels.colour_profile = *tag->value;
  if (const TiffTag* tag = find_tag(tags, TiffTag::kNoData)) {
    const std::string text(trim(tag->text()));
    if (double value = 0;
        fast_float::from_chars(text.data(), text.data() + text.size(), value).ptr != text.data())
      image.no_data = value;
  }
  const TiffTag* table = find_tag(tags, TiffTag::kPalette);
  const std::vector<std::uint64_t> colours =
      table != nullptr ? table->numbers(labels.is_big_endian) : std::vector<std::uint64_t>();
  const bool has_indices =
      labels.photometric == ImageLabels::kPalette && size_of(image.type) <= 2 && !colours.empty();
  if (labels.photometric == ImageLabels::kPalette && !has_indices)
    labels.photometric = ImageLabels::kGrey;
  const Index given = std::ssize(colours) / 3;
  const Index length = has_indices ? Index{1} << 8 * size_of(image.type) : given;
  labels.palette.resize(3 * length);
  for (Index i = 0; i < 3 * length; ++i)
    labels.palette[i] = i % length < given ? colours[i / length * given + i % length] : 0;
}

/// Makes a row of so many values whole, if they have fewer bits than their type.
void unpack_row(const std::byte* packed, Index bits, Index count, PixelType type, std::byte* out) {
  if (bits >= 16 || bits == 8) std::memcpy(out, packed, count * bits / 8);
  if (bits == 16 && is_float(type)) widen_halves(out, count);
  for (Index i = 0; bits < 16 && bits != 8 && i < count; ++i) {
    Short value = 0;
    for (Index bit = i * bits; bit < (i + 1) * bits; ++bit)
      value = value << 1 | (std::to_integer<int>(packed[bit / 8]) >> (7 - bit % 8) & 1);
    if (bits < 8) out[i] = static_cast<std::byte>(value);
    if (bits > 8) std::memcpy(out + 2 * i, &value, 2);
  }
}

/// Into every `step`th value from `first` on. Without `stored`, those are missing.
void place_row(const std::byte* stored, Index bits, Index count, Index step, Index first,
               ImageFile& image, std::vector<std::byte>& spare) {
  const Index size = size_of(image.type);
  std::byte* to = image.pixels.data() + first * size;
  if (stored != nullptr) {
    unpack_row(stored, bits, count, image.type, step == 1 ? to : spare.data());
    for (Index x = 0; step > 1 && x < count; ++x)
      std::memcpy(to + x * step * size, &spare[x * size], size);
    return;
  }
  for (Index x = 0; x < count; ++x) {
    std::memset(to + x * step * size, 0, size);
    image.marks()[first + x * step] = std::byte{1};
  }
}

/// Strips are tiles as wide as the page.
void read_page(const TiffFile& tiff, ImageFile& image, Index page) {
  const bool is_tiled = TIFFIsTiled(tiff.get()) != 0;
  const bool is_planar = tiff.field<Short>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
  const Index bits = tiff.field<Short>(TIFFTAG_BITSPERSAMPLE, 1);
  ImageFile tile{.type = image.type, .channels = is_planar ? 1 : image.channels};
  tile.size = is_tiled
                  ? Size{tiff.field<Long>(TIFFTAG_TILELENGTH), tiff.field<Long>(TIFFTAG_TILEWIDTH)}
                  : Size{std::min<Index>(tiff.field<Long>(TIFFTAG_ROWSPERSTRIP, UINT32_MAX),
                                         image.size.rows),
                         image.size.columns};
  tile.allocate(most_bytes_in(tiff.bytes()));
  const Size grid{divide_up(image.size.rows, tile.size.rows),
                  divide_up(image.size.columns, tile.size.columns)};
  const Index stored_row = divide_up(tile.size.columns * tile.channels * bits, 8);
  std::vector<std::byte> whole(tile.row_bytes());
  for (Index k = 0; k < grid.area() * (is_planar ? image.channels : 1); ++k) {
    const Index top = k / grid.columns % grid.rows * tile.size.rows;
    const Index left = k % grid.columns * tile.size.columns;
    const Index rows = std::min(tile.size.rows, image.size.rows - top);
    const Index count = std::min(tile.size.columns, image.size.columns - left) * tile.channels;
    // GDAL leaves out a tile without data.
    const bool is_sparse = TIFFGetStrileOffset(tiff.get(), k) == 0;
    const auto decode = is_tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip;
    TiffFile::check(is_sparse || decode(tiff.get(), k, tile.pixels.data(),
                                        tile.size.rows * stored_row) >= rows * stored_row);

    for (Index y = 0; y < rows; ++y) {
      const Index first =
          ((page * image.size.rows + top + y) * image.size.columns + left) * image.channels +
          k / grid.area();
      const std::byte* stored = is_sparse ? nullptr : tile.pixels.data() + y * stored_row;
      place_row(stored, bits, count, image.channels / tile.channels, first, image, whole);
    }
  }
}

/// It is 0 where a page has no data.
void read_mask(const TiffFile& tiff, ImageFile& image, Index page) {
  ImageFile mask = describe_page(tiff);
  if (mask.size.rows != image.size.rows || mask.size.columns != image.size.columns ||
      mask.type != PixelType::u8 || (mask.channels != 1 && mask.channels != image.channels))
    throw InputError("the TIFF's mask does not match its page");
  mask.allocate();
  read_page(tiff, mask, 0);
  const Index values = image.size.area() * image.channels;
  for (Index i = 0; i < values; ++i) {
    if (mask.pixels.data()[i / (image.channels / mask.channels)] == std::byte{0})
      image.marks()[page * values + i] = std::byte{1};
  }
}

/// Calls `use(tiff, its tags, its kind)` on each directory.
template <typename Use>
void for_each_directory(std::string_view bytes, std::vector<TiffTags>& directories,
                        const Use& use) {
  const TiffFile tiff(bytes);
  for (TiffTags& tags : directories) {
    const bool is_first = &tags == directories.data();
    TiffFile::forgive(is_first || TIFFReadDirectory(tiff.get()) != 0);
    use(tiff, tags,
        is_first ? 0
                 : tiff.field<Long>(TIFFTAG_SUBFILETYPE) & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK));
  }
}

/// A stack with one directory, whose pages follow each other.
void read_unlisted_pages(std::string_view bytes, ImageFile& image) {
  const auto numbers = [&](int number) {
    const TiffTag* tag = find_tag(image.labels.tags[0], number);
    return tag != nullptr ? tag->numbers(image.labels.is_big_endian) : std::vector<std::uint64_t>();
  };
  const std::vector<std::uint64_t> starts = numbers(TiffTag::kStripOffsets);
  const std::vector<std::uint64_t> sizes = numbers(TiffTag::kStripBytes);
  const auto is = [&](int number, Index value) {
    const std::vector<std::uint64_t> all = numbers(number);
    return std::count(all.begin(), all.end(), value) > 0;
  };
  bool is_plain = !image.labels.is_packed && !starts.empty() && starts.size() == sizes.size() &&
                  image.labels.tags.size() == 1 && is(TiffTag::kBits, 8 * size_of(image.type)) &&
                  (image.channels == 1 || !is(TiffTag::kPlanar, 2));
  for (std::size_t k = 1; is_plain && k < starts.size(); ++k)
    is_plain = starts[k] == starts[k - 1] + sizes[k - 1];
  if (!is_plain)
    throw InputError(
        fmt::format("the TIFF describes {} pages but lists {}, and the others cannot be found: "
                    "save it with a directory for each page, or as .npy",
                    image.page_count(), image.labels.tags.size()));
  image.allocate(static_cast<double>(bytes.size()) - static_cast<double>(starts[0]));
  std::memcpy(image.pixels.data(), bytes.data() + starts[0], image.bytes());
  if (image.labels.is_big_endian != (std::endian::native == std::endian::big))
    swap_bytes(image.pixels.data(), image.bytes(), size_of(image.type));
}

void drop_untrue_descriptions(ImageFile& image, bool is_scattered) {
  ImageLabels& labels = image.labels;
  // tifffile's description gives the order of the axes, which the output need not have.
  const TiffTag* planar = find_tag(labels.tags[0], TiffTag::kPlanar);
  const bool is_reordered = image.channels > 1 && planar != nullptr &&
                            planar->numbers(labels.is_big_endian) == std::vector<std::uint64_t>{2};
  const auto is_untrue = [&](const TiffTag& tag) {
    return tag.number == TiffTag::kDescription &&
           (is_scattered || (is_reordered && tag.text().starts_with("{\"shape\"")));
  };
  for (TiffTags& tags : labels.tags) {
    if (std::erase_if(tags, is_untrue) > 0)
      labels.lost.insert(is_scattered ? "OME's description, which is of several files"
                                      : "the description");
  }
}

/// How many pages the file holds, and which of them form a volume.
void count_pages(ImageFile& image) {
  ImageLabels& labels = image.labels;
  const auto listed = std::ssize(labels.tags);
  Hyperstack stack;
  for (const TiffTag& tag : labels.tags[0]) {
    if (tag.number == TiffTag::kDescription && !stack.depth)
      stack = hyperstack_in(tag.text(), image);
  }
  Index pages = stack.is_scattered ? listed : std::max(listed, stack.pages);
  for (const TiffTags& tags : labels.tags) {
    const TiffTag* planes = find_tag(tags, TiffTag::kMetaMorphPlanes);
    const TiffTag* depth = find_tag(tags, TiffTag::kImageDepth);
    const TiffTag* text = find_tag(tags, TiffTag::kDescription);
    std::uint64_t held = planes != nullptr && listed == 1 ? planes->count : 1;
    if (depth != nullptr && depth->count == 1) held = depth->numbers(labels.is_big_endian)[0];
    if (text != nullptr && text->text().find("\"truncated\": true") != std::string::npos)
      held = std::clamp<Index>(hyperstack_in(text->text(), image).pages, 1, INT32_MAX);
    pages = std::max<Index>(
        pages, listed - 1 + static_cast<Index>(std::min<std::uint64_t>(held, INT32_MAX)));
  }
  if (pages > 1) image.pages = {pages};
  image.depth = stack.depth.value_or(Depth{pages});
  if (stack.is_scattered ||
      pages % std::max<Index>(1, image.depth.length * image.depth.stride) != 0)
    image.depth = {0};
  drop_untrue_descriptions(image, stack.is_scattered);
}

}  // namespace

ImageFile read_tiff(std::string_view bytes) {
  std::vector<TiffTags> directories = read_directories(bytes);
  ImageFile image;
  for_each_directory(bytes, directories, [&](const TiffFile& tiff, TiffTags& tags, Long kind) {
    if ((kind & FILETYPE_REDUCEDIMAGE) != 0)
      image.labels.lost.insert("the pyramid of smaller pages");
    if (kind != 0) return;
    ImageFile page = describe_page(tiff);
    if (image.labels.tags.empty()) {
      image = std::move(page);
    } else if (page.size.rows != image.size.rows || page.size.columns != image.size.columns ||
               page.type != image.type || page.channels != image.channels) {
      throw InputError(
          fmt::format("page {} has another size or type than the first: split the file",
                      image.labels.tags.size() + 1));
    }
    image.labels.tags.push_back(std::move(tags));
  });
  count_pages(image);
  read_labels(image);
  if (image.page_count() > std::ssize(image.labels.tags)) {
    read_unlisted_pages(bytes, image);
  } else {
    image.allocate(most_bytes_in(bytes));
    Index page = -1;
    for_each_directory(bytes, directories,
                       [&](const TiffFile& tiff, const TiffTags& /*tags*/, Long kind) {
                         if (kind == FILETYPE_MASK) read_mask(tiff, image, page);
                         if (kind != 0) return;
                         describe_page(tiff);  // It sets how JPEG is unpacked.
                         read_page(tiff, image, ++page);
                       });
  }
  if (image.alpha) image.move_channel(image.alpha->place, image.channels - 1);
  return image;
}

}  // namespace boxwin::detail
#endif
