#include "formats/decode.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

#include "boxwin/options.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail {
namespace {

using namespace std::string_view_literals;
using Signature = std::pair<std::string_view, const char*>;

void refuse_other_formats(std::string_view bytes) {
  struct Format {
    std::string_view signature;
    std::string_view name;
    std::string_view way_round;
  };
  constexpr std::string_view kInPython =
      "read it in Python and call boxwin.smooth, or save it as CSV";
  constexpr Format kFormats[] = {
      {"\xD0\xCF\x11\xE0", "an old Excel workbook (.xls), or one with a password",
       "save it as .xlsx or CSV, without a password"},
      {"PAR1\x15", "a Parquet file", kInPython},
      {"ARROW1\0"sv, "an Arrow or Feather file", kInPython},
      {"\x89HDF", "an HDF5 or NetCDF-4 file", kInPython},
      {"CDF\1", "a NetCDF file", kInPython},
      {"CDF\2", "a NetCDF file", kInPython},
      {"\x93NUMPY", "a NumPy file", kInPython},
      {"MATLAB 5.0", "a MATLAB file", kInPython},
      {"SQLite format 3", "an SQLite database", "export a table as CSV"},
      {"<?xml", "XML", "save its table as CSV or .xlsx"},
      {"<!DOCTYPE", "a web page", "save its table as CSV"},
      {"<html", "a web page", "save its table as CSV"},
      {"%PDF-", "a PDF file", "copy its table into a CSV file"},
      {"\x89PNG", "a picture", "give a table of numbers"},
      {"BZh91AY", "packed with bzip2", "unpack it, as in: bzcat FILE | boxwin smooth -"},
      {"\xFD\x37zXZ", "packed with xz", "unpack it, as in: xzcat FILE | boxwin smooth -"},
      {"\x28\xB5\x2F\xFD", "packed with zstd", "unpack it, as in: zstdcat FILE | boxwin smooth -"},
  };
  for (const auto& [signature, name, way_round] : kFormats) {
    if (bytes.starts_with(signature))
      throw InputError(fmt::format("it is {}: {}", name, way_round));
  }
}

/// UTF-16 or UTF-32 by its byte-order mark, or by the zero that is half of each digit.
const char* wide_encoding(std::string_view bytes) {
  constexpr std::array<Signature, 4> kMarks = {{{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                                {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                                {"\xFF\xFE", "UTF-16LE"},
                                                {"\xFE\xFF", "UTF-16BE"}}};
  for (const auto& [mark, encoding] : kMarks) {
    if (bytes.starts_with(mark)) return encoding;
  }
  const std::string_view head = bytes.substr(0, 4096);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < head.size(); ++i) zeros[i % 2] += head[i] == 0 ? 1 : 0;
  if (4 * zeros[1] > head.size() && 8 * zeros[0] < zeros[1]) return "UTF-16LE";
  if (4 * zeros[0] > head.size() && 8 * zeros[1] < zeros[0]) return "UTF-16BE";
  return nullptr;
}

Bytes convert(std::string_view bytes, const std::string& encoding) {
  Bytes text;
  const std::optional<std::size_t> valid =
      platform::to_utf8(bytes, encoding, [&](std::string_view block) { text.append(block); });
  if (!valid) throw OptionError(fmt::format("--encoding '{}' is not known here", encoding));
  if (*valid < bytes.size()) {
    throw InputError(fmt::format("byte {} is not valid {}: name the encoding with --encoding",
                                 *valid + 1, encoding));
  }
  return text;
}

/// The length of the valid UTF-8 character at the start of `bytes`, or 0 (Unicode, table 3-7).
std::size_t character_length(std::string_view bytes) {
  const auto byte = [&](std::size_t i) {
    return i < bytes.size() ? static_cast<unsigned char>(bytes[i]) : 0U;
  };
  const unsigned lead = byte(0);
  if (lead < 0x80) return 1;
  if (lead < 0xC2 || lead > 0xF4) return 0;
  const bool is_overlong = (lead == 0xE0 && byte(1) < 0xA0) || (lead == 0xF0 && byte(1) < 0x90);
  const bool is_unassigned = (lead == 0xED && byte(1) > 0x9F) || (lead == 0xF4 && byte(1) > 0x8F);
  if (is_overlong || is_unassigned) return 0;
  const std::size_t length = std::countl_one(static_cast<unsigned char>(lead));
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte(i) & 0xC0) != 0x80) return 0;
  }
  return length;
}

std::size_t valid_prefix(std::string_view bytes) {
  std::size_t at = 0;
  while (at < bytes.size()) {
    // A stretch of ASCII is passed at once.
    std::array<std::uint64_t, 4> words{};
    const std::size_t end = std::min(at + sizeof words, bytes.size());
    if (end - at == sizeof words) {
      std::memcpy(words.data(), bytes.data() + at, sizeof words);
      if (((words[0] | words[1] | words[2] | words[3]) & 0x8080808080808080) == 0) at = end;
    }
    while (at < end) {
      const std::size_t length = character_length(bytes.substr(at));
      if (length == 0) return at;
      at += length;
    }
  }
  return at;
}

/// Reads each byte that is not UTF-8 as Windows-1252, which also mends a file edited in both.
Bytes mend(std::string_view bytes) {
  constexpr std::u16string_view kFrom0x80 = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
  Bytes text;
  text.prepare(bytes.size() + bytes.size() / 16);
  while (true) {
    const std::size_t valid = valid_prefix(bytes);
    text.append(bytes.substr(0, valid));
    if (valid == bytes.size()) return text;
    const auto byte = static_cast<unsigned char>(bytes[valid]);
    const unsigned code = byte < 0xA0 ? kFrom0x80[byte - 0x80] : byte;
    const auto part = [code](unsigned tag, int shift) {
      return static_cast<char>(tag | ((code >> shift) & 0x3F));
    };
    text.append(code < 0x800 ? std::string{part(0xC0, 6), part(0x80, 0)}
                             : std::string{part(0xE0, 12), part(0x80, 6), part(0x80, 0)});
    bytes.remove_prefix(valid + 1);
  }
}

}  // namespace

Bytes decode(Bytes bytes, const std::string& encoding, std::vector<std::string>& notes) {
  refuse_other_formats(bytes.view());
  if (!encoding.empty()) {
    bytes = convert(bytes.view(), encoding);
  } else if (const char* wide = wide_encoding(bytes.view())) {
    bytes = convert(bytes.view(), wide);
  }
  const std::string_view head = bytes.view().substr(0, 4096);
  const auto controls =
      std::count_if(head.begin(), head.end(), [](char c) { return 0 < c && c < '\t'; });
  if (100 * controls > std::ssize(head) + 200)
    throw InputError("it is binary data, not a table of text");
  if (valid_prefix(bytes.view()) == bytes.view().size()) return bytes;
  notes.emplace_back(
      "The text is not UTF-8 and was read as Windows-1252; --encoding names another.");
  return mend(bytes.view());
}

}  // namespace boxwin::detail
