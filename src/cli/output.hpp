#pragma once

#include "base/platform.hpp"

struct z_stream_s;

namespace boxwin::detail::cli {

/// The reader of our output has gone, which is no error.
class ClosedPipe : public std::exception {};

/// A platform::OutputFile that packs what it gets if its name ends in .gz, and names itself in
/// errors.
class Output {
 public:
  /// Standard output without a path.
  explicit Output(const std::optional<std::string>& path = std::nullopt);

  void write(std::string_view bytes);
  void finish();
  void commit();

 private:
  template <typename Work>
  auto naming_errors(const Work& work) const;
  void pack(std::string_view bytes, int flush);

  std::string name_;
  platform::OutputFile file_;
  std::shared_ptr<z_stream_s> packer_;
};

}  // namespace boxwin::detail::cli
