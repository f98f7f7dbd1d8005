#include "formats/image/image.hpp"

#include <cstring>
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
  if (bytes.substr(4, 4) == "n+2\0"sv || (bytes.size() >= 348 && bytes.substr(344, 4) == "n+1\0"sv))
    return "NIfTI";
  if (bytes.starts_with("BM") && bytes.substr(6, 4) == "\0\0\0\0"sv) return "BMP";
  return bytes.starts_with("RIFF") && bytes.substr(8, 4) == "WEBP" ? "WebP" : "";
}

constexpr std::string_view kFitsInPython = R"(
  import boxwin
  from astropy.io import fits
  image, header = fits.getdata("in.fits", header=True)
  fits.writeto("out.fits", boxwin.smooth(image, axis=(-2, -1)), header))";

constexpr std::string_view kNiftiInPython = R"(
  import boxwin, nibabel
  image = nibabel.load("in.nii.gz")
  result = boxwin.smooth(image.get_fdata(), axis=(0, 1, 2))
  nibabel.save(type(image)(result, image.affine, image.header, dtype="f4"), "out.nii.gz"))";

[[maybe_unused]] InputError not_built_for(std::string_view format, std::string_view package) {
  return InputError{
      fmt::format("this boxwin was built without {}: install {} and build it again, or use .npy",
                  format, package)};
}

}  // namespace

#ifndef BOXWIN_HAS_PNG
ImageFile read_png(std::string_view /*bytes*/, bool /*wants_classes*/) {
  throw not_built_for("PNG", "libspng-dev");
}
void write_png(const ImageFile& /*image*/, const WriteBytes& /*write*/) { read_png("", false); }
#endif
#ifndef BOXWIN_HAS_TIFF
ImageFile read_tiff(std::string_view /*bytes*/) { throw not_built_for("TIFF", "libtiff-dev"); }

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

ImageFile ImageFile::blank(PixelType own) const {
  return {.type = own,
          .pages = pages,
          .size = size,
          .channels = channels,
          .depth = depth,
          .alpha = alpha};
}

View ImageFile::view(int axes) const {
  const Depth own = axes > 2 ? depth : Depth{};
  const Index page = size.rows * row_bytes();
  return {pixels.data(),
          type,
          {page_count() / (own.length * own.stride), own.stride, colours(), own.length, size.rows,
           size.columns},
          {own.length * own.stride * page, page, size_of(type), own.stride * page, row_bytes(),
           channels * size_of(type)}};
}

void ImageFile::move_channel(Index from, Index to) {
  const auto move_in = [&](std::byte* values, Index size_of_one) {
    const Index first = std::min(from, to) * size_of_one;
    const Index last = (std::max(from, to) + 1) * size_of_one;
    for (Index i = 0; from != to && i < row_count() * size.columns;
         ++i, values += channels * size_of_one)
      std::rotate(values + first, values + (from < to ? first + size_of_one : last - size_of_one),
                  values + last);
  };
  move_in(pixels.data(), size_of(type));
  if (!missing.empty()) move_in(missing.data(), 1);
}

std::byte* ImageFile::marks() {
  if (missing.empty()) missing.resize(bytes() / size_of(type));
  return missing.data();
}

void widen_halves(std::byte* values, Index count) {
  for (Index i = count - 1; i >= 0; --i) {
    std::uint16_t half = 0;
    std::memcpy(&half, values + 2 * i, 2);
    const int exponent = half >> 10 & 31;
    const int digits = half & 1023;
    double size = std::ldexp(exponent == 0 ? 2 * digits : 1024 + digits, exponent - 25);
    if (exponent == 31) size = digits == 0 ? kInfinity : kNaN;
    const auto value = static_cast<float>(half >= 0x8000 ? -size : size);
    std::memcpy(values + 4 * i, &value, 4);
  }
}

void swap_bytes(std::byte* values, Index bytes, Index size) {
  for (Index at = 0; size > 1 && at < bytes; at += size)
    std::reverse(values + at, values + at + size);
}

bool is_image(std::string_view bytes) { return !kind_of_image(bytes).empty(); }

ImageFile read_image(std::string_view bytes, bool wants_classes) {
  const std::string_view kind = kind_of_image(bytes);
  if (kind == "PNG") return read_png(bytes, wants_classes);
  if (kind == "TIFF") return read_tiff(bytes);
  if (kind == "NPY") return read_npy(bytes);
  if (kind == "FITS" || kind == "NIfTI")
    throw InputError(
        fmt::format("this is a {} image, which the command does not read. In Python:{}", kind,
                    kind == "FITS" ? kFitsInPython : kNiftiInPython));
  throw InputError(
      fmt::format("this is a {} image, which is not read: convert it to PNG, TIFF or .npy", kind));
}

void check_writable(const ImageFile& image) {
  if (image.format != Format::png) return;
  require(image.type == PixelType::u8 || image.type == PixelType::u16,
          "PNG holds only uint8 and uint16: give one as --dtype, or write .tif or .npy");
  const int photometric = image.labels.photometric.value_or(ImageLabels::kGrey);
  const bool has_palette = photometric == ImageLabels::kPalette && !image.alpha;
  require(
      image.page_count() == 1 && (image.colours() == 1 || image.colours() == 3) &&
          (photometric == ImageLabels::kGrey || photometric == ImageLabels::kRgb || has_palette),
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
