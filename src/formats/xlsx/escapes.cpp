#include "formats/xlsx/escapes.hpp"

#include <charconv>
#include <optional>

#include "frame/cells/text.hpp"

namespace boxwin::detail {
namespace {

/// The character of an escape at the start of the text, whose last underscore is not looked at.
std::optional<unsigned> escaped_at(std::string_view text) {
  unsigned code = 0;
  if (text.size() < 7 || !text.starts_with("_x") ||
      std::from_chars(&text[2], &text[6], code, 16).ptr != &text[6])
    return {};
  return code;
}

}  // namespace

std::string escape_for_sheet(std::string_view text) {
  using namespace std::string_view_literals;
  // libxlsxwriter escapes the other controls, but takes a text in <r> for its own markup.
  std::string out = text.starts_with("<r>") && drop_prefix(text, {"<"}) ? "_x003C_" : "";
  while (!text.empty()) {
    if (escaped_at(text) && (text[6] == '_' || text[6] < ' ')) out += "_x005F";
    if (drop_prefix(text, {"\0"sv})) {
      out += "_x0000_";
    } else if (drop_prefix(text, {"\xEF\xBF\xBE"})) {
      out += "_xFFFE_";
    } else if (drop_prefix(text, {"\xEF\xBF\xBF"})) {
      out += "_xFFFF_";
    } else {
      out += text[0];
      text.remove_prefix(1);
    }
  }
  return out;
}

std::string unescape_from_sheet(std::string_view text) {
  std::string out;
  while (!text.empty()) {
    const unsigned code = escaped_at(text).value_or(0xD800);
    // Half of a surrogate pair is no character.
    const bool is_escape = (code & 0xF800) != 0xD800 && text[6] == '_';
    if (!is_escape || code < 0x80) {
      out += is_escape ? static_cast<char>(code) : text[0];
    } else {
      if (code >= 0x800) out += static_cast<char>(0xE0 | code >> 12);
      out += static_cast<char>(code >= 0x800 ? 0x80 | (code >> 6 & 63) : 0xC0 | code >> 6);
      out += static_cast<char>(0x80 | (code & 63));
    }
    text.remove_prefix(is_escape ? 7 : 1);
  }
  return out;
}

}  // namespace boxwin::detail
