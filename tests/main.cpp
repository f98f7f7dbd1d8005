#include <gtest/gtest.h>

#include <cstdlib>

int main(int argc, char** argv) {
  // The properties draw the same cases on every run, unless the caller sets another seed.
  static char parameters[] = "RC_PARAMS=seed=1 max_success=200";
  if (std::getenv("RC_PARAMS") == nullptr) putenv(parameters);
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
