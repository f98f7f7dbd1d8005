// What boxwin has to say about a result.
#pragma once

#include <string>

namespace boxwin {

struct Note {
  enum class Severity {
    remark,   ///< a reason, or a measurement
    warning,  ///< a likely mistake, or a result not to be trusted
  };

  /// All of it, with the option as `typed`, or else as in `modulo=360`.
  [[nodiscard]] std::string sentences(const std::string& typed = {}) const;

  /// Such as "uneven_times". Unlike the text, it stays the same from release to release.
  std::string code;
  Severity severity = Severity::remark;
  std::string text;
  /// The option that ends it and a value for that, after the words that say what for.
  std::string purpose{};
  std::string option{};
  std::string value{};
};

}  // namespace boxwin
