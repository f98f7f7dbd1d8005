// NumPy's file: a Python dict in text, and then the values.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <bit>
#include <charconv>
#include <cstring>

#include "formats/image/image.hpp"
#include "frame/cells/text.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail {
namespace {

constexpr char kOwnOrder = std::endian::native == std::endian::little ? '<' : '>';
constexpr const char* kBrokenNpy = "the .npy file is cut or corrupt";

std::string_view npy_value(std::string_view header, std::string_view key) {
  const std::size_t at = header.find(':', header.find(key));
  if (at == std::string_view::npos) throw InputError(kBrokenNpy);
  return trim(header.substr(at + 1));
}

std::vector<Index> npy_shape(std::string_view text) {
  std::vector<Index> shape;
  if (!drop_prefix(text, {"("})) throw InputError(kBrokenNpy);
  while (!(text = trim(text)).starts_with(')')) {
    const auto [stop, error] =
        std::from_chars(text.data(), text.data() + text.size(), shape.emplace_back());
    if (error != std::errc() || shape.back() < 0 || shape.size() > 32) throw InputError(kBrokenNpy);
    text.remove_prefix(stop - text.data());
    drop_prefix(text, {"L,", "L", ","});
  }
  return shape;
}

/// From the order in which the first axis runs fastest.
void copy_from_fortran(const char* from, std::span<const Index> shape, Index stride, Index size,
                       std::byte*& to) {
  for (Index i = 0; i < shape[0]; ++i) {
    if (shape.size() > 1) {
      copy_from_fortran(from + i * stride, shape.subspan(1), stride * shape[0], size, to);
    } else {
      std::memcpy(to, from + i * stride, size);
      to += size;
    }
  }
}

}  // namespace

ImageFile read_npy(std::string_view bytes) {
  if (bytes.size() < 12) throw InputError(kBrokenNpy);
  const std::size_t start = bytes[6] == 1 ? 10 : 12;
  std::size_t length = 0;
  for (std::size_t i = start; i-- > 8;) length = length << 8 | static_cast<unsigned char>(bytes[i]);
  if (start + length > bytes.size()) throw InputError(kBrokenNpy);
  const std::string_view header = bytes.substr(start, length);
  const std::string_view values = bytes.substr(start + length);

  const std::string_view descr = npy_value(header, "descr").substr(0, 5);
  const std::string_view stored =
      descr.size() == 5 && descr[4] == descr[0] ? descr.substr(2, 2) : "";
  const bool is_half = stored == "f2";
  const std::optional<PixelType> type =
      stored == "b1" ? PixelType::u8 : type_named(is_half ? "f4" : stored);
  if (!type)
    throw InputError(fmt::format("the array must hold whole numbers, booleans or floats, not {}",
                                 printable(descr)));
  const std::vector<Index> shape = npy_shape(npy_value(header, "shape"));
  if (shape.size() < 2)
    throw InputError("an image needs two axes: save a series as text, or use Python");
  ImageFile image{.type = *type, .pages = shape};
  const auto take_axis = [&](Index& field) {
    field = image.pages.back();
    image.pages.pop_back();
  };
  if (shape.size() > 2 && shape.back() > 1 && shape.back() <= 4) take_axis(image.channels);
  take_axis(image.size.columns);
  take_axis(image.size.rows);
  if (image.size.columns == 1 && shape.size() > 2)
    throw InputError("the array's last axis has length 1: squeeze it out");
  image.allocate(static_cast<double>(values.size()) * (is_half ? 2 : 1));
  if (!image.pages.empty()) image.depth = {image.pages.back()};

  const Index count = image.bytes() / size_of(image.type);
  const Index size = is_half ? 2 : size_of(image.type);
  std::byte* const pixels = image.pixels.data();
  if (std::byte* next = pixels; npy_value(header, "fortran_order").starts_with("True")) {
    copy_from_fortran(values.data(), shape, size, size, next);
  } else {
    std::memcpy(pixels, values.data(), count * size);
  }
  if (descr[1] == '<' + '>' - kOwnOrder) swap_bytes(pixels, count * size, size);
  if (is_half) widen_halves(pixels, count);
  return image;
}

void write_npy(const ImageFile& image, const WriteBytes& write) {
  std::vector<Index> shape = image.pages;
  shape.insert(shape.end(), {image.size.rows, image.size.columns});
  if (image.channels > 1) shape.push_back(image.channels);
  std::string header = fmt::format("{{'descr': '{}{}', 'fortran_order': False, 'shape': ({})}}",
                                   kOwnOrder, name_of(image.type), fmt::join(shape, ", "));
  header.resize(round_up(std::ssize(header) + 11, 64) - 11, ' ');
  header += '\n';
  write(fmt::format("\x93NUMPY\1{:c}{:c}{:c}{}", '\0', static_cast<char>(header.size()),
                    static_cast<char>(header.size() >> 8), header));
  write({reinterpret_cast<const char*>(image.pixels.data()),
         static_cast<std::size_t>(image.bytes())});
}

}  // namespace boxwin::detail
