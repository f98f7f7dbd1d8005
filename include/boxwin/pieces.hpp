// For an array that no one process holds. The caller moves samples and bytes, and decides nothing:
//
//   1. `reach_of` says whether the array may be cut, and whether it must first be surveyed.
//   2. `survey` asks questions. Each piece gives its `answer`, and `add_answers` joins those.
//   3. `stretches_for` says what each piece must hold, and `run` gives it the whole's results.
#pragma once

#include "boxwin/run.hpp"

namespace boxwin {

struct Reach {
  /// Why a series must be in one piece, or nothing.
  std::string needs_whole{};
  /// Whether a window, Huber's delta or a band must first be learnt from all pieces.
  bool needs_survey = false;
  /// A result depends on at most so many samples before and after it, and on all within `width` of
  /// its time, in seconds or the axis' own unit.
  std::int64_t before = 0;
  std::int64_t after = 0;
  std::optional<double> width{};
  /// Whether each end depends on the other.
  bool wraps = false;
  /// Those of `run` that need no samples.
  std::vector<Note> warnings{};
  /// Whether a series that must be whole is short enough to be joined without asking.
  bool is_worth_joining = false;
};

/// Throws what `run` would for these options. The data need only their shape.
Reach reach_of(const Call& call, const Options& options);

/// A piece along one axis, in positions of the whole.
struct Stretch {
  /// It answers for `first` up to `last`, and holds `origin` up to `end`. Under `wrap` those may
  /// lie past an end of the axis, and then stand for the samples at the other.
  std::int64_t first;
  std::int64_t last;
  std::int64_t origin;
  std::int64_t end;
  /// Of the whole axis.
  std::int64_t size;
  /// Where the work must start to give the bits that the whole gets.
  std::int64_t start;
};

/// `Data::y`, and the options' values for each sample, are then what the piece holds. The results
/// are those that it answers for.
struct Piece {
  /// One for each axis.
  std::span<const Stretch> stretches;
  /// From `survey`, if there was one.
  std::string_view basis{};
};

/// For each axis: where each chunk starts, and where the last one ends. None is empty.
using Cuts = std::vector<std::vector<std::int64_t>>;
/// For each axis, the stretch of each chunk.
using Stretches = std::vector<std::vector<Stretch>>;

/// The options give the window. The call's data need only their shape, which is the whole's.
Stretches stretches_for(const Call& call, const Options& options, const Cuts& cuts,
                        std::string_view basis = {});

/// The sum of the answers of all these pieces to a question: one pass over the array.
using Ask = std::function<std::string(const std::string& question, const Stretches& pieces)>;

struct Survey {
  /// As `run` reports it, but `max_window` defaults to 65,535, which bounds what is sent.
  Selection selection;
  /// Huber's, where it was measured. The pieces need it among their options.
  std::optional<double> delta{};
  /// Of a band, or of `adaptive` on images.
  std::string basis{};
};

/// Of one series or one stack of images. Several series get one choice, from their scores.
Survey survey(const Call& call, const Options& options, const Cuts& cuts,
              std::span<const Ask> arrays);

std::string answer(const Call& call, const Options& options, std::string_view question);
std::string add_answers(std::span<const std::string> answers);

/// Questions, answers and a basis start with it, and are refused by a boxwin with another.
std::string_view stamp();

}  // namespace boxwin
