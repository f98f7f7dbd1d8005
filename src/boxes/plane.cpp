#include "boxes/plane.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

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

template <Index kSize>
void copy_listed(const std::byte* from, Index stride, std::span<const Index> listed,
                 std::byte* to) {
  for (Index i = 0; const Index at : listed)
    std::memcpy(to + i++ * kSize, from + at * stride, kSize);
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
  return {overlap(rows, other.rows), overlap(columns, other.columns),
          overlap(layers, other.layers)};
}

Index Pixels::row_at(Index row, Edges edges) const { return source_of(row, held.rows, edges); }

bool Pixels::holds_plainly(PixelType own) const {
  const auto offsets =
      static_cast<Index>(reinterpret_cast<std::uintptr_t>(data)) | row_stride | layer_stride;
  return type == own && is_packed(*this) && (offsets & (size_of(type) - 1)) == 0;
}

std::optional<PixelType> type_named(std::string_view name) {
  const auto* found = std::find(std::begin(kTypeNames), std::end(kTypeNames), name);
  if (found == std::end(kTypeNames)) return {};
  return static_cast<PixelType>(found - kTypeNames);
}

std::string_view name_of(PixelType type) { return kTypeNames[static_cast<int>(type)]; }

Pixels packed(std::byte* data, PixelType type, const Region& held) {
  const Index row_stride = held.columns.size() * size_of(type);
  return {data, type, held, row_stride, size_of(type), false, held.rows.size() * row_stride};
}

Pixels packed_doubles(double* data, Size size) {
  return packed(reinterpret_cast<std::byte*>(data), PixelType::f64,
                {{0, size.rows}, {0, size.columns}, {0, size.layers}});
}

Plane Plane::turned(Region::Axis axis) const {
  const auto turn = [&](Pixels& pixels) {
    pixels.held = pixels.held.turned(axis);
    if (axis != &Region::rows)
      std::swap(pixels.row_stride,
                axis == &Region::columns ? pixels.column_stride : pixels.layer_stride);
  };
  Plane plane = *this;
  turn(plane.in);
  turn(plane.out);
  if (plane.mask) turn(*plane.mask);
  if (auto& own = plane.source) {
    turn(own->in);
    if (auto& marks = own->mask) turn(*marks);
  }
  return plane;
}

PixelReader::PixelReader(const Plane& plane, Edges edges, Range columns, bool* is_rounded)
    : plane_(plane),
      edges_(edges),
      columns_(columns),
      is_rounded_(is_rounded),
      inside_(overlap(columns, plane.in.held.columns)) {
  const Range held = plane.in.held.columns;
  if (inside_.size() == 0) inside_ = {columns.last, columns.last};
  for (const Range side :
       {Range{columns.first, inside_.first}, Range{inside_.last, columns.last}}) {
    for (Index x = side.first; x < side.last; ++x)
      outside_.push_back(source_of(x, held, edges) - held.first);
  }
  can_lend_ = plane.in.holds_plainly(stored_type(plane)) && !plane.mask &&
              std::all_of(outside_.begin(), outside_.end(),
                          [&](Index x) { return holds(inside_, x + held.first); });
}

PixelType PixelReader::stored_type(const Plane& plane) {
  const PixelType type = plane.in.type;
  return !plane.mask && (size_of(type) <= 2 || is_float(type)) ? type : PixelType::f64;
}

void PixelReader::gather(const Pixels& pixels, Index row, Index layer, std::byte* out) const {
  const Index size = size_of(pixels.type);
  const Index before = inside_.first - columns_.first;
  if (inside_.size() > 0)
    copy_pixels(size, pixels.at(row, inside_.first, layer), pixels.column_stride, inside_.size(),
                out + before * size, size);
  constexpr std::array kBySize = {copy_listed<1>, copy_listed<2>, copy_listed<4>, copy_listed<8>};
  const auto copy = kBySize[std::countr_zero<std::size_t>(size)];
  const std::byte* start = pixels.at(row, pixels.held.columns.first, layer);
  copy(start, pixels.column_stride, std::span(outside_).first(before), out);
  copy(start, pixels.column_stride, std::span(outside_).subspan(before),
       out + (before + inside_.size()) * size);
  for (Index i = 0; pixels.is_swapped && i < columns_.size(); ++i)
    std::reverse(out + i * size, out + (i + 1) * size);
}

void PixelReader::read_doubles(Index row, Index layer, double* out) {
  const Pixels& in = plane_.in;
  const Index count = columns_.size();
  if (can_lend_) {
    kernels::widen_pixels(in.type, in.at(row, inside_.first, layer), inside_.size(),
                          out + (inside_.first - columns_.first));
    extend(out);
    return;
  }
  const bool is_in_place = outside_.empty() && is_packed(in);
  std::byte* gathered = gathered_.reserve(count * size_of(in.type));
  if (!is_in_place) gather(in, row, layer, gathered);
  if (!kernels::widen_pixels(in.type, is_in_place ? in.at(row, columns_.first, layer) : gathered,
                             count, out)) {
    if (is_rounded_ == nullptr)
      throw std::invalid_argument(
          "the image has whole numbers from 2^53 on, which would be rounded: convert it to floats");
    *is_rounded_ = true;
  }
  if (!plane_.mask) return;
  gather(*plane_.mask, row, layer, gathered);
  for (Index i = 0; i < count; ++i) out[i] = gathered[i] == std::byte{0} ? out[i] : kNaN;
}

void PixelReader::read_stored(Index row, std::byte* out, Index layer) {
  row = source_of(row, plane_.in.held.rows, edges_);
  layer = source_of(layer, plane_.in.held.layers, edges_);
  if (stored_type(plane_) == plane_.in.type && !plane_.mask) {
    gather(plane_.in, row, layer, out);
  } else {
    read_doubles(row, layer, reinterpret_cast<double*>(out));
  }
}

void PixelReader::read(Index row, double* out, Index layer) {
  const Region& held = plane_.in.held;
  if (edges_ == Edges::shrink && !(holds(held.rows, row) && holds(held.layers, layer))) {
    std::fill_n(out, columns_.size(), kNaN);
    return;
  }
  read_doubles(source_of(row, held.rows, edges_), source_of(layer, held.layers, edges_), out);
  if (edges_ != Edges::shrink) return;
  std::fill(out, out + (inside_.first - columns_.first), kNaN);
  std::fill(out + (inside_.last - columns_.first), out + columns_.size(), kNaN);
}

PixelWriter::PixelWriter(const Plane& plane, Range columns)
    : out_(plane.out),
      finish_(plane.finish),
      source_(plane.source ? Plane{plane.source->in, plane.source->mask} : plane),
      columns_(columns),
      wanted_(overlap(columns, out_.held.columns)) {}

std::byte* PixelWriter::place_for(Index row, PixelType type, Index layer) const {
  const bool fits = holds(out_.held.rows, row) && wanted_.size() == columns_.size();
  return fits && out_.holds_plainly(type) && !finish_.is_needed()
             ? out_.at(row, wanted_.first, layer)
             : nullptr;
}

void PixelWriter::scatter(Index row, Index layer, const std::byte* values) const {
  const Index size = size_of(out_.type);
  copy_pixels(size, values, size, wanted_.size(), out_.at(row, wanted_.first, layer),
              out_.column_stride);
}

void PixelWriter::write(Index row, const double* values, Index layer) {
  if (!holds(out_.held.rows, row)) return;
  const Index count = wanted_.size();
  values += wanted_.first - columns_.first;
  if (finish_.is_needed()) {
    double* results = finished_.reserve(2 * count);
    PixelReader(source_, Edges::shrink, wanted_)
        .read(row, std::copy_n(values, count, results), layer);
    finish_.apply(results + count, count, results);
    values = results;
  }
  std::byte* narrowed = is_packed(out_) ? out_.at(row, wanted_.first, layer)
                                        : narrowed_.reserve(count * size_of(out_.type));
  if (!kernels::narrow_pixels(values, count, out_.type, narrowed))
    throw std::invalid_argument(
        "a result is missing, which whole numbers cannot say: ask for floats");
  if (!is_packed(out_)) scatter(row, layer, narrowed);
}

void PixelWriter::write_stored(Index row, PixelType type, const std::byte* values, Index layer) {
  if (!holds(out_.held.rows, row)) return;
  const Index early = wanted_.first - columns_.first;
  if (type == out_.type && !finish_.is_needed()) {
    scatter(row, layer, values + early * size_of(type));
    return;
  }
  kernels::widen_pixels(type, values, early + wanted_.size(),
                        widened_.reserve(early + wanted_.size()));
  write(row, widened_.data(), layer);
}

void read_region(const Plane& plane, Edges edges, const Region& region, double* out) {
  PixelReader reader(plane, edges, region.columns);
  region.for_each_row([&](Index row, Index layer) {
    reader.read(row, std::exchange(out, out + region.columns.size()), layer);
  });
}

void write_region(const Plane& plane, const Region& region, const double* values) {
  PixelWriter writer(plane, region.columns);
  region.for_each_row([&](Index row, Index layer) {
    writer.write(row, std::exchange(values, values + region.columns.size()), layer);
  });
}

}  // namespace boxwin::detail
