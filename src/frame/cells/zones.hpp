// The names of time zones.
#pragma once

#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <string_view>

namespace boxwin::detail {

/// The minutes by which a zone of this name, in lower case, is ahead of UTC. Nothing if it is not
/// known.
std::optional<int> offset_of_zone(std::string_view name);

/// The names that a column of times has used. Any thread may add to it.
class ZonesSeen {
 public:
  void add(std::string_view name);

  /// A warning, if the name changes and one of them is unknown or has several meanings.
  [[nodiscard]] std::optional<std::string> note() const;

 private:
  std::mutex adding_;
  std::set<std::string, std::less<>> names_;
};

}  // namespace boxwin::detail
