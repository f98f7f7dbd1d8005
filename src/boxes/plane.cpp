#include "boxes/plane.hpp"

#include <algorithm>
#include <cstring>

#include "series/samples.hpp"

namespace boxwin::detail {
namespace {

constexpr std::string_view kTypeNames[] = {"u1", "i1", "u2", "i2", "u4",
                                           "i4", "u8", "i8", "f4", "f8"};

Range overlap(Range a, Range b) {
  const Index first = std::max(a.first, b.first);
  return {first, std::max(first, std::min(a.last, b.last))};
}

bool holds(Range range, Index position) { return range.first <= position && position < range.last; }

Index source_of(Index position, Range held, Edges edges) {
  if (holds(held, position)) return position;
  const Edges rule = edges == Edges::shrink ? Edges::nearest : edges;
  return held.first + sample_at(position - held.first, held.size(), rule).value_or(0);
}

template <Index kSize>
void copy_each(const std::byte* from, Index from_stride, Index count, std::byte* to,
               Index to_stride) {
  for (Index i = 0; i < count; ++i) std::memcpy(to + i * to_stride, from + i * from_stride, kSize);
}

void copy_pixels(Index size, const std::byte* from, Index from_stride, Index count, std::byte* to,
                 Index to_stride) {
  if (from_stride == size && to_stride == size && count > 1) {
    std::memcpy(to, from, count * size);
    return;
  }
  constexpr std::array kBySize = {copy_each<1>, copy_each<2>, copy_each<4>, copy_each<8>};
  kBySize[std::countr_zero<std::size_t>(size)](from, from_stride, count, to, to_stride);
}

bool is_packed(const Pixels& pixels) {
  return pixels.column_stride == size_of(pixels.type) && !pixels.is_swapped;
}

}  // namespace

Region Region::within(const Region& other) const {
  return {overlap(rows, other.rows), overlap(columns, other.columns)};
}

Pixels Pixels::transposed() const {
  return {data, type, held.transposed(), column_stride, row_stride, is_swapped};
}

std::optional<PixelType> type_named(std::string_view name) {
  const auto* found = std::find(std::begin(kTypeNames), std::end(kTypeNames), name);
  if (found == std::end(kTypeNames)) return {};
  return static_cast<PixelType>(found - kTypeNames);
}

std::string_view name_of(PixelType type) { return kTypeNames[static_cast<int>(type)]; }

Pixels packed_doubles(double* data, Size size) {
  constexpr Index kSize = sizeof(double);
  return {reinterpret_cast<std::byte*>(data),
          PixelType::f64,
          {{0, size.rows}, {0, size.columns}},
          size.columns * kSize,
          kSize};
}

Plane Plane::transposed() const {
  return {in.transposed(), mask ? std::optional(mask->transposed()) : std::nullopt,
          out.transposed()};
}

PixelReader::PixelReader(const Plane& plane, Edges edges, Range columns, bool* is_rounded)
    : plane_(plane),
      edges_(edges),
      columns_(columns),
      is_rounded_(is_rounded),
      inside_(overlap(columns, plane.in.held.columns)) {
  if (inside_.size() == 0) inside_ = {columns.last, columns.last};
  for (const Range side :
       {Range{columns.first, inside_.first}, Range{inside_.last, columns.last}}) {
    for (Index x = side.first; x < side.last; ++x)
      outside_.push_back(source_of(x, plane.in.held.columns, edges));
  }
}

PixelType PixelReader::stored_type(const Plane& plane) {
  const PixelType type = plane.in.type;
  return !plane.mask && (size_of(type) <= 2 || is_float(type)) ? type : PixelType::f64;
}

void PixelReader::gather(const Pixels& pixels, Index row, std::byte* out) const {
  const Index size = size_of(pixels.type);
  const Index before = inside_.first - columns_.first;
  if (inside_.size() > 0)
    copy_pixels(size, pixels.at(row, inside_.first), pixels.column_stride, inside_.size(),
                out + before * size, size);
  for (Index i = 0; i < std::ssize(outside_); ++i)
    copy_pixels(size, pixels.at(row, outside_[i]), 0, 1,
                out + (i < before ? i : i + inside_.size()) * size, 0);
  for (Index i = 0; pixels.is_swapped && i < columns_.size(); ++i)
    std::reverse(out + i * size, out + (i + 1) * size);
}

void PixelReader::read_doubles(Index row, double* out) {
  const Pixels& in = plane_.in;
  const Index count = columns_.size();
  const bool is_in_place = outside_.empty() && is_packed(in);
  std::byte* gathered = gathered_.reserve(count * size_of(in.type));
  if (!is_in_place) gather(in, row, gathered);
  if (!kernels::widen_pixels(in.type, is_in_place ? in.at(row, columns_.first) : gathered, count,
                             out)) {
    if (is_rounded_ == nullptr)
      throw std::invalid_argument(
          "the image has whole numbers from 2^53 on, which would be rounded: convert it to floats");
    *is_rounded_ = true;
  }
  if (!plane_.mask) return;
  gather(*plane_.mask, row, gathered);
  for (Index i = 0; i < count; ++i) out[i] = gathered[i] == std::byte{0} ? out[i] : kNaN;
}

void PixelReader::read_stored(Index row, std::byte* out) {
  row = source_of(row, plane_.in.held.rows, edges_);
  if (stored_type(plane_) == plane_.in.type && !plane_.mask) {
    gather(plane_.in, row, out);
  } else {
    read_doubles(row, reinterpret_cast<double*>(out));
  }
}

void PixelReader::read(Index row, double* out) {
  if (edges_ == Edges::shrink && !holds(plane_.in.held.rows, row)) {
    std::fill_n(out, columns_.size(), kNaN);
    return;
  }
  read_doubles(source_of(row, plane_.in.held.rows, edges_), out);
  if (edges_ != Edges::shrink) return;
  std::fill(out, out + (inside_.first - columns_.first), kNaN);
  std::fill(out + (inside_.last - columns_.first), out + columns_.size(), kNaN);
}

PixelWriter::PixelWriter(const Pixels& out, Range columns)
    : out_(out), first_(columns.first), wanted_(overlap(columns, out.held.columns)) {}

void PixelWriter::scatter(Index row, const std::byte* values) const {
  const Index size = size_of(out_.type);
  copy_pixels(size, values, size, wanted_.size(), out_.at(row, wanted_.first), out_.column_stride);
}

void PixelWriter::write(Index row, const double* values) {
  if (!holds(out_.held.rows, row)) return;
  std::byte* narrowed = is_packed(out_) ? out_.at(row, wanted_.first)
                                        : narrowed_.reserve(wanted_.size() * size_of(out_.type));
  if (!kernels::narrow_pixels(values + (wanted_.first - first_), wanted_.size(), out_.type,
                              narrowed))
    throw std::invalid_argument(
        "a result is missing, which whole numbers cannot say: ask for floats");
  if (!is_packed(out_)) scatter(row, narrowed);
}

void PixelWriter::write_stored(Index row, PixelType type, const std::byte* values) {
  if (!holds(out_.held.rows, row)) return;
  const Index early = wanted_.first - first_;
  if (type == out_.type) {
    scatter(row, values + early * size_of(type));
    return;
  }
  kernels::widen_pixels(type, values, early + wanted_.size(),
                        widened_.reserve(early + wanted_.size()));
  write(row, widened_.data());
}

}  // namespace boxwin::detail
