// libtiff on a file in memory.
#pragma once

#include <tiffio.h>

#include <array>
#include <cstdio>
#include <cstring>
#include <string>

#include "frame/input_error.hpp"

namespace boxwin::detail {

class TiffFile {
 public:
  explicit TiffFile(std::string_view bytes) : bytes_(bytes) {
    first_error().fill(0);
    TIFFSetWarningHandler(nullptr);
    TIFFSetErrorHandler([](const char* /*module*/, const char* format, va_list values) {
      if (first_error()[0] == 0)
        static_cast<void>(
            std::vsnprintf(first_error().data(), first_error().size(), format, values));
    });
    tiff_.reset(TIFFClientOpen(
        "TIFF", "rmc", this, read, write, seek, [](thandle_t) { return 0; },
        [](thandle_t file) -> toff_t { return of(file).bytes_.size(); }, nullptr, nullptr));
    forgive(tiff_ != nullptr);
  }
  TiffFile(const TiffFile&) = delete;
  TiffFile& operator=(const TiffFile&) = delete;
  ~TiffFile() = default;

  [[nodiscard]] TIFF* get() const { return tiff_.get(); }
  [[nodiscard]] std::string_view bytes() const { return bytes_; }

  /// Also throws if libtiff has complained, and carried on.
  static void check(bool went_well) {
    if (!went_well || first_error()[0] != 0)
      throw InputError(std::string("the TIFF file is cut or corrupt: ") + first_error().data());
  }

  /// Forgets what libtiff has said of a directory that it could read, such as a wrong orientation.
  static void forgive(bool went_well) {
    if (went_well) first_error().fill(0);
    check(went_well);
  }

  template <typename T>
  [[nodiscard]] T field(ttag_t tag, T usual = {}) const {
    TIFFGetField(get(), tag, &usual);
    return usual;
  }

  template <typename... Values>
  void set(ttag_t tag, Values... values) const {
    check(TIFFSetField(get(), tag, values...) == 1);
  }

 private:
  static std::array<char, 300>& first_error() {
    thread_local std::array<char, 300> message{};
    return message;
  }

  static TiffFile& of(thandle_t file) { return *static_cast<TiffFile*>(file); }

  static tmsize_t read(thandle_t file, void* to, tmsize_t count) {
    TiffFile& own = of(file);
    if (own.at_ >= own.bytes_.size()) return 0;
    const std::size_t copied = own.bytes_.copy(static_cast<char*>(to), count, own.at_);
    own.at_ += copied;
    return static_cast<tmsize_t>(copied);
  }

  static tmsize_t write(thandle_t /*file*/, void* /*from*/, tmsize_t /*count*/) { return -1; }

  static toff_t seek(thandle_t file, toff_t offset, int from) {
    TiffFile& own = of(file);
    if (from != SEEK_SET) offset += from == SEEK_CUR ? own.at_ : own.bytes_.size();
    return own.at_ = offset;
  }

  std::string_view bytes_;

  toff_t at_ = 0;

  std::unique_ptr<TIFF, decltype(&TIFFClose)> tiff_{nullptr, TIFFClose};
};

}  // namespace boxwin::detail
