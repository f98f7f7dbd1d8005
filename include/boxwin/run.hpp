// The one way in: a task, its data and the options go in, and results and a report come out. All
// other functions, the command and the Python package call it.
#pragma once

#include <string_view>
#include <type_traits>

#include "boxwin/boxwin.hpp"

namespace boxwin {

enum class Type { u8, i8, u16, i16, u32, i32, u64, i64, f32, f64 };

/// In bytes.
constexpr std::ptrdiff_t size_of(Type type) {
  constexpr std::ptrdiff_t kSizes[] = {1, 1, 2, 2, 4, 4, 8, 8, 4, 8};
  return kSizes[static_cast<int>(type)];
}
constexpr bool is_float(Type type) { return type == Type::f32 || type == Type::f64; }

/// An array of any number of axes in the caller's memory. Without axes, there is none.
struct View {
  [[nodiscard]] bool is_given() const { return !shape.empty(); }

  /// Null where only the shape is asked about. An input is never written to.
  void* data = nullptr;
  Type type = Type::f64;
  std::vector<std::int64_t> shape{};
  /// In bytes. Without them, the last axis is the fastest and there are no gaps.
  std::vector<std::int64_t> strides{};
  /// Whether an input has the other byte order.
  bool is_swapped = false;
};

template <typename T>
View view_of(T* data, std::vector<std::int64_t> shape) {
  constexpr int kDoublings = sizeof(T) == 8 ? 3 : sizeof(T) / 2;
  constexpr int kNumber =
      std::is_floating_point_v<T> ? 6 + kDoublings : 2 * kDoublings + std::is_signed_v<T>;
  return {const_cast<std::remove_const_t<T>*>(data), static_cast<Type>(kNumber), std::move(shape)};
}

/// A column, a matrix or a stack, and the places for its results. All have one shape.
struct Data {
  View y;
  /// These do not overlap `y`. Whole numbers are rounded to even and saturated.
  View values{};
  View lower{};
  View upper{};
  /// Bytes that are not 0 where a sample is missing.
  View mask{};
  /// Of a column of whole numbers that nobody chose, which may then be a key and no series.
  std::string name{};
};

/// What the caller knows about `Options::times`. What follows from it is in docs/architecture.md.
struct Timeline {
  enum class Origin {
    named,   ///< the user asked for them
    own,     ///< they came with the data
    labels,  ///< they came with it, but only number the rows, or a calendar vouches for them
  };

  Origin origin = Origin::named;
  /// The rows are a file's, which may have been saved in any order.
  bool is_from_file = false;
  /// The times have a date, unlike those of a clock or a stopwatch.
  bool has_dates = false;
  /// The rows seem to be of several series.
  bool is_mixed = false;
};

struct Piece;

struct Call {
  /// How much of each Selection is reported.
  enum class Detail { nothing, window_and_notes, all };

  Task task = Task::smooth;
  std::span<const Data> data{};
  /// How many of the last axes a window spans: 1 for series, 2 for images and 3 for volumes.
  int axes = 1;
  Detail detail = Detail::all;
  Timeline timeline{};
  /// Whether those are the last axes only because the user named none.
  bool are_axes_assumed = false;
  /// Options for each of the report's selections, in place of the call's but for those that come
  /// with each sample, `subtract`, `keep_gaps`, `threads` and `progress`.
  std::span<const Options> each{};
  /// For Task::score. A selection's `windows` are then their numbers, from 1.
  std::span<const std::vector<double>> vertices{};
  /// If the data are one piece of a larger array: see pieces.hpp.
  const Piece* piece = nullptr;
};

/// The rows that form one series.
struct Rows {
  /// In the order in which they were taken, or empty if they follow each other from `first` on.
  std::vector<std::int64_t> listed{};
  std::int64_t first = 0;
  std::int64_t size = 0;
  /// The usual step of the times, in seconds or their own unit, or 0 if it was not measured.
  double step = 0.0;
  bool is_even = true;
  /// On their order and spacing.
  std::vector<Note> notes{};
};

struct Report {
  /// For series: by `Data`, then along its other axes, and then by group. For images: one for each
  /// `Data`.
  std::vector<Selection> selections{};
  /// Under `Options::pooled`, the choice that they share.
  std::optional<Selection> pooled{};
  /// By the first appearance of their label in `Options::by`. Only for a file's rows.
  std::vector<Rows> groups{};
  /// All warnings, each once.
  std::vector<Note> warnings{};
};

Report run(const Call& call, const Options& options = {});

/// The type that holds the results for `data`, of which the shape is not read.
Type result_type(const Call& call, const Data& data, const Options& options);

/// The options with which a task applies a choice.
Options applying(const Selection& selection, Task task);

}  // namespace boxwin
