// The one place that knows the edge rules.
#pragma once

#include <optional>
#include <span>

#include "base/buffer.hpp"
#include "boxwin/options.hpp"

namespace boxwin::detail {

/// The sample that stands at `position` of a series of `size`, or none past a `shrink` edge.
std::optional<Index> sample_at(Index position, Index size, Edges edges);

/// A series that can be read at any position, inside or out. What is not there reads as NaN.
class Samples {
 public:
  explicit Samples(Index size) : size_(size) {}
  Samples(const Samples&) = delete;
  Samples& operator=(const Samples&) = delete;
  virtual ~Samples() = default;

  /// The samples in `range`: the series' own memory where possible, else a copy in `scratch`.
  virtual const double* read(Range range, Buffer<double>& scratch) const = 0;

  [[nodiscard]] Index size() const { return size_; }

 private:
  Index size_;
};

/// Floats or doubles in memory.
template <typename T>
class Array final : public Samples {
 public:
  /// A whole series.
  Array(std::span<const T> values, Edges edges)
      : Samples(std::ssize(values)), values_(values), edges_(edges) {}

  /// The piece of a series of `size` that starts at `origin`. The rule holds at the piece's ends.
  Array(std::span<const T> values, Edges edges, Index origin, Index size)
      : Samples(size), values_(values), origin_(origin), edges_(edges) {}

  const double* read(Range range, Buffer<double>& scratch) const override;

 private:
  std::span<const T> values_;
  Index origin_ = 0;
  Edges edges_;
};

/// A series read from its end.
class Backwards final : public Samples {
 public:
  explicit Backwards(const Samples& forwards) : Samples(forwards.size()), forwards_(forwards) {}

  const double* read(Range range, Buffer<double>& scratch) const override;

 private:
  const Samples& forwards_;
};

extern template class Array<float>;
extern template class Array<double>;

}  // namespace boxwin::detail
