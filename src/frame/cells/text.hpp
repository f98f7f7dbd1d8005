// Small helpers for UTF-8 text.
#pragma once

#include <algorithm>
#include <initializer_list>
#include <string>
#include <string_view>

namespace boxwin::detail {

using Words = std::initializer_list<std::string_view>;

constexpr bool is_digit(char c) { return '0' <= c && c <= '9'; }
constexpr bool is_letter(char c) { return ('a' <= (c | 32) && (c | 32) <= 'z') || (c & 0x80) != 0; }
constexpr bool is_line_break(char c) { return c == '\n' || c == '\r'; }

inline bool is_one_of(std::string_view word, Words words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

/// Removes one of `words` from the start or the end of `text`. Returns whether it found one.
bool drop_prefix(std::string_view& text, Words words);
bool drop_suffix(std::string_view& text, Words words);

/// Without the blanks around it: no-break spaces, NULs and byte-order marks too.
std::string_view trim(std::string_view text);

/// In lower case, for Latin, Greek and Cyrillic letters.
std::string lower_case(std::string_view text);

/// At most `longest` characters of it, on one line and without control characters.
std::string printable(std::string_view text, std::size_t longest = 60);

}  // namespace boxwin::detail
