#pragma once

#include <vector>

#include "base/platform.hpp"
#include "formats/bytes.hpp"

namespace boxwin::detail {

/// The whole lines of a file or a pipe, as they come.
class LineFeed {
 public:
  LineFeed(const std::string& path, std::string encoding)
      : file_(path), encoding_(std::move(encoding)) {}

  /// Waits for at least one, and returns all that have come, as UTF-8. Nothing at the end.
  std::string next();

  /// Whether `next` would have to wait for longer than this.
  [[nodiscard]] bool is_idle(std::chrono::milliseconds patience) const;

  /// On the encoding.
  std::vector<std::string> notes;

 private:
  platform::InputFile file_;
  std::string encoding_;
  /// The start of a line.
  std::string rest_;
  bool is_at_start_ = true;
};

}  // namespace boxwin::detail
