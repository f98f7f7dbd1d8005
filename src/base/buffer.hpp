#pragma once

#include <memory>

#include "base/numbers.hpp"
#include "base/platform.hpp"

namespace boxwin::detail {

/// Working memory that is reused from call to call and, unlike a vector's, never zeroed.
template <typename T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(Index count) { reserve(count); }

  /// At least `count` elements. Growing discards the contents.
  T* reserve(Index count) {
    if (count > capacity_) {
      memory_.reset();
      capacity_ = 0;
      memory_.reset(static_cast<T*>(platform::allocate(count * sizeof(T))));
      capacity_ = count;
    }
    return memory_.get();
  }

  [[nodiscard]] T* data() const { return memory_.get(); }

 private:
  std::unique_ptr<T, platform::Release> memory_;
  Index capacity_ = 0;
};

}  // namespace boxwin::detail
