// The filters take a series as floats or doubles that follow each other. Any other is copied.
#pragma once

#include "api/series.hpp"
#include "api/views.hpp"

namespace boxwin::detail {

/// Some consecutive series of one `Data`.
struct Batch {
  const Data* data;
  Range numbers;
  /// The number of the first among all series of the call.
  Index first;
};

/// Neighbouring columns of a matrix share their cache lines, so they are copied together.
std::vector<Batch> batches_of(std::span<const Data> all);

template <typename T>
class Staged {
 public:
  /// Without `writes`, the lines have no places for results.
  Staged(const Batch& batch, bool writes);

  [[nodiscard]] Line<T> line(Index i) const;

  /// Brings the results to the caller's arrays.
  void write_back() const;

  /// Whether a whole number was more than a double holds.
  bool is_rounded = false;

 private:
  void copy_in();

  Batch batch_;
  Index size_;
  Index stride_;
  std::array<const View*, 3> results_{};
  /// Of the samples and of each result; null for what is used in place.
  std::array<Buffer<T>, 4> copies_;
};

/// Calls `use(staged)`, with floats if the samples and the results are floats, and then writes
/// back.
template <typename Use>
void with_staged(const Batch& batch, bool writes, const Use& use) {
  const auto run_as = [&]<typename T>(T) {
    const Staged<T> staged(batch, writes);
    use(staged);
    staged.write_back();
  };
  const Data& data = *batch.data;
  const bool has_doubles = data.values.is_given() && data.values.type != Type::f32;
  data.y.type == Type::f32 && !has_doubles ? run_as(float{}) : run_as(double{});
}

Note warning_on_rounding();

}  // namespace boxwin::detail
