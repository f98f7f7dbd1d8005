// The share of the processors that Linux grants a container.
#pragma once

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <string>

#include "base/numbers.hpp"

namespace boxwin::detail::platform {

/// In whole cores, rounded up: the least over the process' control groups and their parents.
/// `membership` lists the groups, and `root` is where they are mounted.
inline Index cpu_quota(const std::filesystem::path& membership, const std::filesystem::path& root) {
  Index least = std::numeric_limits<Index>::max();
  std::ifstream groups(membership);
  for (std::string line; std::getline(groups, line);) {
    const bool is_unified = line.starts_with("0::");
    if (!is_unified && line.find("cpu,") == std::string::npos &&
        line.find("cpu:") == std::string::npos)
      continue;
    // A container may see its own group at the root, whatever its name here.
    for (auto group = std::filesystem::path(line.substr(line.find(':', line.find(':') + 1) + 1))
                          .relative_path();
         ; group = group.parent_path()) {
      Index quota = 0;
      Index period = 0;
      if (is_unified) {
        std::ifstream(root / group / "cpu.max") >> quota >> period;
      } else {
        std::ifstream(root / "cpu" / group / "cpu.cfs_quota_us") >> quota;
        std::ifstream(root / "cpu" / group / "cpu.cfs_period_us") >> period;
      }
      if (quota > 0 && period > 0) least = std::min(least, divide_up(quota, period));
      if (group.empty()) break;
    }
  }
  return least;
}

}  // namespace boxwin::detail::platform
