#include "formats/xlsx/archive.hpp"

#include <expat.h>
#include <fmt/format.h>
#include <unzip.h>
#include <exception>
#include <vector>

#include "formats/bytes.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail {
namespace {

using Memory = Archive::Memory;

[[noreturn]] void refuse_damaged() {
  throw InputError("the workbook or ZIP archive is damaged, cut short or has a password");
}

zlib_filefunc64_def functions_on(Memory& memory) {
  zlib_filefunc64_def functions{};
  functions.opaque = &memory;
  functions.zopen64_file = [](voidpf own, const void* /*name*/, int /*mode*/) { return own; };
  functions.zread_file = [](voidpf own, voidpf /*stream*/, void* out, uLong count) -> uLong {
    auto& [bytes, position] = *static_cast<Memory*>(own);
    const std::size_t copied = bytes.copy(static_cast<char*>(out), count, position);
    position += copied;
    return copied;
  };
  functions.ztell64_file = [](voidpf own, voidpf /*stream*/) -> ZPOS64_T {
    return static_cast<Memory*>(own)->position;
  };
  functions.zseek64_file = [](voidpf own, voidpf /*stream*/, ZPOS64_T offset, int origin) -> long {
    auto& [bytes, position] = *static_cast<Memory*>(own);
    if (origin != ZLIB_FILEFUNC_SEEK_SET)
      offset += origin == ZLIB_FILEFUNC_SEEK_CUR ? position : bytes.size();
    if (offset > bytes.size()) return -1;
    position = offset;
    return 0;
  };
  functions.zclose_file =
      functions.zerror_file = [](voidpf /*own*/, voidpf /*stream*/) { return 0; };
  return functions;
}

std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

class XmlReader {
 public:
  explicit XmlReader(const XmlHandlers& handlers) : handlers_(handlers) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(
        parser_.get(),
        [](void* own, const char* name, const char** attributes) {
          guarded(own, [&](XmlReader& reader) { reader.open({local_name(name), attributes}); });
        },
        [](void* own, const char* name) {
          guarded(own, [&](XmlReader& reader) { reader.close(local_name(name)); });
        });
    XML_SetCharacterDataHandler(parser_.get(), [](void* own, const char* text, int length) {
      guarded(own, [&](XmlReader& reader) { reader.text_.append(text, length); });
    });
    // No workbook declares entities, and those can multiply without end.
    XML_SetStartDoctypeDeclHandler(
        parser_.get(),
        [](void* own, const char* /*name*/, const char* /*system*/, const char* /*id*/,
           int /*is_inside*/) { guarded(own, [](XmlReader& /*reader*/) { refuse_damaged(); }); });
  }

  /// An empty block ends the file.
  void feed(std::string_view block) {
    since_tag_ += block.size();
    if (since_tag_ > kLongestLine)
      throw InputError(
          fmt::format("a cell or tag is longer than the limit of {} bytes", kLongestLine));
    const XML_Status status = XML_Parse(parser_.get(), block.data(), static_cast<int>(block.size()),
                                        block.empty() ? 1 : 0);
    if (failure_) std::rethrow_exception(failure_);
    if (status != XML_STATUS_OK) refuse_damaged();
  }

 private:
  /// An exception must not pass through the library's C.
  template <typename Work>
  static void guarded(void* own, const Work& work) {
    XmlReader& reader = *static_cast<XmlReader*>(own);
    try {
      if (!reader.failure_) work(reader);
    } catch (...) {
      reader.failure_ = std::current_exception();
      XML_StopParser(reader.parser_.get(), XML_FALSE);
    }
  }

  void open(const Element& element) {
    if (++depth_ > kDeepestNesting)
      throw InputError(
          fmt::format("it is nested deeper than the limit of {} levels", kDeepestNesting));
    since_tag_ = 0;
    text_.clear();
    handlers_.open(element);
  }

  void close(std::string_view name) {
    --depth_;
    if (handlers_.close) handlers_.close(name, text_);
  }

  const XmlHandlers& handlers_;
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_{XML_ParserCreate(nullptr),
                                                                       XML_ParserFree};
  std::string text_;
  std::size_t depth_ = 0;
  std::size_t since_tag_ = 0;
  std::exception_ptr failure_;
};

}  // namespace

std::string_view Element::operator[](std::string_view attribute) const {
  for (const char* const* pair = attributes; *pair != nullptr; pair += 2) {
    if (local_name(pair[0]) == attribute) return pair[1];
  }
  return {};
}

Archive::Archive(std::string_view bytes) : memory_{bytes} {
  zlib_filefunc64_def functions = functions_on(memory_);
  zip_ = unzOpen2_64("", &functions);
  if (zip_ == nullptr) refuse_damaged();
}

Archive::~Archive() { unzClose(zip_); }

bool Archive::has(const std::string& path) {
  constexpr int kAnyCase = 2;
  // The library searches only from a file that it has found before.
  return unzGoToFirstFile(zip_) == UNZ_OK && unzLocateFile(zip_, path.c_str(), kAnyCase) == UNZ_OK;
}

void Archive::read(const std::string& path, const XmlHandlers& handlers) {
  if (!has(path)) return;
  if (unzOpenCurrentFile(zip_) != UNZ_OK) refuse_damaged();
  XmlReader reader(handlers);
  std::vector<char> block(1 << 18);
  for (int count = 1; count > 0;) {
    count = unzReadCurrentFile(zip_, block.data(), block.size());
    if (count < 0) refuse_damaged();
    check_growth(unpacked_ += count, memory_.bytes.size(), "the workbook's files");
    reader.feed({block.data(), static_cast<std::size_t>(count)});
  }
  if (unzCloseCurrentFile(zip_) != UNZ_OK) refuse_damaged();
}

}  // namespace boxwin::detail
