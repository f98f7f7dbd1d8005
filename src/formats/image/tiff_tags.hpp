// A TIFF's directories as they are stored. libtiff gives only the tags that it knows, so ours are
// read here, and go into the next file byte for byte, in the same byte order.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace boxwin::detail {

struct TiffTag {
  enum Type { kText = 2, kShort = 3, kLong = 4, kRatio = 5, kBytes = 7, kLink = 13, kLong8 = 16 };
  enum Number {
    kSubfileType = 254,
    kWidth = 256,
    kHeight = 257,
    kBits = 258,
    kCompression = 259,
    kPhotometric = 262,
    kDescription = 270,
    kStripOffsets = 273,
    kOrientation = 274,
    kChannels = 277,
    kStripRows = 278,
    kStripBytes = 279,
    kAcross = 282,
    kDown = 283,
    kPlanar = 284,
    kUnit = 296,
    kPalette = 320,
    kExtraChannels = 338,
    kSampleFormat = 339,
    kImageDepth = 32997,
    kMetaMorphPlanes = 33629,
    kProfile = 34675,
    kGdalMetadata = 42112,
    kNoData = 42113,
  };

  static TiffTag of_bytes(int number, Type type, std::string bytes);
  static TiffTag of_text(int number, const std::string& text) {
    return of_bytes(number, kText, text + '\0');
  }
  static TiffTag of_numbers(int number, Type type, std::span<const std::uint64_t> values,
                            bool is_big_endian);

  /// Up to its first NUL.
  [[nodiscard]] std::string text() const {
    return value ? value->substr(0, value->find('\0')) : "";
  }
  /// Of whole numbers. A ratio is two.
  [[nodiscard]] std::vector<std::uint64_t> numbers(bool is_big_endian) const;

  int number = 0;
  int type = 0;
  std::uint64_t count = 0;
  /// Null if it is damaged. Pages may share one.
  std::shared_ptr<const std::string> value{};
  /// Of the directory that it links to, such as Exif's.
  std::vector<TiffTag> linked{};
};

using TiffTags = std::vector<TiffTag>;

const TiffTag* find_tag(const TiffTags& tags, int number);

/// Throws an InputError if one is cut, or they form a circle.
std::vector<TiffTags> read_directories(std::string_view file);

/// Lays out directories that will lie from `start` on in a file.
class DirectoryWriter {
 public:
  DirectoryWriter(std::uint64_t start, bool is_big, bool is_big_endian)
      : start_(start), is_big_(is_big), is_big_endian_(is_big_endian) {}

  /// Returns the file's first 16 bytes.
  std::string add_pages(std::span<const TiffTags> pages);
  [[nodiscard]] const std::string& bytes() const { return bytes_; }

 private:
  /// Returns where it lies. Its last bytes are the link to the next.
  std::uint64_t add(TiffTags tags);
  std::uint64_t add(const std::string& value);

  std::uint64_t start_;
  bool is_big_;
  bool is_big_endian_;
  std::string bytes_;
  std::map<std::shared_ptr<const std::string>, std::uint64_t> places_;
};

}  // namespace boxwin::detail
