#include "cli/output.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <array>
#include <system_error>

#include "formats/file_names.hpp"

namespace boxwin::detail::cli {

template <typename Work>
auto Output::naming_errors(const Work& work) const {
  try {
    return work();
  } catch (const std::system_error& error) {
    if (error.code() == std::errc::broken_pipe) throw ClosedPipe();
    throw std::runtime_error(fmt::format("cannot write {}: {}", name_, error.code().message()));
  }
}

Output::Output(const std::optional<std::string>& path)
    : name_(path.value_or("standard output")),
      file_(naming_errors([&] { return platform::OutputFile(path); })) {
  if (!is_named_gzip(name_)) return;
  packer_ = std::shared_ptr<z_stream>(new z_stream{}, [](z_stream* stream) {
    deflateEnd(stream);
    delete stream;
  });
  constexpr int kGzipFormat = 16 + MAX_WBITS;
  constexpr int kUsualMemory = 8;
  if (deflateInit2(packer_.get(), Z_DEFAULT_COMPRESSION, Z_DEFLATED, kGzipFormat, kUsualMemory,
                   Z_DEFAULT_STRATEGY) != Z_OK)
    throw std::bad_alloc();
}

void Output::pack(std::string_view bytes, int flush) {
  std::array<char, 1 << 16> packed;
  packer_->next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
  packer_->avail_in = bytes.size();
  do {
    packer_->next_out = reinterpret_cast<Bytef*>(packed.data());
    packer_->avail_out = packed.size();
    deflate(packer_.get(), flush);
    file_.write({packed.data(), packed.size() - packer_->avail_out});
  } while (packer_->avail_out == 0);
}

void Output::write(std::string_view bytes) {
  naming_errors([&] { packer_ ? pack(bytes, Z_NO_FLUSH) : file_.write(bytes); });
}

void Output::finish() {
  naming_errors([&] {
    if (packer_) pack({}, Z_FINISH);
    file_.finish();
  });
}

void Output::commit() {
  naming_errors([&] { file_.commit(); });
}

}  // namespace boxwin::detail::cli
