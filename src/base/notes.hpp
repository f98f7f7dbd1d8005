// Makes notes, and adds them to a selection.
#pragma once

#include <fmt/format.h>

#include "boxwin/boxwin.hpp"

namespace boxwin::detail {

template <typename... Values>
Note remark(std::string_view code, fmt::format_string<Values...> text, Values&&... values) {
  return {std::string(code), Note::Severity::remark,
          fmt::format(text, std::forward<Values>(values)...)};
}

/// Reads "`text` `purpose`, give `option`=`value`." A value is spelt as in Python.
inline Note warning(std::string_view code, std::string text, std::string purpose,
                    std::string option, std::string value) {
  return {std::string(code),  Note::Severity::warning, std::move(text),
          std::move(purpose), std::move(option),       std::move(value)};
}

inline bool is_warning(const Note& note) { return note.severity == Note::Severity::warning; }

/// As a line of a list of notes.
inline std::string line_of(const Note& note, const std::string& typed = {}) {
  return (is_warning(note) ? "Warning: " : "") + note.sentences(typed);
}

inline void add_note(Selection& selection, std::optional<Note> note) {
  if (!note) return;
  selection.notes.push_back(line_of(*note));
  selection.typed_notes.push_back(std::move(*note));
}

inline void add_notes(Selection& selection, std::span<const Note> notes) {
  for (const Note& note : notes) add_note(selection, note);
}

}  // namespace boxwin::detail
