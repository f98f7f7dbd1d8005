#include "formats/image/image.hpp"

#include <numeric>

#include "base/words.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail {
namespace {

/// The name of the kind of image, or nothing.
std::string_view kind_of_image(std::string_view bytes) {
  using namespace std::string_view_literals;
  constexpr std::pair<std::string_view, std::string_view> kSignatures[] = {
      {"\x89PNG", "PNG"},
      {"II*\0"sv, "TIFF"},
      {"MM\0*"sv, "TIFF"},
      {"II+\0"sv, "TIFF"},
      {"MM\0+"sv, "TIFF"},
      {"\x93NUMPY", "NPY"},
      {"\xFF\xD8\xFF", "JPEG"},
      {"GIF87a", "GIF"},
      {"GIF89a", "GIF"},
      {"SIMPLE  =   ", "FITS"},
      {"\0\0\0\x0CjP  "sv, "JPEG 2000"}};
  for (const auto& [start, name] : kSignatures) {
    if (bytes.starts_with(start)) return name;
  }
  if (bytes.size() < 16) return "";
  if (bytes.starts_with("BM") && bytes.substr(6, 4) == "\0\0\0\0"sv) return "BMP";
  return bytes.starts_with("RIFF") && bytes.substr(8, 4) == "WEBP" ? "WebP" : "";
}

[[maybe_unused]] InputError not_built_for(std::string_view format, std::string_view package) {
  return InputError{
      fmt::format("this boxwin was built without {}: install {} and build it again, or use .npy",
                  format, package)};
}

}  // namespace

#ifndef BOXWIN_HAS_PNG
ImageFile read_png(std::string_view /*bytes*/) { throw not_built_for("PNG", "libspng-dev"); }
void write_png(const ImageFile& /*image*/, const WriteBytes& /*write*/) { read_png(""); }
#endif
#ifndef BOXWIN_HAS_TIFF
ImageFile read_tiff(std::string_view /*bytes*/) { throw not_built_for("TIFF", "libtiff-dev"); }
void write_tiff(const ImageFile& /*image*/, const WriteBytes& /*write*/) { read_tiff(""); }
#endif

Index ImageFile::page_count() const {
  return std::accumulate(pages.begin(), pages.end(), Index{1}, std::multiplies());
}

void ImageFile::allocate(double most_bytes) {
  double values = 1;
  for (const Index length : pages) values *= static_cast<double>(length);
  for (const Index length : {size.rows, size.columns, channels})
    values *= static_cast<double>(length);
  if (values > kMostPixels)
    throw InputError(
        fmt::format("the image claims {:.0f} pixels in all pages and channels, and the limit is {}",
                    values, kMostPixels));
  if (values == 0) throw InputError("the image has no pixels");
  if (static_cast<double>(bytes()) > most_bytes)
    throw InputError(
        fmt::format("the file is cut or corrupt: it is too short for {:.0f} pixels", values));
  pixels.reserve(bytes());
}

View ImageFile::view(Index first, Index count) const {
  return {pixels.data() + first * size_of(type),
          type,
          {page_count(), count, size.rows, size.columns},
          {size.rows * row_bytes(), size_of(type), row_bytes(), channels * size_of(type)}};
}

bool is_image(std::string_view bytes) { return !kind_of_image(bytes).empty(); }

ImageFile read_image(std::string_view bytes) {
  const std::string_view kind = kind_of_image(bytes);
  if (kind == "PNG") return read_png(bytes);
  if (kind == "TIFF") return read_tiff(bytes);
  if (kind == "NPY") return read_npy(bytes);
  throw InputError(
      fmt::format("this is a {} image, which is not read: convert it to PNG, TIFF or .npy", kind));
}

void check_writable(const ImageFile& image) {
  if (image.format != Format::png) return;
  require(image.type == PixelType::u8 || image.type == PixelType::u16,
          "PNG holds only uint8 and uint16: give one as --dtype, or write .tif or .npy");
  const Index colours = image.channels - (image.has_alpha ? 1 : 0);
  require(
      image.page_count() == 1 && (colours == 1 || colours == 3) &&
          image.labels.photometric.value_or(1) != 0 && image.labels.photometric.value_or(1) <= 2,
      "PNG holds one page of grey with 0 for black, or of red, green and blue: write .tif or .npy");
}

void write_image(const ImageFile& image, const WriteBytes& write) {
  if (image.format == Format::png) {
    write_png(image, write);
  } else if (image.format == Format::tiff) {
    write_tiff(image, write);
  } else {
    write_npy(image, write);
  }
}

}  // namespace boxwin::detail
