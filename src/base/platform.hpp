// All that boxwin asks of the operating system. platform/ has a file for each.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace boxwin::detail::platform {

/// Memory for `release`, aligned for any vector. A large block sits on huge pages.
void* allocate(std::size_t bytes);
/// Grows a block from `allocate`, whose new place may be less aligned. Null if it cannot.
void* reallocate(void* memory, std::size_t bytes);
void release(void* memory);

struct Release {
  void operator()(void* memory) const { release(memory); }
};

/// The cores that this process may use.
std::ptrdiff_t cores();

/// Calls `destroy(object)` when this thread ends.
void at_thread_exit(void* object, void (*destroy)(void*));

/// This thread's own T. Under MinGW, the destructor of a thread_local runs after its memory is
/// freed.
template <typename T>
T& per_thread() {
  thread_local T* own = nullptr;
  if (own == nullptr) {
    own = new T();
    at_thread_exit(own, [](void* object) { delete static_cast<T*>(object); });
  }
  return *own;
}

enum class Standard { output, error };
bool is_terminal(Standard stream);

/// Makes an interrupt remove unfinished files, and a failed write an error instead of a signal. A
/// standard stream that is closed stays unusable, and no file takes its place. Returns the
/// program's arguments in UTF-8, in which all paths here are.
std::vector<std::string> prepare_process(int argc, char** argv);

/// Whether both paths lead to one file. The first may be "-", for standard input.
bool is_same_file(const std::string& input, const std::string& output);

/// A file, or standard input for "-". Failures throw std::system_error.
class InputFile {
 public:
  explicit InputFile(const std::string& path);
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile();

  /// Of a regular file; a pipe has none.
  [[nodiscard]] std::optional<std::size_t> size() const;

  /// Whether `read` has something to return, or gets it within this time.
  [[nodiscard]] bool is_ready(std::chrono::milliseconds patience) const;

  /// Up to `count` bytes, as soon as there are any. Returns 0 at the end.
  std::size_t read(char* out, std::size_t count) const;

 private:
  /// A descriptor, or a handle.
  std::intptr_t file_;
};

/// Standard output, or a file that changes only once all of its new contents are written.
/// Failures throw std::system_error.
class OutputFile {
 public:
  explicit OutputFile(const std::optional<std::string>& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  /// Without `commit`, leaves no trace.
  ~OutputFile();

  void write(std::string_view bytes) const;
  /// Where the contents are until `commit`; empty for what cannot be replaced, such as a pipe.
  [[nodiscard]] const std::string& temporary() const { return temporary_; }

  /// After this only `commit` is left to do, and a full disk cannot stop that.
  void finish();
  void commit();

 private:
  void open_beside(const std::string& path);

  std::string target_;
  std::string temporary_;
  bool replaces_ = false;
  std::intptr_t file_ = -1;
};

/// Hands `bytes` to `append` as UTF-8, a block at a time. Returns how many of them were valid in
/// `encoding`, or nothing if the system does not know that name.
std::optional<std::size_t> to_utf8(std::string_view bytes, const std::string& encoding,
                                   const std::function<void(std::string_view)>& append);

}  // namespace boxwin::detail::platform
