#include "base/notes.hpp"

namespace boxwin {

std::string Note::sentences(const std::string& typed) const {
  if (option.empty()) return text;
  return fmt::format("{} {}, give {}.", text, purpose,
                     typed.empty() ? option + "=" + value : typed);
}

}  // namespace boxwin
