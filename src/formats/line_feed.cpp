#include "formats/line_feed.hpp"

#include <fmt/format.h>
#include <utility>

#include "formats/decode.hpp"
#include "frame/cells/text.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail {
namespace {

/// The length up to the last line break that is not inside a quoted cell.
std::size_t whole_lines(std::string_view text) {
  // A quote that stays open for longer than this is just a character.
  constexpr std::size_t kLongestQuoted = 1 << 16;
  const std::size_t last_break = text.find('\n') != std::string_view::npos
                                     ? text.rfind('\n')
                                     : text.substr(0, text.size() - 1).rfind('\r');
  if (text.find('"') == std::string_view::npos) return last_break + 1;
  std::size_t length = 0;
  bool is_quoted = false;
  for (std::size_t i = 0; i < last_break + 1; ++i) {
    if (text[i] == '"')
      is_quoted = !is_quoted && (i == 0 || std::string_view(",;|\t \n\r\"").find(text[i - 1]) !=
                                               std::string_view::npos);
    if (text[i] == text[last_break] && !is_quoted) length = i + 1;
  }
  return last_break + 1 - length > kLongestQuoted ? last_break + 1 : length;
}

}  // namespace

bool LineFeed::is_idle(std::chrono::milliseconds patience) const {
  return !file_.is_ready(patience);
}

std::string LineFeed::next() {
  constexpr std::size_t kBlock = 1 << 17;
  std::size_t length = 0;
  while (length == 0) {
    const std::size_t held = rest_.size();
    if (held > kLongestLine)
      throw InputError(fmt::format("a line is longer than the limit of {} bytes", kLongestLine));
    rest_.resize(held + kBlock);
    rest_.resize(held + file_.read(&rest_[held], kBlock));
    if (rest_.empty()) return "";
    length = rest_.size() == held ? held : whole_lines(rest_);
  }
  const std::string_view lines = std::string_view(rest_).substr(0, length);
  if (std::exchange(is_at_start_, false) &&
      (lines.starts_with("\x1F\x8B") || is_zip(lines) || is_json(lines) || lines.find('\0') < 4))
    throw InputError(
        "--stream reads plain text, not gzip, UTF-16, JSON or a workbook: convert it in the pipe, "
        "or leave --stream out");
  std::vector<std::string> more;
  std::string text(decode(Bytes(lines), encoding_, more).view());
  if (notes.empty()) notes = std::move(more);
  rest_.erase(0, length);
  return text;
}

}  // namespace boxwin::detail
