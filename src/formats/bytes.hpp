#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "base/platform.hpp"

namespace boxwin::detail {

/// A file's contents. Unlike a string, it grows without holding two copies at once.
class Bytes {
 public:
  Bytes() = default;
  explicit Bytes(std::string_view text) { append(text); }

  [[nodiscard]] std::string_view view() const { return {data_.get(), size_}; }

  /// Space for `count` more bytes, of which `commit` then takes those that were written.
  char* prepare(std::size_t count) {
    if (!data_ || size_ + count > capacity_) reserve(count);
    return data_.get() + size_;
  }
  void commit(std::size_t count) { size_ += count; }
  void append(std::string_view text);
  void clear() { size_ = 0; }

 private:
  void reserve(std::size_t count);

  std::unique_ptr<char, platform::Release> data_;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

/// By how they start.
bool is_zip(std::string_view bytes);
bool is_json(std::string_view bytes);

/// The contents of a file, or of standard input for "-".
Bytes read_file(const std::string& path);

/// Throws an InputError about `what` if `size` bytes are more than may come of `source_size`.
void check_growth(std::size_t size, std::size_t source_size, std::string_view what);

/// Unpacks gzip, and passes anything else through.
Bytes unpack(Bytes bytes);

}  // namespace boxwin::detail
