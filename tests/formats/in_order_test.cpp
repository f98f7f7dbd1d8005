#include "formats/in_order.hpp"

#include <gtest/gtest.h>

#include <stdexcept>

namespace boxwin::detail {
namespace {

/// Of very uneven lengths, so that blocks overtake each other.
std::string text_of(Index block) {
  return std::to_string(block) + std::string(block % 7 == 0 ? 100'000 : 1, ',');
}

void make(Index block, Bytes& out) { out.append(text_of(block)); }

TEST(WriteInOrder, KeepsTheOrderOnAnyNumberOfThreads) {
  for (const Index count : {0, 1, 2, 500}) {
    std::string want;
    for (Index block = 0; block < count; ++block) want += text_of(block);
    for (const Index threads : {1, 2, 9}) {
      std::string got;
      write_in_order(count, make, [&](std::string_view bytes) { got += bytes; }, Workers(threads));
      EXPECT_TRUE(got == want) << count << " blocks on " << threads << " threads";
    }
  }
}

TEST(WriteInOrder, WritesNothingAfterAFailure) {
  Index written = 0;
  const auto full_disk = [&](std::string_view /*bytes*/) {
    if (++written == 20) throw std::runtime_error("full");
  };
  EXPECT_THROW(write_in_order(500, make, full_disk, Workers(9)), std::runtime_error);
  EXPECT_EQ(written, 20);

  written = 0;
  const auto fail_at_5 = [](Index block, Bytes& out) {
    if (block == 5) throw std::runtime_error("no memory");
    make(block, out);
  };
  EXPECT_THROW(write_in_order(500, fail_at_5, full_disk, Workers(9)), std::runtime_error);
  EXPECT_LE(written, 5);
}

}  // namespace
}  // namespace boxwin::detail
