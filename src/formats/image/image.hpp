// Image files. PNG and TIFF need their libraries; a build without one says so.
#pragma once

#include <set>

#include "base/buffer.hpp"
#include "boxes/plane.hpp"
#include "formats/file_names.hpp"
#include "formats/image/tiff_tags.hpp"

namespace boxwin::detail {

/// All that a file holds beside its pixels.
struct ImageLabels {
  /// As in TIFF.
  enum Unit { kNoUnit = 1, kInch, kCentimetre };
  enum Photometric { kWhiteIsZero, kGrey, kRgb, kPalette, kMask, kInks };
  struct Resolution {
    double across;
    double down;
    int unit;
  };

  // ---- What PNG and TIFF both hold

  std::optional<Resolution> resolution{};
  std::string description{};
  std::string colour_profile{};
  /// All reds, all greens and all blues, of 16 bits.
  std::vector<std::uint16_t> palette{};
  std::optional<int> photometric{};

  // ---- What only a file of the same format holds

  /// For each page of a TIFF, those that do not say how its pixels are stored.
  std::vector<TiffTags> tags{};
  bool is_big_endian = false;
  bool is_packed = false;
  /// A PNG's own, whole.
  std::vector<std::string> chunks{};

  /// In words: what is not held here, and what new pixels make untrue.
  std::set<std::string> lost{};
  std::set<std::string> outdated{};
};

/// The pages that form a volume: so many, which lie `stride` apart.
struct Depth {
  /// 0 if the file's description does not say which those are.
  Index length = 1;
  Index stride = 1;
};

/// Pages of one size and type, row after row, with the channels of a pixel side by side.
struct ImageFile {
  /// Throws if the pixels are more than the limit, or more than `most_bytes` that a file can hold.
  void allocate(double most_bytes = kInfinity);
  /// One of this shape, without labels.
  [[nodiscard]] ImageFile blank(PixelType own) const;

  [[nodiscard]] Index page_count() const;
  [[nodiscard]] Index row_count() const { return page_count() * size.rows; }
  [[nodiscard]] Index row_bytes() const { return size.columns * channels * size_of(type); }
  [[nodiscard]] Index bytes() const { return row_count() * row_bytes(); }
  [[nodiscard]] Index colours() const { return channels - (alpha ? 1 : 0); }
  /// Counted through all pages.
  [[nodiscard]] std::byte* row(Index y) const { return pixels.data() + y * row_bytes(); }

  /// Of its colours, with the axes of a page or of a volume last.
  [[nodiscard]] View view(int axes) const;

  /// Moves a channel to another place in each pixel.
  void move_channel(Index from, Index to);

  /// A byte for each value, which is 1 where it is missing. The first call makes them.
  std::byte* marks();

  struct Alpha {
    /// Its channel in the file. Here it is the last.
    Index place;
    /// Whether the channels before that are multiplied by it.
    bool is_associated = false;
  };

  Format format = Format::npy;
  PixelType type = PixelType::u8;
  /// The axes before the rows.
  std::vector<Index> pages{};
  Size size{};
  Index channels = 1;
  Depth depth{};
  std::optional<Alpha> alpha{};
  /// The value that the file says is missing.
  std::optional<double> no_data{};
  ImageLabels labels{};
  Buffer<std::byte> pixels{};
  /// Empty, or as `marks` gives them.
  std::vector<std::byte> missing{};
};

/// By how they start. It includes kinds that `read_image` refuses.
bool is_image(std::string_view bytes);

/// These throw an InputError. A PNG's palette becomes colours, unless its numbers are wanted.
ImageFile read_image(std::string_view bytes, bool wants_classes = false);
ImageFile read_png(std::string_view bytes, bool wants_classes);
ImageFile read_tiff(std::string_view bytes);
ImageFile read_npy(std::string_view bytes);

/// From floats of 16 bits, in the first half of the memory.
void widen_halves(std::byte* values, Index count);
void swap_bytes(std::byte* values, Index bytes, Index size);

/// Throws an OptionError if the image's `format` cannot hold it.
void check_writable(const ImageFile& image);

using WriteBytes = std::function<void(std::string_view)>;
void write_image(const ImageFile& image, const WriteBytes& write);
void write_png(const ImageFile& image, const WriteBytes& write);
void write_tiff(const ImageFile& image, const WriteBytes& write);
void write_npy(const ImageFile& image, const WriteBytes& write);

}  // namespace boxwin::detail
