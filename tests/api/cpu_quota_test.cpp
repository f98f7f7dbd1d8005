#include "base/platform/cpu_quota.hpp"

#include <gtest/gtest.h>

namespace boxwin::detail::platform {
namespace {

TEST(CpuQuota, IsTheLeastOfAGroupAndItsParents) {
  const std::filesystem::path root = testing::TempDir() + "boxwin-quota";
  std::filesystem::create_directories(root / "pod" / "box");
  std::filesystem::create_directories(root / "cpu");
  std::ofstream(root / "pod" / "box" / "cpu.max") << "max 100000\n";
  std::ofstream(root / "pod" / "cpu.max") << "250000 100000\n";
  std::ofstream(root / "cpu" / "cpu.cfs_quota_us") << "50000\n";
  std::ofstream(root / "cpu" / "cpu.cfs_period_us") << "100000\n";
  const auto quota_under = [&](const char* groups) {
    std::ofstream(root / "groups") << groups;
    return cpu_quota(root / "groups", root);
  };
  EXPECT_EQ(quota_under("0::/pod/box\n"), 3);
  EXPECT_EQ(quota_under("5:memory:/a\n4:cpu,cpuacct:/docker/1\n"), 1);
  EXPECT_GT(quota_under("0::/\n3:cpuset:/\n"), 1'000'000);
  std::filesystem::remove_all(root);
}

}  // namespace
}  // namespace boxwin::detail::platform
