// The XML files inside a ZIP archive, read as they are unpacked.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

namespace boxwin::detail {

/// A tag, without the prefixes of namespaces.
struct Element {
  /// Empty if there is no such attribute.
  [[nodiscard]] std::string_view operator[](std::string_view attribute) const;

  std::string_view name;
  const char** attributes;
};

struct XmlHandlers {
  std::function<void(const Element&)> open;
  /// With the text since the last tag.
  std::function<void(std::string_view name, std::string_view text)> close{};
};

class Archive {
 public:
  /// `bytes` must outlive it. Throws InputError, as `read` does.
  explicit Archive(std::string_view bytes);
  Archive(const Archive&) = delete;
  Archive& operator=(const Archive&) = delete;
  ~Archive();

  [[nodiscard]] bool has(const std::string& path);

  /// Does nothing if there is no such file.
  void read(const std::string& path, const XmlHandlers& handlers);

  /// The bytes, as the ZIP library reads them.
  struct Memory {
    std::string_view bytes;
    std::size_t position = 0;
  };

 private:
  Memory memory_;
  void* zip_;
  std::size_t unpacked_ = 0;
};

}  // namespace boxwin::detail
