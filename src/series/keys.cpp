#include "series/keys.hpp"

#include <algorithm>
#include <string>

#include "base/numbers.hpp"

namespace boxwin::detail {
namespace {

bool is_among(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

bool ends_in(std::string_view word, std::initializer_list<std::string_view> ends) {
  return std::any_of(ends.begin(), ends.end(),
                     [word](std::string_view end) { return word.ends_with(end); });
}

/// Years; 1 1 1 2 2 2; or 1 2 3 1 2 3.
bool counts_rows_off(std::span<const double> head, double last) {
  const Index size = std::ssize(head);
  std::vector<Index> moves;
  Index ones = 0;
  Index period = 0;
  for (Index i = 1; i < size; ++i) {
    if (head[i] != head[i - 1]) moves.push_back(i);
    ones += head[i] == head[i - 1] + 1 ? 1 : 0;
    if (period == 0 && head[i] < head[i - 1]) period = i;
  }
  if (size < 6 || moves.empty() || 20 * ones < 9 * std::ssize(moves)) return false;
  if (ones == size - 1) return 1800 <= head[0] && head[0] <= 2100 && last <= 2200;
  bool is_in_blocks = ones == std::ssize(moves) && size == (ones + 1) * moves[0];
  for (Index k = 0; is_in_blocks && k < ones; ++k) is_in_blocks = moves[k] == (k + 1) * moves[0];
  return is_in_blocks || (1 < period && period <= size / 3 &&
                          std::equal(head.begin() + period, head.end(), head.begin()));
}

}  // namespace

bool names_identifier(std::string_view name, std::string_view stem) {
  return is_among(stem, {"id", "station", "stn", "site", "code", "zip", "fips", "serial", "usaf",
                         "wban", "wmo", "staid", "souid", "key"}) ||
         ends_in(stem, {"_id", " id", ".id", "_no", " no", " no.", "_code", " code", "_cd", "_nr",
                        "station number"}) ||
         (name.size() > 2 && ends_in(name, {"ID", "Id"}) && name[name.size() - 3] >= 'a');
}

bool looks_like_key(std::string_view name, std::span<const double> head, double last) {
  std::string stem(name);
  for (char& letter : stem) letter += 'A' <= letter && letter <= 'Z' ? 'a' - 'A' : 0;
  return names_identifier(name, stem) || ends_in(stem, {"_key", " key", ".key", ".code"}) ||
         is_among(stem, {"year", "month", "weekday", "index", "group"}) ||
         counts_rows_off(head, last);
}

}  // namespace boxwin::detail
