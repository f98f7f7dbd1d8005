#include "formats/json/envelopes.hpp"

#include <algorithm>
#include <vector>

#include "frame/input_error.hpp"

namespace boxwin::detail {
namespace {

/// What an open array or object has held so far.
struct Contents {
  /// Records and rows are all alike, and outnumber any table inside one of them.
  [[nodiscard]] bool is_envelope() const {
    constexpr std::size_t kFarMore = 8;
    const std::size_t size = objects + arrays;
    return longest_table > 1 &&
           (size == 1 || (objects > 0 && arrays > 0) || longest_table >= kFarMore * size);
  }

  std::size_t number = 0;
  std::size_t objects = 0;
  std::size_t arrays = 0;
  /// Of the arrays of objects or arrays, at any depth.
  std::size_t longest_table = 0;
};

}  // namespace

// Only brackets matter here, so it does not parse. The parser reports what is not valid.
std::set<std::size_t> find_envelopes(std::string_view json) {
  std::set<std::size_t> envelopes;
  std::vector<Contents> open(1);
  std::size_t arrays = 0;
  bool is_in_string = false;
  for (std::size_t i = 0; i < json.size() && open.size() <= kDeepestNesting; ++i) {
    const char c = json[i];
    if (is_in_string || c == '"') {
      is_in_string = is_in_string != (c == '"');
      i += static_cast<std::size_t>(c == '\\');
    } else if (c == '[' || c == '{') {
      ++(c == '[' ? open.back().arrays : open.back().objects);
      open.push_back({c == '[' ? arrays++ : 0});
    } else if ((c == ']' || c == '}') && open.size() > 1) {
      const Contents closed = open.back();
      open.pop_back();
      if (c == ']' && closed.is_envelope()) envelopes.insert(closed.number);
      open.back().longest_table = std::max({open.back().longest_table, closed.longest_table,
                                            c == ']' ? closed.objects + closed.arrays : 0});
    }
  }
  return envelopes;
}

}  // namespace boxwin::detail
