#include "frame/cells/number.hpp"

#include <fast_float/fast_float.h>

#include <cmath>

#include "base/numbers.hpp"
#include "frame/cells/text.hpp"

namespace boxwin::detail {
namespace {

/// Only digits, a mark, a minus and an exponent; else NaN.
double parse_plain(std::string_view cell, char decimal) {
  double value = 0.0;
  const char* end = cell.data() + cell.size();
  const auto [stop, error] = fast_float::from_chars_advanced(
      cell.data(), end, value,
      fast_float::parse_options(fast_float::chars_format::general, decimal));
  // Newer releases call an underflow an error; zero is right for it. An overflow is not infinity.
  const bool is_read =
      error == std::errc() || (error == std::errc::result_out_of_range && value == 0);
  if (!is_read || stop != end || (std::isinf(value) && is_digit(cell.back()))) return kNaN;
  return value;
}

/// The commonest cell, -123.45, or else NaN. Up to 15 digits and their power of ten are exact
/// doubles, so one division rounds rightly (Clinger, 1990).
double parse_short(std::string_view cell, char decimal) {
  static constexpr double kPowers[] = {1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                       1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
  static constexpr double kSigns[] = {1, -1};
  const std::size_t minus = cell[0] == '-' ? 1 : 0;
  const char* at = cell.data() + minus;
  const char* const end = cell.data() + cell.size();
  if (cell.size() > 15 || at == end || !is_digit(*at)) return kNaN;
  std::int64_t digits = 0;
  for (; at < end && is_digit(*at); ++at) digits = 10 * digits + (*at - '0');
  if (at == end) return kSigns[minus] * static_cast<double>(digits);
  if (*at++ != decimal) return kNaN;
  const double power = kPowers[end - at];
  for (; at < end && is_digit(*at); ++at) digits = 10 * digits + (*at - '0');
  return at == end ? kSigns[minus] * static_cast<double>(digits) / power : kNaN;
}

/// Strips signs and symbols from around the digits. Returns the sign, or 0 if there are two.
int strip_decoration(std::string_view& cell) {
  const Words minuses = {"-", "−", "–", "－"};
  const Words symbols = {"%", "‰", "US$", "R$", "$",  "€",   "£",  "¥",   "￥",  "₹",   "₽",  "₩",
                         "₺", "₪", "¢",   "zł", "Kč", "kr.", "kr", "CHF", "EUR", "USD", "GBP"};
  int signs = 0;
  int sign = 1;
  for (bool has_symbol = false;; cell = trim(cell)) {
    if (!cell.empty() && is_digit(cell.front()) && is_digit(cell.back())) break;
    if (cell.size() > 2 && cell.front() == '(' && cell.back() == ')') {
      cell = cell.substr(1, cell.size() - 2);
    } else if (drop_prefix(cell, {"+"})) {
      ++signs;
      continue;
    } else if (!has_symbol && (drop_prefix(cell, symbols) || drop_suffix(cell, symbols))) {
      has_symbol = true;
      continue;
    } else if (!drop_prefix(cell, minuses) && !drop_suffix(cell, minuses)) {
      break;
    }
    ++signs;
    sign = -1;
  }
  return signs > 1 ? 0 : sign;
}

/// Moves the digits before the decimal mark to `plain`. Groups must be of three, or Indian ones.
bool take_whole_part(std::string_view& cell, char decimal, std::string& plain) {
  const Words marks = {decimal == '.' ? "," : ".", "'", "’", " ", "\u00A0", "\u202F", "\u2009"};
  for (bool is_first = true;; is_first = false) {
    const std::size_t digits = std::find_if_not(cell.begin(), cell.end(), is_digit) - cell.begin();
    plain += cell.substr(0, digits);
    cell.remove_prefix(digits);
    const bool is_comma = cell.starts_with(',');
    if (!drop_prefix(cell, marks)) return is_first || digits == 3;
    const bool fits = is_first ? 1 <= digits && digits <= 3 && plain[0] != '0'
                               : digits == 3 || (digits == 2 && is_comma);
    if (!fits) return false;
  }
}

/// The cell with its full-width digits and signs as ASCII, or nothing if it has none.
std::string narrow_forms(std::string_view cell) {
  const auto is_wide = [&](std::size_t at) {
    return cell.size() > at + 2 && cell.substr(at, 2) == "\xEF\xBC" &&
           static_cast<unsigned char>(cell[at + 2]) - 0x81U < 0x19;
  };
  std::string narrow;
  if (cell.find('\xEF') == std::string_view::npos) return narrow;
  for (std::size_t at = 0; at < cell.size(); at += is_wide(at) ? 3 : 1)
    narrow +=
        is_wide(at) ? static_cast<char>(static_cast<unsigned char>(cell[at + 2]) - 0x60) : cell[at];
  return narrow.size() < cell.size() ? narrow : "";
}

/// Clocks and dates are common, and would otherwise be tried with every symbol.
bool has_mark_of_time(std::string_view cell) {
  for (std::size_t i = 1; i + 1 < cell.size(); ++i) {
    const bool is_mark = cell[i] == '-' || cell[i] == '/' || cell[i] == ':';
    if (is_mark && is_digit(cell[i - 1]) && is_digit(cell[i + 1])) return true;
  }
  return false;
}

double parse_decorated(std::string_view cell, char decimal) {
  constexpr std::size_t kLongest = 400;
  if (cell.size() > kLongest || has_mark_of_time(cell)) return kNaN;
  if (const std::string narrow = narrow_forms(cell); !narrow.empty())
    return parse_decorated(narrow, decimal);
  const int sign = strip_decoration(cell);
  if (cell == "∞") cell = "inf";
  std::string plain;
  if (sign == 0 || cell.empty() || !take_whole_part(cell, decimal, plain)) return kNaN;
  while (!cell.empty()) {
    if (drop_prefix(cell, {"−"})) {
      plain += '-';
    } else {
      plain += cell[0] == 'D' || cell[0] == 'd' ? 'e' : cell[0];
      cell.remove_prefix(1);
    }
  }
  return sign * parse_plain(plain, decimal);
}

}  // namespace

double number_or_nan(std::string_view cell, char decimal) {
  if (cell.empty()) return kNaN;
  if (const double value = parse_short(cell, decimal); !std::isnan(value)) return value;
  const double value = parse_plain(cell, decimal);
  return std::isnan(value) ? parse_decorated(cell, decimal) : value;
}

std::optional<double> parse_number(std::string_view cell, char decimal) {
  const double value = number_or_nan(cell, decimal);
  return std::isnan(value) ? std::nullopt : std::optional(value);
}

bool Marks::starts_comment(std::string_view line) const {
  return std::any_of(comments_.begin(), comments_.end(),
                     [&](const std::string& mark) { return trim(line).starts_with(mark); });
}

Marks::Marks(const std::vector<std::string>& extra, std::vector<std::string> comments)
    : comments_(std::move(comments)) {
  for (const std::string& mark : extra) {
    double value = parse_plain(trim(mark), '.');
    if (std::isnan(value)) value = parse_plain(trim(mark), ',');
    if (!std::isnan(value)) values_.push_back(value);
    words_.push_back(lower_case(trim(mark)));
  }
}

bool Marks::has_word(std::string_view cell) const {
  if (cell.find_first_not_of('*') == std::string_view::npos) return true;
  if (cell.size() <= 7 && cell.find_first_not_of("-.") == std::string_view::npos) return true;
  const std::string word = lower_case(cell);
  // A spreadsheet's errors, #DIV/0! and #NAME? among them, in any language.
  if (word.size() > 3 && word[0] == '#' && is_letter(word[1]) &&
      (word.back() == '!' || word.back() == '?') && word.find(' ') == std::string::npos)
    return true;
  return is_one_of(word, {"na", "n/a", "n.a.", "null", "none", "nil", "<na>", "\\n"}) ||
         is_one_of(cell, {"MM", "M", "NM", "NR", "ND", "NaT", "/", "//", "///"}) ||
         is_one_of(word, {"n.d.", "n/d", "k.a.", "s/d", "missing", "(na)", "[na]", "no data"}) ||
         is_one_of(word, {"unavailable", "unknown", "undefined", "not available"}) ||
         is_one_of(word, {"nan", "-nan", "+nan", "nan(ind)", "-nan(ind)"}) ||
         is_one_of(word, {"?", ":", "–", "—", "−", "…"}) ||
         is_one_of(word, {"#n/a", "#n/a n/a", "#na", "#nv", "#n/d", "#n/b", "#i/t", "#н/д", "#yok",
                          "#hiányzik", "#δ/υ", "#není_k_dispozici"}) ||
         std::find(words_.begin(), words_.end(), word) != words_.end();
}

bool resembles_number(std::string_view cell) {
  const auto digits = std::count_if(cell.begin(), cell.end(), is_digit);
  const auto letters = std::count_if(cell.begin(), cell.end(), is_letter);
  drop_prefix(cell, {"-", "−", "+", "<", ">", "~", "."});
  const bool starts_like_one = !cell.empty() && is_digit(cell[0]);
  return starts_like_one
             ? digits >= letters || letters <= 2
             : digits >= 3 && letters == 1 && cell.find_first_of(".,") != std::string_view::npos;
}

}  // namespace boxwin::detail
