// The parts of `run`. Each gets a call whose arrays and options have been checked.
#pragma once

#include <map>
#include <mutex>

#include "boxwin/pieces.hpp"

namespace boxwin::detail {

/// Several columns of series, each cut into groups of rows.
Report run_panel(const Call& call, const Options& options);
Report run_images(const Call& call, const Options& options);
/// Of series. A piece of an image is an image like any other.
Report run_piece(const Call& call, const Options& options);

/// Throws for arrays or options that cannot be used.
void check_call(const Call& call, const Options& options);

/// `own`, with the call's times, labels, threads and progress.
Options in_call(Options own, const Options& of_call);

/// Collects warnings from any thread, each once and in an order that does not depend on them.
class Warnings {
 public:
  void add(std::span<const Note> notes) {
    for (const Note& note : notes) {
      if (note.severity != Note::Severity::warning) continue;
      const std::scoped_lock lock(adding_);
      by_text_.try_emplace(note.text, note);
    }
  }

  [[nodiscard]] std::vector<Note> all() const {
    std::vector<Note> notes;
    for (const auto& [text, note] : by_text_) notes.push_back(note);
    return notes;
  }

 private:
  std::mutex adding_;
  std::map<std::string, Note> by_text_;
};

}  // namespace boxwin::detail
