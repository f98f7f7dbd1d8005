#ifdef BOXWIN_HAS_TIFF
#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <algorithm>

#include "formats/image/image.hpp"
#include "formats/image/tiff_file.hpp"

namespace boxwin::detail {
namespace {

/// The letters of the values of SampleFormat, from 1 on.
constexpr std::string_view kSampleKinds = "uif";

using Short = std::uint16_t;
using Long = std::uint32_t;

/// No usual compression packs even a blank page as well.
double most_bytes_in(std::string_view file) { return 50'000 * static_cast<double>(file.size()); }

/// The current page, without its pixels.
ImageFile describe_page(const TiffFile& tiff) {
  const auto bits = tiff.field<Short>(TIFFTAG_BITSPERSAMPLE, 1);
  const std::size_t kind = tiff.field<Short>(TIFFTAG_SAMPLEFORMAT, 1) - 1U;
  const std::optional<PixelType> type =
      kind < 3 && bits % 8 == 0 ? type_named(fmt::format("{}{}", kSampleKinds[kind], bits / 8))
                                : std::nullopt;
  if (!type)
    throw InputError(
        fmt::format("TIFF samples of this kind and {} bits are not read: convert them to 8 or 16 "
                    "bits, or float32",
                    bits));
  auto photometric = tiff.field<Short>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
  const auto compression = tiff.field<Short>(TIFFTAG_COMPRESSION, COMPRESSION_NONE);
  if (photometric == PHOTOMETRIC_YCBCR && compression == COMPRESSION_JPEG) {
    tiff.set(TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
    photometric = PHOTOMETRIC_RGB;
  }
  if (photometric > PHOTOMETRIC_RGB && photometric != PHOTOMETRIC_SEPARATED)
    throw InputError(
        "a TIFF with a palette, a mosaic, YCbCr or Lab is not read: convert it to grey or RGB");
  if (TIFFIsCODECConfigured(compression) == 0)
    throw InputError(fmt::format("libtiff cannot unpack the compression number {}", compression));
  ImageFile page{
      .format = Format::tiff,
      .type = *type,
      .size = {tiff.field<Long>(TIFFTAG_IMAGELENGTH), tiff.field<Long>(TIFFTAG_IMAGEWIDTH)},
      .channels = tiff.field<Short>(TIFFTAG_SAMPLESPERPIXEL, 1),
      .labels = {.photometric = photometric,
                 .compression = compression,
                 .orientation = tiff.field<Short>(TIFFTAG_ORIENTATION, 1)}};
  Short extras = 0;
  const Short* kinds = nullptr;
  if (TIFFGetField(tiff.get(), TIFFTAG_EXTRASAMPLES, &extras, &kinds) == 1 && extras > 0 &&
      page.channels > 1) {
    page.has_alpha = kinds[extras - 1] != EXTRASAMPLE_UNSPECIFIED;
    page.labels.alpha_kind = kinds[extras - 1];
  }
  const auto across = tiff.field<float>(TIFFTAG_XRESOLUTION);
  const int unit = std::clamp<int>(tiff.field<Short>(TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH), 1, 3);
  if (across > 0)
    page.labels.resolution = {across, tiff.field<float>(TIFFTAG_YRESOLUTION, across), unit};
  return page;
}

/// Those beyond the layout of the pixels.
void read_other_tags(const TiffFile& tiff, ImageFile& image) {
  constexpr std::array<ttag_t, 6> kGeographic = {33550, 33922, 34264, 34735, 34736, 34737};
  constexpr ttag_t kNoData = 42113;
  for (int i = 0; i < TIFFGetTagListCount(tiff.get()); ++i) {
    const ttag_t tag = TIFFGetTagListEntry(tiff.get(), i);
    const TIFFField* field = TIFFFindField(tiff.get(), tag, TIFF_ANY);
    if (field == nullptr || tag == TIFFTAG_IMAGEDESCRIPTION) continue;
    if (tag == kNoData && TIFFFieldDataType(field) == TIFF_ASCII) {
      Long count = 0;
      const char* text = "";
      TIFFFieldPassCount(field) != 0 ? TIFFGetField(tiff.get(), tag, &count, &text)
                                     : TIFFGetField(tiff.get(), tag, &text);
      const char* end = text + (TIFFFieldPassCount(field) != 0 ? count : std::strlen(text));
      if (double value = 0; fast_float::from_chars(text, end, value).ec == std::errc())
        image.no_data = value;
    }
    const bool is_geographic =
        std::find(kGeographic.begin(), kGeographic.end(), tag) != kGeographic.end();
    image.dropped.emplace_back(is_geographic ? "the geographic tags" : TIFFFieldName(field));
  }
}

/// Strips are tiles as wide as the page.
void read_page(const TiffFile& tiff, const ImageFile& image, std::byte* page) {
  const bool is_tiled = TIFFIsTiled(tiff.get()) != 0;
  const bool is_planar = tiff.field<Short>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
  ImageFile tile{.type = image.type, .channels = is_planar ? 1 : image.channels};
  tile.size = is_tiled
                  ? Size{tiff.field<Long>(TIFFTAG_TILELENGTH), tiff.field<Long>(TIFFTAG_TILEWIDTH)}
                  : Size{std::min<Index>(tiff.field<Long>(TIFFTAG_ROWSPERSTRIP, UINT32_MAX),
                                         image.size.rows),
                         image.size.columns};
  tile.allocate(most_bytes_in(tiff.bytes()));
  const Size grid{divide_up(image.size.rows, tile.size.rows),
                  divide_up(image.size.columns, tile.size.columns)};
  const Index size = size_of(image.type);
  for (Index k = 0; k < grid.area() * (is_planar ? image.channels : 1); ++k) {
    const Index top = k / grid.columns % grid.rows * tile.size.rows;
    const Index left = k % grid.columns * tile.size.columns;
    const Index rows = std::min(tile.size.rows, image.size.rows - top);
    const Index columns = std::min(tile.size.columns, image.size.columns - left);
    const auto decode = is_tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip;
    tiff.check(decode(tiff.get(), k, tile.pixels.data(), tile.bytes()) >= rows * tile.row_bytes());
    for (Index y = 0; y < rows; ++y) {
      const std::byte* from = tile.pixels.data() + y * tile.row_bytes();
      std::byte* to =
          page + (top + y) * image.row_bytes() + (left * image.channels + k / grid.area()) * size;
      if (!is_planar) std::memcpy(to, from, columns * image.channels * size);
      for (Index x = 0; is_planar && x < columns; ++x)
        std::memcpy(to + x * image.channels * size, from + x * size, size);
    }
  }
}

/// Calls `use` on each page that is no thumbnail or mask. Returns whether there are such too.
template <typename Use>
bool for_each_page(std::string_view bytes, const Use& use) {
  const TiffFile tiff(bytes, "rm", "the TIFF file is cut or corrupt");
  bool has_others = false;
  for (bool is_first = true; is_first || TIFFReadDirectory(tiff.get()) != 0; is_first = false) {
    const bool is_other = !is_first && (tiff.field<Long>(TIFFTAG_SUBFILETYPE) &
                                        (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) != 0;
    if (!is_other) use(tiff, describe_page(tiff));
    has_others |= is_other;
  }
  tiff.check(true);
  return has_others;
}

void write_page_tags(const TiffFile& tiff, const ImageFile& image) {
  const ImageLabels& labels = image.labels;
  const int photometric =
      labels.photometric.value_or(image.channels > 2 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK);
  const bool is_lossless =
      labels.compression == COMPRESSION_NONE || labels.compression == COMPRESSION_LZW;
  tiff.set(TIFFTAG_IMAGEWIDTH, static_cast<Long>(image.size.columns));
  tiff.set(TIFFTAG_IMAGELENGTH, static_cast<Long>(image.size.rows));
  tiff.set(TIFFTAG_SAMPLESPERPIXEL, static_cast<int>(image.channels));
  tiff.set(TIFFTAG_BITSPERSAMPLE, static_cast<int>(8 * size_of(image.type)));
  tiff.set(TIFFTAG_SAMPLEFORMAT, static_cast<int>(1 + kSampleKinds.find(name_of(image.type)[0])));
  tiff.set(TIFFTAG_PHOTOMETRIC, photometric);
  tiff.set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
  tiff.set(TIFFTAG_ORIENTATION, labels.orientation);
  tiff.set(TIFFTAG_COMPRESSION, is_lossless ? labels.compression : COMPRESSION_ADOBE_DEFLATE);
  const int colours = photometric < PHOTOMETRIC_RGB
                          ? 1
                          : 3 + static_cast<int>(photometric == PHOTOMETRIC_SEPARATED);
  if (image.channels > colours) {
    std::vector<Short> extras(image.channels - colours, EXTRASAMPLE_UNSPECIFIED);
    if (image.has_alpha) extras.back() = labels.alpha_kind;
    tiff.set(TIFFTAG_EXTRASAMPLES, static_cast<int>(extras.size()), extras.data());
  }
  if (labels.resolution) {
    tiff.set(TIFFTAG_XRESOLUTION, labels.resolution->across);
    tiff.set(TIFFTAG_YRESOLUTION, labels.resolution->down);
    tiff.set(TIFFTAG_RESOLUTIONUNIT, labels.resolution->unit);
  }
}

}  // namespace

ImageFile read_tiff(std::string_view bytes) {
  ImageFile image;
  std::vector<std::string>& descriptions = image.labels.descriptions;
  const bool has_others = for_each_page(bytes, [&](const TiffFile& tiff, ImageFile page) {
    if (descriptions.empty())
      image = std::move(page);
    else if (page.size.rows != image.size.rows || page.size.columns != image.size.columns ||
             page.type != image.type || page.channels != image.channels)
      throw InputError(
          fmt::format("page {} has another size or type than the first: split the file",
                      descriptions.size() + 1));
    descriptions.emplace_back(tiff.field<const char*>(TIFFTAG_IMAGEDESCRIPTION, ""));
    read_other_tags(tiff, image);
    // tifffile's own description gives the order of the axes, which the output need not have.
    if (descriptions.back().starts_with("{\"shape\"") && image.channels > 1 &&
        tiff.field<Short>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE) {
      descriptions.back().clear();
      image.dropped.emplace_back("the description");
    }
  });
  if (has_others) image.dropped.emplace_back("the thumbnails and masks");
  if (descriptions.size() > 1) image.pages = {std::ssize(descriptions)};
  if (image.pages.empty() && descriptions[0].starts_with("ImageJ=") &&
      descriptions[0].find("\nimages=") != std::string::npos &&
      descriptions[0].find("\nimages=1\n") == std::string::npos)
    throw InputError("this ImageJ stack lists only its first page: save it as OME-TIFF or .npy");
  image.allocate(most_bytes_in(bytes));
  std::byte* next = image.pixels.data();
  for_each_page(bytes, [&](const TiffFile& tiff, const ImageFile& /*page*/) {
    read_page(tiff, image, next);
    next += image.size.rows * image.row_bytes();
  });
  return image;
}

void write_tiff(const ImageFile& image, const WriteBytes& write) {
  // LZW can make noise larger by half.
  const TiffFile tiff("", image.bytes() > 2'500'000'000 ? "w8" : "w", "cannot write TIFF");
  const Index strip = std::max<Index>(1, (1 << 18) / image.row_bytes());
  for (Index page = 0; page < image.page_count(); ++page) {
    write_page_tags(tiff, image);
    tiff.set(TIFFTAG_ROWSPERSTRIP, static_cast<Long>(strip));
    if (page < std::ssize(image.labels.descriptions) && !image.labels.descriptions[page].empty())
      tiff.set(TIFFTAG_IMAGEDESCRIPTION, image.labels.descriptions[page].c_str());
    for (Index top = 0; top < image.size.rows; top += strip) {
      std::byte* rows = image.pixels.data() + (page * image.size.rows + top) * image.row_bytes();
      tiff.check(
          TIFFWriteEncodedStrip(tiff.get(), top / strip, rows,
                                std::min(strip, image.size.rows - top) * image.row_bytes()) >= 0);
    }
    tiff.check(TIFFWriteDirectory(tiff.get()) == 1);
  }
  write(tiff.bytes());
}

}  // namespace boxwin::detail
#endif
