// The platform on POSIX systems.
#ifndef _WIN32
#include "base/platform.hpp"

#include "base/platform/cpu_quota.hpp"

#include <fcntl.h>
#include <iconv.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <poll.h>
#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <charconv>
#include <csignal>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <random>
#include <system_error>
#include <thread>
#include <tuple>
#include <utility>
#include <vector>

#ifdef __APPLE__
#include <copyfile.h>
#elif defined(__linux__)
#include <sys/xattr.h>
#endif

namespace boxwin::detail::platform {
namespace {

[[noreturn]] void fail(const char* action = "") {
  throw std::system_error(errno, std::generic_category(), action);
}

/// The temporary files of the table, its workbook and the plot, for the signal handler to remove.
std::array<std::atomic<const char*>, 3> unfinished{};

void replace_unfinished(const char* old_path, const char* new_path) {
  for (std::atomic<const char*>& slot : unfinished) {
    const char* expected = old_path;
    if (slot.compare_exchange_strong(expected, new_path)) return;
  }
}

extern "C" void remove_unfinished_and_die(int signal) {
  for (const std::atomic<const char*>& slot : unfinished) {
    if (const char* path = slot.load()) unlink(path);
  }
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

/// The descriptor that a path such as /dev/fd/3 stands for, or nothing.
std::optional<int> descriptor_named(const std::filesystem::path& path) {
  if (path == "/dev/stdout") return STDOUT_FILENO;
  if (path == "/dev/stderr") return STDERR_FILENO;
  std::error_code unknown;
  const std::string name = path.filename();
  int number = 0;
  if (std::from_chars(name.data(), name.data() + name.size(), number).ptr !=
          name.data() + name.size() ||
      name.empty())
    return std::nullopt;
  return std::filesystem::equivalent(std::filesystem::absolute(path).parent_path(), "/dev/fd",
                                     unknown)
             ? std::optional(number)
             : std::nullopt;
}

/// Follows links to a file, which need not exist, or to the name of a descriptor.
std::filesystem::path behind_links(std::filesystem::path path) {
  constexpr int kMostLinks = 40;
  std::error_code unknown;
  for (int links = 0; !descriptor_named(path) && std::filesystem::is_symlink(path, unknown);
       ++links) {
    errno = ELOOP;
    if (links == kMostLinks) fail();
    path = path.parent_path() / std::filesystem::read_symlink(path);
  }
  return path;
}

/// The extended attributes, as far as they may be set. On Linux the access list is one of them.
void copy_attributes(const char* from, int to) {
#ifdef __APPLE__
  const int source = open(from, O_RDONLY | O_CLOEXEC);
  fcopyfile(source, to, nullptr, COPYFILE_ACL | COPYFILE_XATTR);
  close(source);
#elif defined(__linux__)
  constexpr std::size_t kLongest = 1 << 16;
  fremovexattr(to, "system.posix_acl_access");  // It may have inherited one from its folder.
  std::vector<char> names(kLongest);
  std::vector<char> value(kLongest);
  const ssize_t length = listxattr(from, names.data(), names.size());
  for (const char* name = names.data(); name < names.data() + std::max<ssize_t>(0, length);
       name += std::strlen(name) + 1) {
    const ssize_t size = getxattr(from, name, value.data(), value.size());
    if (size >= 0 && std::string_view(name) != "security.capability")
      fsetxattr(to, name, value.data(), size, 0);
  }
#endif
}

/// After a failed call: whether to try again. A descriptor that does not block is waited for.
bool may_retry(int descriptor, short event) {
  pollfd request{descriptor, event, 0};
  return errno == EINTR || (errno == EAGAIN && (poll(&request, 1, -1) >= 0 || errno == EINTR));
}

}  // namespace

void* allocate(std::size_t bytes) {
  constexpr std::size_t kCacheLine = 64;
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  const bool large = bytes >= 2 * kHugePage;
  void* memory = nullptr;
  if (posix_memalign(&memory, large ? kHugePage : kCacheLine, bytes) != 0) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  // Faulting in small pages costs more than most passes over them.
  if (large) madvise(memory, bytes, MADV_HUGEPAGE);
#endif
  return memory;
}

void* reallocate(void* memory, std::size_t bytes) { return std::realloc(memory, bytes); }

void release(void* memory) { std::free(memory); }

std::ptrdiff_t cores() {
#ifdef __linux__
  cpu_set_t allowed;
  static const std::ptrdiff_t kQuota = cpu_quota("/proc/self/cgroup", "/sys/fs/cgroup");
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
    return std::min<std::ptrdiff_t>(CPU_COUNT(&allowed), kQuota);
#endif
  return std::max(1U, std::thread::hardware_concurrency());
}

void at_thread_exit(void* object, void (*destroy)(void*)) {
  thread_local std::vector<std::unique_ptr<void, void (*)(void*)>> owned;
  owned.emplace_back(object, destroy);
}

bool is_terminal(Standard stream) {
  return isatty(stream == Standard::output ? STDOUT_FILENO : STDERR_FILENO) == 1;
}

std::vector<std::string> prepare_process(int argc, char** argv) {
  for (const int standard : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    // Opened the wrong way round, so that using it still fails.
    if (fcntl(standard, F_GETFD) < 0)
      open("/dev/null", standard == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) {
    // One that the caller ignores, as nohup does, stays ignored.
    if (std::signal(signal, remove_unfinished_and_die) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
  return {argv, argv + argc};
}

InputFile::InputFile(const std::string& path)
    : file_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY)) {
  if (file_ < 0) fail("cannot open it");
}

InputFile::~InputFile() { close(file_); }

std::optional<std::size_t> InputFile::size() const {
  struct stat status{};
  if (fstat(file_, &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
  return status.st_size;
}

bool InputFile::is_ready(std::chrono::milliseconds patience) const {
  pollfd request{static_cast<int>(file_), POLLIN, 0};
  return poll(&request, 1, static_cast<int>(patience.count())) != 0;
}

bool is_same_file(const std::string& input, const std::string& output) {
  struct stat in{};
  struct stat out{};
  return (input == "-" ? fstat(STDIN_FILENO, &in) : stat(input.c_str(), &in)) == 0 &&
         stat(output.c_str(), &out) == 0 && S_ISREG(in.st_mode) && in.st_dev == out.st_dev &&
         in.st_ino == out.st_ino;
}

std::size_t InputFile::read(char* out, std::size_t count) const {
  while (true) {
    const ssize_t got = ::read(file_, out, count);
    if (got >= 0) return got;
    if (!may_retry(file_, POLLIN)) fail("cannot read it");
  }
}

OutputFile::OutputFile(const std::optional<std::string>& path) {
  target_ = path ? behind_links(*path).string() : "/dev/stdout";
  // Opening a descriptor's name anew would lose its place in the file, and that it appends.
  if (const std::optional<int> descriptor = descriptor_named(target_)) {
    file_ = dup(*descriptor);
  } else {
    open_beside(target_);
  }
  if (file_ < 0) fail();
}

void OutputFile::open_beside(const std::string& path) {
  struct stat old{};
  replaces_ = stat(path.c_str(), &old) == 0;
  if (replaces_ && !S_ISREG(old.st_mode)) {
    file_ = open(path.c_str(), O_WRONLY);  // A device or a pipe cannot be replaced.
    return;
  }
  if (replaces_ && access(path.c_str(), W_OK) != 0) return;
  // A new file gets the rights that any other would; one that replaces another gets its rights.
  std::random_device random;
  do {
    replace_unfinished(temporary_.c_str(), nullptr);
    temporary_ =
        std::filesystem::path(path).parent_path() / (".boxwin-" + std::to_string(random()));
    replace_unfinished(nullptr, temporary_.c_str());
    file_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL, replaces_ ? 0600 : 0666);
  } while (file_ < 0 && errno == EEXIST);
  if (file_ < 0) replace_unfinished(temporary_.c_str(), nullptr);
  if (file_ < 0 || !replaces_) return;
  copy_attributes(path.c_str(), file_);
  // Only root may give a file away, but its owner may still keep its group.
  if (fchown(file_, old.st_uid, old.st_gid) != 0) std::ignore = fchown(file_, -1, old.st_gid);
  fchmod(file_, old.st_mode & 0777);
}

OutputFile::~OutputFile() {
  if (file_ >= 0) close(file_);
  if (temporary_.empty()) return;
  unlink(temporary_.c_str());
  replace_unfinished(temporary_.c_str(), nullptr);
}

void OutputFile::write(std::string_view bytes) const {
  constexpr std::size_t kMostAtOnce = 1 << 30;
  while (!bytes.empty()) {
    const ssize_t written = ::write(file_, bytes.data(), std::min(bytes.size(), kMostAtOnce));
    if (written <= 0 && !may_retry(file_, POLLOUT)) fail();
    bytes.remove_prefix(std::max<ssize_t>(0, written));
  }
}

void OutputFile::finish() {
  // The old contents must not be given up for new ones that a power cut could still lose.
  if (replaces_ && !temporary_.empty() && fsync(file_) != 0) fail();
  if (close(std::exchange(file_, -1)) != 0) fail();
}

void OutputFile::commit() {
  if (temporary_.empty()) return;
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  replace_unfinished(temporary_.c_str(), nullptr);
  temporary_.clear();
}

std::optional<std::size_t> to_utf8(std::string_view bytes, const std::string& encoding,
                                   const std::function<void(std::string_view)>& append) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  const std::unique_ptr<std::remove_pointer_t<iconv_t>, int (*)(iconv_t)> closer(converter,
                                                                                 iconv_close);
  std::vector<char> block(1 << 16);
  char* in = const_cast<char*>(bytes.data());
  for (std::size_t left = bytes.size(); left > 0;) {
    char* out = block.data();
    std::size_t unused = block.size();
    if (iconv(converter, &in, &left, &out, &unused) == static_cast<std::size_t>(-1) &&
        errno != E2BIG)
      return bytes.size() - left;
    append({block.data(), out});
  }
  // A converter may hold the last letter back, in case an accent follows.
  char* out = block.data();
  std::size_t unused = block.size();
  iconv(converter, nullptr, nullptr, &out, &unused);
  append({block.data(), out});
  return bytes.size();
}

}  // namespace boxwin::detail::platform
#endif
