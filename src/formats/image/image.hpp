// Image files. PNG and TIFF need their libraries; a build without one says so.
#pragma once

#include "base/buffer.hpp"
#include "boxes/plane.hpp"
#include "formats/file_names.hpp"

namespace boxwin::detail {

/// What is carried over from one file to the next.
struct ImageLabels {
  /// As in TIFF.
  enum Unit { kNoUnit = 1, kInch, kCentimetre };
  struct Resolution {
    double across;
    double down;
    int unit;
  };

  std::optional<Resolution> resolution{};
  /// Of the first pages.
  std::vector<std::string> descriptions{};
  /// TIFF's numbers for how the values are shown, how they are packed and which way is up.
  std::optional<int> photometric{};
  int compression = 1;
  int orientation = 1;
  /// 1 if the colours are multiplied by alpha, and else 2.
  int alpha_kind = 2;
};

/// Pages of one size and type, row after row, with the channels of a pixel side by side.
struct ImageFile {
  /// Throws if the pixels are more than the limit, or more than `most_bytes` that a file can hold.
  void allocate(double most_bytes = kInfinity);

  [[nodiscard]] Index page_count() const;
  [[nodiscard]] Index row_bytes() const { return size.columns * channels * size_of(type); }
  [[nodiscard]] Index bytes() const { return page_count() * size.rows * row_bytes(); }

  /// So many channels from this one on: by page, channel, row and column.
  [[nodiscard]] View view(Index first, Index count) const;

  Format format = Format::npy;
  PixelType type = PixelType::u8;
  /// The axes before the rows.
  std::vector<Index> pages{};
  Size size{};
  Index channels = 1;
  /// Whether the last channel is alpha.
  bool has_alpha = false;
  /// The value that the file says is missing.
  std::optional<double> no_data{};
  ImageLabels labels{};
  /// The names of what is not carried over.
  std::vector<std::string> dropped{};
  Buffer<std::byte> pixels{};
};

/// By how they start. It includes kinds that `read_image` refuses.
bool is_image(std::string_view bytes);

/// These throw an InputError.
ImageFile read_image(std::string_view bytes);
ImageFile read_png(std::string_view bytes);
ImageFile read_tiff(std::string_view bytes);
ImageFile read_npy(std::string_view bytes);

/// Throws an OptionError if the image's `format` cannot hold it.
void check_writable(const ImageFile& image);

using WriteBytes = std::function<void(std::string_view)>;
void write_image(const ImageFile& image, const WriteBytes& write);
void write_png(const ImageFile& image, const WriteBytes& write);
void write_tiff(const ImageFile& image, const WriteBytes& write);
void write_npy(const ImageFile& image, const WriteBytes& write);

}  // namespace boxwin::detail
