#include "frame/cells/text.hpp"

namespace boxwin::detail {
namespace {

using namespace std::string_view_literals;

/// For the letters that take two bytes in UTF-8.
unsigned lower_case_of(unsigned code) {
  const auto within = [code](unsigned first, unsigned last) {
    return first <= code && code <= last;
  };
  if ((within(0xC0, 0xDE) && code != 0xD7) || within(0x391, 0x3AB) || within(0x410, 0x42F))
    return code + 0x20;
  if (within(0x400, 0x40F)) return code + 0x50;
  if (within(0x100, 0x137) || within(0x14A, 0x177)) return code | 1;
  if (within(0x139, 0x148) || within(0x179, 0x17E)) return code + code % 2;
  return code == 0x3C2 ? 0x3C3 : code;  // Sigma has a form for the end of a word.
}

}  // namespace

// Most words differ in their first byte or their last, which is far cheaper to compare.
bool drop_prefix(std::string_view& text, Words words) {
  const auto* found = std::find_if(words.begin(), words.end(), [&](auto word) {
    return word.empty() ||
           (!text.empty() && text.front() == word.front() && text.starts_with(word));
  });
  if (found != words.end()) text.remove_prefix(found->size());
  return found != words.end();
}

bool drop_suffix(std::string_view& text, Words words) {
  const auto* found = std::find_if(words.begin(), words.end(), [&](auto word) {
    return word.empty() || (!text.empty() && text.back() == word.back() && text.ends_with(word));
  });
  if (found != words.end()) text.remove_suffix(found->size());
  return found != words.end();
}

std::string_view trim(std::string_view text) {
  const auto is_plain = [](char c) { return ' ' < c && c < 0x7F; };
  if (text.empty() || (is_plain(text.front()) && is_plain(text.back()))) return text;
  // 0x1A is how DOS ended a file.
  const Words blanks = {" ",    "\t",     "\r",     "\n",     "\f",     "\x1A",
                        "\0"sv, "\u00A0", "\u202F", "\u200B", "\u3000", "\uFEFF"};
  while (drop_prefix(text, blanks) || drop_suffix(text, blanks)) {
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (std::size_t i = 0; i < lower.size(); ++i) {
    const auto lead = static_cast<unsigned char>(lower[i]);
    if ('A' <= lead && lead <= 'Z') lower[i] = static_cast<char>(lead + 32);
    if ((lead & 0xE0) != 0xC0 || i + 1 == lower.size()) continue;
    const unsigned code = lower_case_of((lead & 0x1FU) << 6 | (lower[i + 1] & 0x3FU));
    lower[i] = static_cast<char>(0xC0 | code >> 6);
    lower[++i] = static_cast<char>(0x80 | (code & 0x3F));
  }
  return lower;
}

std::string printable(std::string_view text, std::size_t longest) {
  std::string shown;
  for (std::size_t characters = 0; !text.empty();) {
    const auto byte = static_cast<unsigned char>(text[0]);
    if ((byte & 0xC0) != 0x80 && characters++ == longest) return shown + "...";
    if (byte == 0xC2 && text.size() > 1 && static_cast<unsigned char>(text[1]) < 0xA0) {
      text.remove_prefix(2);
      shown += ' ';
    } else if (drop_prefix(text, {"\uFFFE", "\uFFFF"})) {
      shown += ' ';
    } else {
      shown += byte < ' ' || byte == 0x7F ? ' ' : text[0];
      text.remove_prefix(1);
    }
  }
  return shown;
}

}  // namespace boxwin::detail
