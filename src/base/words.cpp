#include "base/words.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <numeric>

namespace boxwin::detail {
namespace {

/// The Damerau-Levenshtein distance, blind to letter case.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  const auto match = [&](std::size_t i, std::size_t j) {
    return std::tolower(static_cast<unsigned char>(a[i - 1])) ==
           std::tolower(static_cast<unsigned char>(b[j - 1]));
  };
  std::vector edits(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  std::iota(edits[0].begin(), edits[0].end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    edits[i][0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      edits[i][j] = std::min(
          {edits[i - 1][j - 1] + (match(i, j) ? 0 : 1), edits[i - 1][j] + 1, edits[i][j - 1] + 1});
      if (i > 1 && j > 1 && match(i, j - 1) && match(i - 1, j)) {
        edits[i][j] = std::min(edits[i][j], edits[i - 2][j - 2] + 1);
      }
    }
  }
  return edits.back().back();
}

}  // namespace

std::size_t find_name(std::string_view option, std::string_view word,
                      std::span<const std::string_view> names) {
  const auto found = std::find(names.begin(), names.end(), word);
  if (found != names.end()) return found - names.begin();
  throw OptionError(fmt::format("{} must be one of {}, not '{}'.{}", option, fmt::join(names, ", "),
                                word, suggestion(word, names)));
}

std::string suggestion(std::string_view word, std::span<const std::string_view> names) {
  constexpr std::size_t kLongestWord = 100;
  if (word.empty() || word.size() > kLongestWord) return "";
  std::size_t fewest = std::min<std::size_t>(word.size(), 3);
  std::string best;
  for (const std::string_view name : names) {
    if (name.size() > kLongestWord) continue;
    const bool shares_start = std::min(word.size(), name.size()) > 3 &&
                              (name.starts_with(word) || word.starts_with(name));
    const std::size_t edits =
        std::min<std::size_t>(edit_distance(word, name), shares_start ? 2 : 3);
    if (edits >= fewest) continue;
    fewest = edits;
    best = fmt::format(" Did you mean '{}'?", name);
  }
  return best;
}

}  // namespace boxwin::detail
