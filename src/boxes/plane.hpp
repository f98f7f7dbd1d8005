// An image in the caller's memory, of any type, strides and byte order, and its rows under the edge
// rules.
#pragma once

#include <optional>

#include "filter/finish.hpp"
#include "kernels/boxes/boxes.hpp"

namespace boxwin::detail {

using kernels::PixelType;
using kernels::Shape;
using kernels::Size;

/// Of an image, or of a volume.
struct Region {
  using Axis = Range Region::*;

  [[nodiscard]] Size size() const { return {rows.size(), columns.size(), layers.size()}; }
  [[nodiscard]] bool is_empty() const {
    return std::min({rows.size(), columns.size(), layers.size()}) <= 0;
  }
  [[nodiscard]] Region within(const Region& other) const;
  /// With the rows and this axis exchanged.
  [[nodiscard]] Region turned(Axis axis) const {
    Region region = *this;
    std::swap(region.rows, region.*axis);
    return region;
  }

  /// Calls `use(row, layer)`.
  template <typename Use>
  void for_each_row(const Use& use) const {
    for (Index layer = layers.first; layer < layers.last; ++layer) {
      for (Index row = rows.first; row < rows.last; ++row) use(row, layer);
    }
  }

  Range rows;
  Range columns;
  Range layers{0, 1};
};

/// Where the pixels of a region lie. Strides are in bytes.
struct Pixels {
  [[nodiscard]] std::byte* at(Index row, Index column, Index layer = 0) const {
    return data + (row - held.rows.first) * row_stride +
           (column - held.columns.first) * column_stride +
           (layer - held.layers.first) * layer_stride;
  }

  /// The row that stands at this one under an edge rule.
  [[nodiscard]] Index row_at(Index row, Edges edges) const;
  /// Whether each row is an array of this type.
  [[nodiscard]] bool holds_plainly(PixelType own) const;

  std::byte* data = nullptr;
  PixelType type = PixelType::f64;
  Region held{};
  Index row_stride = 0;
  Index column_stride = 0;
  bool is_swapped = false;
  Index layer_stride = 0;
};

/// In NumPy's words, such as "u2".
std::optional<PixelType> type_named(std::string_view name);
std::string_view name_of(PixelType type);

/// Without a gap between their rows.
Pixels packed(std::byte* data, PixelType type, const Region& held);
Pixels packed_doubles(double* data, Size size);

/// One image to be filtered, or a piece of one that holds all that its results need.
struct Plane {
  struct Source {
    Pixels in;
    std::optional<Pixels> mask;
  };

  [[nodiscard]] Plane turned(Region::Axis axis) const;

  /// Never written to.
  Pixels in;
  /// Bytes that are not 0 where a pixel is missing.
  std::optional<Pixels> mask{};
  /// Its region is that of the results that are wanted.
  Pixels out{};
  Finish finish{};
  /// The pixels that `finish` goes by, if `in` is the result of an earlier pass.
  std::optional<Source> source{};
};

/// Reads some columns of any row, inside the image or out.
class PixelReader {
 public:
  /// A whole number that a double cannot hold is an error, unless `is_rounded` is there to be set.
  PixelReader(const Plane& plane, Edges edges, Range columns, bool* is_rounded = nullptr);

  /// As `stored_type`: their own if a kernel takes that, and else doubles with NaN for the masked.
  /// Past a `shrink` edge lies the nearest pixel.
  void read_stored(Index row, std::byte* out, Index layer = 0);

  /// What is masked, or lies past a `shrink` edge, is NaN.
  void read(Index row, double* out, Index layer = 0);

  /// Whether a sum down the columns can be made of the caller's own rows: they are plain, and hold
  /// what stands in the columns outside. Such a row holds the columns `inside()`.
  [[nodiscard]] bool can_lend() const { return can_lend_; }
  [[nodiscard]] Range inside() const { return inside_; }
  [[nodiscard]] const std::byte* lend(Index row, Index layer) const {
    return plane_.in.at(plane_.in.row_at(row, edges_), inside_.first, layer);
  }
  /// Fills in the columns outside, of a row that has those inside.
  template <typename T>
  void extend(T* row) const {
    const Index before = inside_.first - columns_.first;
    for (Index i = 0; i < std::ssize(outside_); ++i)
      row[i < before ? i : i + inside_.size()] =
          row[outside_[i] + plane_.in.held.columns.first - columns_.first];
  }

  /// The type that `read_stored` gives.
  static PixelType stored_type(const Plane& plane);

 private:
  void gather(const Pixels& pixels, Index row, Index layer, std::byte* out) const;
  void read_doubles(Index row, Index layer, double* out);

  const Plane& plane_;
  Edges edges_;
  Range columns_;
  bool* is_rounded_;
  /// Those of them that the plane holds, and the column that stands at each of the others.
  Range inside_;
  std::vector<Index> outside_;
  bool can_lend_ = false;
  Buffer<std::byte> gathered_;
};

/// Finishes the results that are wanted of some columns, and writes them in the output's type.
class PixelWriter {
 public:
  PixelWriter(const Plane& plane, Range columns);

  /// Where a row of this type can be put as it is, or else null.
  [[nodiscard]] std::byte* place_for(Index row, PixelType type, Index layer) const;

  /// Throws if NaN would have to become a whole number.
  void write(Index row, const double* values, Index layer = 0);
  void write_stored(Index row, PixelType type, const std::byte* values, Index layer = 0);

 private:
  void scatter(Index row, Index layer, const std::byte* values) const;

  const Pixels& out_;
  Finish finish_;
  Plane source_;
  Range columns_;
  Range wanted_;
  Buffer<double> widened_;
  Buffer<double> finished_;
  Buffer<std::byte> narrowed_;
};

/// Doubles without a gap between their rows.
void read_region(const Plane& plane, Edges edges, const Region& region, double* out);
void write_region(const Plane& plane, const Region& region, const double* values);

}  // namespace boxwin::detail
