// The platform on Windows.
#ifdef _WIN32
#ifndef NOMINMAX
#define NOMINMAX
#endif
// It must come before the system's other headers.
#include <windows.h>
//
#include <malloc.h>
#include <shellapi.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <charconv>
#include <filesystem>
#include <map>
#include <memory>
#include <random>
#include <system_error>
#include <thread>
#include <utility>

#include "base/platform.hpp"

namespace boxwin::detail::platform {
namespace {

constexpr std::size_t kCacheLine = 64;
constexpr std::size_t kMostAtOnce = 1 << 24;
constexpr DWORD kShareAll = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

[[noreturn]] void fail(const char* action = "") {
  const DWORD error = GetLastError();
  if (error == ERROR_BROKEN_PIPE || error == ERROR_NO_DATA || error == ERROR_PIPE_NOT_CONNECTED)
    throw std::system_error(std::make_error_code(std::errc::broken_pipe));
  throw std::system_error(static_cast<int>(error), std::system_category(), action);
}

HANDLE handle_of(std::intptr_t file) { return reinterpret_cast<HANDLE>(file); }

/// Empty if the bytes are not valid in that code page.
std::wstring widen(std::string_view text, UINT page = CP_UTF8) {
  // The code pages that shift between states take no flags.
  const DWORD flags = page / 1000 == 50 || page == CP_UTF7 ? 0 : MB_ERR_INVALID_CHARS;
  std::wstring wide(text.size(), 0);
  wide.resize(MultiByteToWideChar(page, flags, text.data(), static_cast<int>(text.size()),
                                  wide.data(), static_cast<int>(wide.size())));
  return wide;
}

std::string narrow(std::wstring_view wide) {
  std::string text(3 * wide.size(), 0);
  text.resize(WideCharToMultiByte(CP_UTF8, 0, wide.data(), static_cast<int>(wide.size()),
                                  text.data(), static_cast<int>(text.size()), nullptr, nullptr));
  return text;
}

std::intptr_t open_path(const std::string& path, DWORD access, DWORD creation) {
  return reinterpret_cast<std::intptr_t>(CreateFileW(
      widen(path).c_str(), access, kShareAll, nullptr, creation, FILE_ATTRIBUTE_NORMAL, nullptr));
}

/// A handle passes bytes as they are, where the C library would translate line endings.
std::intptr_t open_standard(DWORD which) {
  HANDLE copy = nullptr;
  const bool is_open =
      DuplicateHandle(GetCurrentProcess(), GetStdHandle(which), GetCurrentProcess(), &copy, 0,
                      FALSE, DUPLICATE_SAME_ACCESS) != 0;
  return is_open ? reinterpret_cast<std::intptr_t>(copy) : -1;
}

/// The temporary files of the table, its workbook and the plot, for an interrupt to remove.
std::array<std::atomic<const std::string*>, 3> unfinished{};

void replace_unfinished(const std::string* old_path, const std::string* new_path) {
  for (std::atomic<const std::string*>& slot : unfinished) {
    const std::string* expected = old_path;
    if (slot.compare_exchange_strong(expected, new_path)) return;
  }
}

UINT console_page = 0;

BOOL WINAPI clean_up(DWORD /*event*/) {
  for (const std::atomic<const std::string*>& slot : unfinished) {
    if (const std::string* path = slot.load()) DeleteFileW(widen(*path).c_str());
  }
  if (console_page != 0) SetConsoleOutputCP(console_page);
  return FALSE;
}

constexpr UINT kUtf16 = 1200;
constexpr UINT kUtf32 = 12000;

/// The code page of a name that iconv would know, or 0. One more than those above is big-endian.
UINT page_named(std::string name) {
  std::erase_if(name, [](char c) { return c == '-' || c == '_'; });
  for (char& c : name) c = 'A' <= c && c <= 'Z' ? static_cast<char>(c + 32) : c;
  const std::map<std::string, UINT> pages = {
      {"utf8", CP_UTF8}, {"utf16", kUtf16},    {"utf16le", kUtf16},     {"utf16be", kUtf16 + 1},
      {"utf32", kUtf32}, {"utf32le", kUtf32},  {"utf32be", kUtf32 + 1}, {"ascii", 20127},
      {"latin1", 28591}, {"latin2", 28592},    {"latin9", 28605},       {"koi8r", 20866},
      {"koi8u", 21866},  {"macintosh", 10000}, {"shiftjis", 932},       {"sjis", 932},
      {"eucjp", 20932},  {"gbk", 936},         {"gb2312", 936},         {"gb18030", 54936},
      {"big5", 950},     {"euckr", 949}};
  if (const auto known = pages.find(name); known != pages.end()) return known->second;
  for (const auto& [prefix, first] : {std::pair<std::string_view, UINT>{"iso8859", 28590},
                                      {"windows", 0},
                                      {"cp", 0},
                                      {"ibm", 0}}) {
    UINT number = 0;
    const char* end = name.data() + name.size();
    if (name.starts_with(prefix) &&
        std::from_chars(name.data() + prefix.size(), end, number).ptr == end &&
        IsValidCodePage(first + number) != 0)
      return first + number;
  }
  return 0;
}

/// UTF-16 and UTF-32, for which the system has no converter. Returns how many bytes were whole.
std::size_t from_wide(std::string_view bytes, UINT page,
                      const std::function<void(std::string_view)>& append) {
  const std::size_t width = page < kUtf32 ? 2 : 4;
  const bool is_big = page % 2 == 1 || bytes.starts_with("\xFE\xFF");
  std::wstring wide;
  std::size_t at = 0;
  for (; at + width <= bytes.size(); at += width) {
    char32_t code = 0;
    for (std::size_t i = 0; i < width; ++i)
      code = code << 8 | static_cast<unsigned char>(bytes[at + (is_big ? i : width - 1 - i)]);
    if (code > 0x10FFFF) break;
    if (code > 0xFFFF) wide += static_cast<wchar_t>(0xD7C0 + (code >> 10));
    wide += static_cast<wchar_t>(code > 0xFFFF ? 0xDC00 + code % 1024 : code);
    if (code == '\n' && wide.size() > kMostAtOnce) append(narrow(std::exchange(wide, {})));
  }
  append(narrow(wide));
  return at;
}

}  // namespace

void* allocate(std::size_t bytes) {
  void* memory = _aligned_malloc(std::max<std::size_t>(1, bytes), kCacheLine);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

void* reallocate(void* memory, std::size_t bytes) {
  return _aligned_realloc(memory, bytes, kCacheLine);
}
void release(void* memory) { _aligned_free(memory); }

std::ptrdiff_t cores() { return std::max(1U, std::thread::hardware_concurrency()); }

void at_thread_exit(void* object, void (*destroy)(void*)) {
  using Owned = std::vector<std::unique_ptr<void, void (*)(void*)>>;
  static const DWORD slot = FlsAlloc([](void* owned) { delete static_cast<Owned*>(owned); });
  if (FlsGetValue(slot) == nullptr) FlsSetValue(slot, new Owned());
  if (auto* owned = static_cast<Owned*>(FlsGetValue(slot))) owned->emplace_back(object, destroy);
}

bool is_terminal(Standard stream) {
  // Only a console that can take the codes of a terminal counts.
  HANDLE handle = GetStdHandle(stream == Standard::output ? STD_OUTPUT_HANDLE : STD_ERROR_HANDLE);
  DWORD mode = 0;
  return GetConsoleMode(handle, &mode) != 0 &&
         SetConsoleMode(handle, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) != 0;
}

std::vector<std::string> prepare_process(int /*argc*/, char** /*argv*/) {
  console_page = GetConsoleOutputCP();
  SetConsoleOutputCP(CP_UTF8);
  SetConsoleCtrlHandler(clean_up, TRUE);
  std::atexit([] { clean_up(0); });
  // The arguments of main are in a code page that lacks most of the world's letters.
  int count = 0;
  wchar_t** words = CommandLineToArgvW(GetCommandLineW(), &count);
  std::vector<std::string> arguments;
  for (int i = 0; i < count; ++i) arguments.push_back(narrow(words[i]));
  LocalFree(static_cast<void*>(words));
  return arguments;
}

bool is_same_file(const std::string& input, const std::string& output) {
  const auto identity = [](std::intptr_t file) {
    BY_HANDLE_FILE_INFORMATION facts{};
    const bool is_known = file != -1 && GetFileInformationByHandle(handle_of(file), &facts) != 0;
    if (file != -1) CloseHandle(handle_of(file));
    return is_known ? std::optional(std::array{facts.dwVolumeSerialNumber, facts.nFileIndexHigh,
                                               facts.nFileIndexLow})
                    : std::nullopt;
  };
  const auto read = identity(input == "-" ? open_standard(STD_INPUT_HANDLE)
                                          : open_path(input, GENERIC_READ, OPEN_EXISTING));
  return read && read == identity(open_path(output, GENERIC_READ, OPEN_EXISTING));
}

InputFile::InputFile(const std::string& path)
    : file_(path == "-" ? open_standard(STD_INPUT_HANDLE)
                        : open_path(path, GENERIC_READ, OPEN_EXISTING)) {
  if (file_ != -1) return;
  const DWORD error = GetLastError();
  std::error_code unknown;
  if (std::filesystem::is_directory(widen(path), unknown))
    throw std::system_error(std::make_error_code(std::errc::is_a_directory), "cannot read it");
  SetLastError(error);
  fail("cannot open it");
}

InputFile::~InputFile() { CloseHandle(handle_of(file_)); }

std::optional<std::size_t> InputFile::size() const {
  LARGE_INTEGER size{};
  if (GetFileType(handle_of(file_)) != FILE_TYPE_DISK ||
      GetFileSizeEx(handle_of(file_), &size) == 0)
    return std::nullopt;
  return size.QuadPart;
}

bool InputFile::is_ready(std::chrono::milliseconds patience) const {
  if (GetFileType(handle_of(file_)) != FILE_TYPE_PIPE) return size().has_value();
  const auto has_news = [this] {
    DWORD waiting = 0;
    return PeekNamedPipe(handle_of(file_), nullptr, 0, nullptr, &waiting, nullptr) == 0 ||
           waiting > 0;
  };
  if (has_news()) return true;
  std::this_thread::sleep_for(patience);
  return has_news();
}

std::size_t InputFile::read(char* out, std::size_t count) const {
  DWORD got = 0;
  // A pipe ends by breaking.
  if (ReadFile(handle_of(file_), out, static_cast<DWORD>(std::min(count, kMostAtOnce)), &got,
               nullptr) == 0 &&
      GetLastError() != ERROR_BROKEN_PIPE)
    fail("cannot read it");
  return got;
}

OutputFile::OutputFile(const std::optional<std::string>& path) {
  if (!path || *path == "/dev/stdout") {
    file_ = open_standard(STD_OUTPUT_HANDLE);
  } else {
    open_beside(*path);
  }
  if (file_ == -1) fail();
}

void OutputFile::open_beside(const std::string& path) {
  target_ = path;
  file_ = open_path(path, GENERIC_WRITE, OPEN_EXISTING);
  replaces_ = file_ != -1;
  // A device or a pipe cannot be replaced.
  if (replaces_ ? GetFileType(handle_of(file_)) != FILE_TYPE_DISK
                : GetLastError() != ERROR_FILE_NOT_FOUND)
    return;
  if (replaces_) {
    // Through a link, it is the file behind it that is replaced.
    std::wstring behind(1 << 15, 0);
    behind.resize(std::min<std::size_t>(
        behind.size(), GetFinalPathNameByHandleW(handle_of(file_), behind.data(),
                                                 static_cast<DWORD>(behind.size()), 0)));
    if (!behind.empty()) target_ = narrow(behind);
    CloseHandle(handle_of(file_));
  }
  temporary_ = target_.substr(0, target_.find_last_of("/\\:") + 1) + ".boxwin-" +
               std::to_string(std::random_device()());
  file_ = open_path(temporary_, GENERIC_WRITE, CREATE_NEW);
  if (file_ != -1) replace_unfinished(nullptr, &temporary_);
}

OutputFile::~OutputFile() {
  if (file_ != -1) CloseHandle(handle_of(file_));
  replace_unfinished(&temporary_, nullptr);
  if (!temporary_.empty()) DeleteFileW(widen(temporary_).c_str());
}

void OutputFile::write(std::string_view bytes) const {
  for (DWORD written = 0; !bytes.empty(); bytes.remove_prefix(written)) {
    if (WriteFile(handle_of(file_), bytes.data(),
                  static_cast<DWORD>(std::min(bytes.size(), kMostAtOnce)), &written, nullptr) == 0)
      fail();
  }
}

void OutputFile::finish() {
  // The old contents must not be given up for new ones that a power cut could still lose.
  if (replaces_ && !temporary_.empty() && FlushFileBuffers(handle_of(file_)) == 0) fail();
  if (CloseHandle(handle_of(std::exchange(file_, -1))) == 0) fail();
}

void OutputFile::commit() {
  if (temporary_.empty()) return;
  const std::wstring from = widen(temporary_);
  const std::wstring to = widen(target_);
  // ReplaceFile keeps the old file's attributes and access list.
  if ((!replaces_ || ReplaceFileW(to.c_str(), from.c_str(), nullptr,
                                  REPLACEFILE_IGNORE_MERGE_ERRORS, nullptr, nullptr) == 0) &&
      MoveFileExW(from.c_str(), to.c_str(), MOVEFILE_REPLACE_EXISTING) == 0)
    fail();
  replace_unfinished(&temporary_, nullptr);
  temporary_.clear();
}

std::optional<std::size_t> to_utf8(std::string_view bytes, const std::string& encoding,
                                   const std::function<void(std::string_view)>& append) {
  const UINT page = page_named(encoding);
  if (page == 0) return std::nullopt;
  if (page / 2 == kUtf16 / 2 || page / 2 == kUtf32 / 2) return from_wide(bytes, page, append);
  // Line by line, since no character of several bytes holds a line feed.
  for (std::size_t at = 0; at < bytes.size();) {
    const std::string_view line =
        bytes.substr(at, std::min(bytes.find('\n', at), bytes.size() - 1) + 1 - at);
    const std::wstring wide = widen(line, page);
    if (wide.empty()) return at;
    append(narrow(wide));
    at += line.size();
  }
  return bytes.size();
}

}  // namespace boxwin::detail::platform
#endif
