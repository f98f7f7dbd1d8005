#ifdef BOXWIN_HAS_PNG
#include <fmt/format.h>
#include <spng.h>

#include <cmath>
#include <cstring>

#include "formats/image/image.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail {
namespace {

using Png = std::unique_ptr<spng_ctx, decltype(&spng_ctx_free)>;

Png new_png(int flags) {
  Png png(spng_ctx_new(flags), spng_ctx_free);
  if (!png) throw std::bad_alloc();
  return png;
}

void check_png(int error, std::string_view what = "the PNG file is cut or corrupt") {
  if (error == SPNG_EMEM) throw std::bad_alloc();
  if (error != 0) throw InputError(fmt::format("{}: {}", what, spng_strerror(error)));
}

/// Sets the channels, and returns the layout that libspng gives them in.
int choose_layout(spng_ctx* png, const spng_ihdr& header, ImageFile& image) {
  spng_trns unused{};
  const bool has_clear_colour = spng_get_trns(png, &unused) == 0;
  const bool is_grey = (header.color_type & 2) == 0;
  const bool is_deep = header.bit_depth == 16;
  image.type = is_deep ? PixelType::u16 : PixelType::u8;
  image.has_alpha = has_clear_colour || (header.color_type & 4) != 0;
  image.channels = (is_grey ? 1 : 3) + (image.has_alpha ? 1 : 0);
  if (has_clear_colour && is_grey) return is_deep ? SPNG_FMT_GA16 : SPNG_FMT_GA8;
  if (has_clear_colour) return is_deep ? SPNG_FMT_RGBA16 : SPNG_FMT_RGBA8;
  if (header.color_type == SPNG_COLOR_TYPE_INDEXED) return SPNG_FMT_RGB8;
  return header.bit_depth < 8 ? SPNG_FMT_G8 : SPNG_FMT_PNG;
}

void read_png_labels(spng_ctx* png, ImageFile& image) {
  if (spng_phys density{}; spng_get_phys(png, &density) == 0) {
    const bool is_metric = density.unit_specifier == 1;
    const double scale = is_metric ? 0.01 : 1;
    image.labels.resolution = {density.ppu_x * scale, density.ppu_y * scale,
                               is_metric ? ImageLabels::kCentimetre : ImageLabels::kNoUnit};
  }
  std::uint32_t count = 0;
  spng_get_text(png, nullptr, &count);
  std::vector<spng_text> texts(count);
  if (count > 0) check_png(spng_get_text(png, texts.data(), &count));
  for (const spng_text& text : texts) {
    if (std::string_view(text.keyword) != "Description" || text.text == nullptr) {
      image.dropped.emplace_back(text.keyword);
      continue;
    }
    std::string& description = image.labels.descriptions.emplace_back();
    // Only iTXt is UTF-8, and the others are Latin-1.
    for (const unsigned char letter : std::string_view(text.text)) {
      const bool is_widened = letter >= 0x80 && text.type != SPNG_ITXT;
      if (is_widened) description += static_cast<char>(0xC0 | letter >> 6);
      description += static_cast<char>(is_widened ? letter & 0xBF : letter);
    }
  }
  if (spng_iccp profile{}; spng_get_iccp(png, &profile) == 0)
    image.dropped.emplace_back("the colour profile");
  if (double gamma = 0; spng_get_gama(png, &gamma) == 0) image.dropped.emplace_back("the gamma");
  if (spng_exif exif{}; spng_get_exif(png, &exif) == 0) image.dropped.emplace_back("Exif");
}

}  // namespace

ImageFile read_png(std::string_view bytes) {
  const Png png = new_png(0);
  check_png(spng_set_chunk_limits(png.get(), kLongestLine, kUnpackedFreely));
  check_png(spng_set_png_buffer(png.get(), bytes.data(), bytes.size()));
  spng_ihdr header{};
  check_png(spng_get_ihdr(png.get(), &header));
  ImageFile image{.format = Format::png, .size = {header.height, header.width}};
  const int layout = choose_layout(png.get(), header, image);
  // Deflate packs by at most 1,032, and a bit of a palette's index can stand for four bytes.
  image.allocate(1032.0 * (header.bit_depth < 8 ? 32 : 4) * static_cast<double>(bytes.size()));
  check_png(
      spng_decode_image(png.get(), image.pixels.data(), image.bytes(), layout, SPNG_DECODE_TRNS));
  check_png(spng_decode_chunks(png.get()));
  read_png_labels(png.get(), image);
  if (bytes.substr(0, bytes.find("IDAT")).find(std::string_view("\0\0\0\bacTL", 8)) !=
      std::string_view::npos)
    image.dropped.emplace_back("the animation's later frames");
  return image;
}

void write_png(const ImageFile& image, const WriteBytes& write) {
  const auto check = [](int error) { check_png(error, "cannot write PNG"); };
  const Png png = new_png(SPNG_CTX_ENCODER);
  check(spng_set_option(png.get(), SPNG_ENCODE_TO_BUFFER, 1));
  check(spng_set_option(png.get(), SPNG_IMG_COMPRESSION_LEVEL, 3));
  spng_ihdr header{};
  header.width = image.size.columns;
  header.height = image.size.rows;
  header.bit_depth = 8 * size_of(image.type);
  header.color_type = (image.channels > 2 ? 2 : 0) + (image.has_alpha ? 4 : 0);
  check(spng_set_ihdr(png.get(), &header));
  if (const auto& resolution = image.labels.resolution) {
    const double scale = std::array{1.0, 1 / 0.0254, 100.0}.at(resolution->unit - 1);
    const auto whole = [=](double density) {
      return static_cast<std::uint32_t>(std::clamp(std::round(density * scale), 1.0, 2e9));
    };
    spng_phys density{whole(resolution->across), whole(resolution->down),
                      static_cast<std::uint8_t>(resolution->unit != ImageLabels::kNoUnit)};
    check(spng_set_phys(png.get(), &density));
  }
  std::string description = image.labels.descriptions.empty() ? "" : image.labels.descriptions[0];
  std::string nothing;
  spng_text text{"Description",  SPNG_ITXT,     description.size(), description.data(), 0, 0,
                 nothing.data(), nothing.data()};
  if (!description.empty()) check(spng_set_text(png.get(), &text, 1));
  check(spng_encode_image(png.get(), image.pixels.data(), image.bytes(), SPNG_FMT_PNG,
                          SPNG_ENCODE_FINALIZE));
  std::size_t size = 0;
  int error = 0;
  const std::unique_ptr<void, decltype(&std::free)> file(
      spng_get_png_buffer(png.get(), &size, &error), std::free);
  check(error);
  write({static_cast<const char*>(file.get()), size});
}

}  // namespace boxwin::detail
#endif
