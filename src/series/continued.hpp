// The edge rules that depend on the samples' values: `trend` and `season`.
#pragma once

#include "series/samples.hpp"

namespace boxwin::detail {

inline bool is_continued(Edges edges) { return edges == Edges::trend || edges == Edges::season; }

/// The rule by which the samples beneath these two, and `inward`, are read.
inline Edges base_of(Edges edges) {
  if (edges == Edges::inward) return Edges::shrink;
  return is_continued(edges) ? Edges::reflect : edges;
}

/// How a series goes on beyond its ends.
struct Ends {
  /// Measured on the outer samples for a window of `length`, which a season takes for its period.
  /// Only the ends within that length of `positions` are read. Spikes do not sway a `robust` slope.
  static Ends of(const Samples& samples, Edges edges, Index length, bool robust, Range positions);

  /// How many samples at each end that reads.
  static Index outer_samples(Edges edges, Index length);

  /// Of a season; 0 for reflection.
  Index period = 0;
  /// The rise from one sample to the next.
  double first_slope = 0.0;
  double last_slope = 0.0;
};

/// A reflected series, continued by its ends.
class Continued final : public Samples {
 public:
  Continued(const Samples& reflected, const Ends& ends)
      : Samples(reflected.size()), reflected_(reflected), ends_(ends) {}

  const double* read(Range range, Buffer<double>& scratch) const override;

 private:
  const Samples& reflected_;
  Ends ends_;
};

/// Keeps each result whose window, of `before` and `after` more samples, passes an end within the
/// range of the real samples that it covers: under a season, those of a `period` too. `out` starts
/// at the first of `positions`.
template <typename T>
void keep_in_range(const Samples& samples, Index before, Index after, Index period, Range positions,
                   T* out);

}  // namespace boxwin::detail
