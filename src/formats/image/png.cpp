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

void take_classes(const spng_plte& table, const spng_trns& clear, ImageFile& image) {
  image.labels.photometric = ImageLabels::kPalette;
  for (const auto colour :
       {&spng_plte_entry::red, &spng_plte_entry::green, &spng_plte_entry::blue}) {
    for (const spng_plte_entry& entry : table.entries)
      image.labels.palette.push_back(257 * (entry.*colour));
  }
  for (std::uint32_t k = 0; k < clear.n_type3_entries; ++k) {
    if (clear.type3_alpha[k] == 0 && !image.no_data) {
      image.no_data = k;
    } else if (clear.type3_alpha[k] < 255) {
      image.labels.lost.insert("the transparency of some classes");
    }
  }
}

/// Sets the channels, and returns the layout that libspng gives them in.
int choose_layout(spng_ctx* png, const spng_ihdr& header, bool wants_classes, ImageFile& image) {
  spng_trns clear{};
  const bool has_clear_colour = spng_get_trns(png, &clear) == 0;
  const bool is_grey = (header.color_type & 2) == 0;
  const bool is_deep = header.bit_depth == 16;
  const bool is_indexed = header.color_type == SPNG_COLOR_TYPE_INDEXED;
  image.type = is_deep ? PixelType::u16 : PixelType::u8;
  if (spng_plte table{}; is_indexed && wants_classes && spng_get_plte(png, &table) == 0) {
    take_classes(table, clear, image);
    return SPNG_FMT_PNG;
  }
  if (is_indexed) image.labels.outdated.insert("the colour table");
  image.channels = is_grey ? 1 : 3;
  if (has_clear_colour || (header.color_type & 4) != 0) image.alpha = {image.channels++};
  if (has_clear_colour && is_grey) return is_deep ? SPNG_FMT_GA16 : SPNG_FMT_GA8;
  if (has_clear_colour) return is_deep ? SPNG_FMT_RGBA16 : SPNG_FMT_RGBA8;
  if (is_indexed) return SPNG_FMT_RGB8;
  return header.bit_depth < 8 ? SPNG_FMT_G8 : SPNG_FMT_PNG;
}

/// Gives each index a byte, from the last back.
void widen_indices(const ImageFile& image, int bits) {
  const Index stored_row = divide_up(image.size.columns * bits, 8);
  for (Index i = image.size.area() - 1; i >= 0; --i) {
    const Index bit = i % image.size.columns * bits;
    const std::byte packed = image.pixels.data()[i / image.size.columns * stored_row + bit / 8];
    image.pixels.data()[i] = packed << bit % 8 >> (8 - bits);
  }
}

/// The signature and the header.
constexpr std::size_t kHeadOfPng = 33;

/// Those that are not for decoding, of a file that has been decoded.
void read_chunks(std::string_view bytes, bool is_stored_alike, ImageLabels& labels) {
  for (bytes.remove_prefix(kHeadOfPng); bytes.size() >= 12 && bytes.substr(4, 4) != "IEND";) {
    std::size_t size = 0;
    for (const unsigned char byte : bytes.substr(0, 4)) size = size << 8 | byte;
    const std::string_view chunk = bytes.substr(0, size + 12);
    const std::string_view kind = chunk.substr(4, 4);
    if (kind == "bKGD" && !is_stored_alike) {
      labels.outdated.insert("the background colour");
    } else if (kind[0] >= 'a' && kind != "tRNS") {
      labels.chunks.emplace_back(chunk);
    }
    bytes.remove_prefix(chunk.size());
  }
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
    if (std::string_view(text.keyword) != "Description" || text.text == nullptr) continue;
    std::string& description = image.labels.description;
    // Only iTXt is UTF-8, and the others are Latin-1.
    for (const unsigned char letter : std::string_view(text.text)) {
      const bool is_widened = letter >= 0x80 && text.type != SPNG_ITXT;
      if (is_widened) description += static_cast<char>(0xC0 | letter >> 6);
      description += static_cast<char>(is_widened ? letter & 0xBF : letter);
    }
  }
  if (spng_iccp profile{}; spng_get_iccp(png, &profile) == 0)
    image.labels.colour_profile.assign(profile.profile, profile.profile_len);
}

}  // namespace

ImageFile read_png(std::string_view bytes, bool wants_classes) {
  const Png png = new_png(0);
  check_png(spng_set_chunk_limits(png.get(), kLongestLine, kUnpackedFreely));
  check_png(spng_set_png_buffer(png.get(), bytes.data(), bytes.size()));
  spng_ihdr header{};
  check_png(spng_get_ihdr(png.get(), &header));
  ImageFile image{.format = Format::png, .size = {header.height, header.width}};
  const int layout = choose_layout(png.get(), header, wants_classes, image);
  const bool has_indices = !image.labels.palette.empty();
  // Deflate packs by at most 1,032, and a bit of a palette's index can stand for four bytes.
  image.allocate(1032.0 * (header.bit_depth < 8 ? 32 : 4) * static_cast<double>(bytes.size()));
  check_png(spng_decode_image(png.get(), image.pixels.data(), image.bytes(), layout,
                              has_indices ? 0 : SPNG_DECODE_TRNS));
  if (has_indices && header.bit_depth < 8) widen_indices(image, header.bit_depth);
  check_png(spng_decode_chunks(png.get()));
  read_png_labels(png.get(), image);
  read_chunks(bytes, header.color_type != SPNG_COLOR_TYPE_INDEXED && header.bit_depth >= 8,
              image.labels);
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
  const std::vector<std::uint16_t>& palette = image.labels.palette;
  header.color_type =
      (image.channels > 2 ? 2 : 0) + (image.alpha ? 4 : 0) + (palette.empty() ? 0 : 3);
  check(spng_set_ihdr(png.get(), &header));
  if (spng_plte table{256, {}}; !palette.empty()) {
    const auto byte_at = [&](int k) { return static_cast<std::uint8_t>(palette[k] >> 8); };
    for (int k = 0; k < 256; ++k)
      table.entries[k] = {byte_at(k), byte_at(256 + k), byte_at(512 + k), 255};
    check(spng_set_plte(png.get(), &table));
  }
  if (image.no_data && !image.alpha) {
    const auto key = static_cast<std::uint16_t>(*image.no_data);
    spng_trns clear{key, key, key, key, palette.empty() ? 0U : key + 1U, {}};
    if (!palette.empty()) std::fill_n(clear.type3_alpha, key, 255);
    check(spng_set_trns(png.get(), &clear));
  }
  std::string profile = image.labels.colour_profile;
  if (spng_iccp chunk{"ICC profile", profile.size(), profile.data()}; !profile.empty())
    check(spng_set_iccp(png.get(), &chunk));
  if (const auto& resolution = image.labels.resolution) {
    const double scale = std::array{1.0, 1 / 0.0254, 100.0}.at(resolution->unit - 1);
    const auto whole = [=](double density) {
      return static_cast<std::uint32_t>(std::clamp(std::round(density * scale), 1.0, 2e9));
    };
    spng_phys density{whole(resolution->across), whole(resolution->down),
                      static_cast<std::uint8_t>(resolution->unit != ImageLabels::kNoUnit)};
    check(spng_set_phys(png.get(), &density));
  }
  std::string description = image.labels.description;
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
  const std::string_view made(static_cast<const char*>(file.get()), size);
  write(made.substr(0, kHeadOfPng));
  for (const std::string& chunk : image.labels.chunks) write(chunk);
  write(made.substr(kHeadOfPng));
}

}  // namespace boxwin::detail
#endif
