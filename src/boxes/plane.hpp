// An image in the caller's memory, of any type, strides and byte order, and its rows under the edge
// rules.
#pragma once

#include <optional>

#include "boxwin/options.hpp"
#include "kernels/boxes/boxes.hpp"

namespace boxwin::detail {

using kernels::PixelType;
using kernels::Size;

struct Region {
  [[nodiscard]] Size size() const { return {rows.size(), columns.size()}; }
  [[nodiscard]] bool is_empty() const { return rows.size() <= 0 || columns.size() <= 0; }
  [[nodiscard]] Region within(const Region& other) const;
  [[nodiscard]] Region transposed() const { return {columns, rows}; }

  Range rows;
  Range columns;
};

/// Where the pixels of a region lie. Strides are in bytes.
struct Pixels {
  [[nodiscard]] std::byte* at(Index row, Index column) const {
    return data + (row - held.rows.first) * row_stride +
           (column - held.columns.first) * column_stride;
  }
  [[nodiscard]] Pixels transposed() const;

  std::byte* data = nullptr;
  PixelType type = PixelType::f64;
  Region held{};
  Index row_stride = 0;
  Index column_stride = 0;
  bool is_swapped = false;
};

/// In NumPy's words, such as "u2".
std::optional<PixelType> type_named(std::string_view name);
std::string_view name_of(PixelType type);

/// Doubles without a gap between their rows.
Pixels packed_doubles(double* data, Size size);

/// One image to be filtered, or a piece of one that holds all that its results need.
struct Plane {
  [[nodiscard]] Plane transposed() const;

  /// Never written to.
  Pixels in;
  /// Bytes that are not 0 where a pixel is missing.
  std::optional<Pixels> mask{};
  /// Its region is that of the results that are wanted.
  Pixels out{};
};

/// Reads some columns of any row, inside the image or out.
class PixelReader {
 public:
  /// A whole number that a double cannot hold is an error, unless `is_rounded` is there to be set.
  PixelReader(const Plane& plane, Edges edges, Range columns, bool* is_rounded = nullptr);

  /// As `stored_type`: their own if a kernel takes that, and else doubles with NaN for the masked.
  /// Past a `shrink` edge lies the nearest pixel.
  void read_stored(Index row, std::byte* out);

  /// What is masked, or lies past a `shrink` edge, is NaN.
  void read(Index row, double* out);

  /// The type that `read_stored` gives.
  static PixelType stored_type(const Plane& plane);

 private:
  void gather(const Pixels& pixels, Index row, std::byte* out) const;
  void read_doubles(Index row, double* out);

  const Plane& plane_;
  Edges edges_;
  Range columns_;
  bool* is_rounded_;
  /// Those of them that the plane holds, and the column that stands at each of the others.
  Range inside_;
  std::vector<Index> outside_;
  Buffer<std::byte> gathered_;
};

/// Writes the results that are wanted of some columns, in the output's type.
class PixelWriter {
 public:
  PixelWriter(const Pixels& out, Range columns);

  /// Throws if NaN would have to become a whole number.
  void write(Index row, const double* values);
  void write_stored(Index row, PixelType type, const std::byte* values);

 private:
  void scatter(Index row, const std::byte* values) const;

  const Pixels& out_;
  Index first_;
  Range wanted_;
  Buffer<double> widened_;
  Buffer<std::byte> narrowed_;
};

}  // namespace boxwin::detail
