// The platform on POSIX systems.
#include "base/platform.hpp"

#include <fcntl.h>
#include <iconv.h>
#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <poll.h>
#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <system_error>
#include <thread>
#include <tuple>
#include <utility>
#include <vector>

namespace boxwin::detail::platform {
namespace {

[[noreturn]] void fail(const char* action = "") {
  throw std::system_error(errno, std::generic_category(), action);
}

std::recursive_mutex* process_mutex = nullptr;

/// The temporary files of the table and the plot, for the signal handler to remove.
std::array<std::atomic<const char*>, 2> unfinished{};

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
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return std::max(1U, std::thread::hardware_concurrency());
}

std::recursive_mutex& fork_safe_mutex() {
  static std::once_flag once;
  std::call_once(once, [] {
    // Never deleted, since destructors use it at exit.
    process_mutex = new std::recursive_mutex;
    pthread_atfork([] { process_mutex->lock(); }, [] { process_mutex->unlock(); },
                   [] { process_mutex = new std::recursive_mutex; });
  });
  return *process_mutex;
}

bool is_terminal(Standard stream) {
  return isatty(stream == Standard::output ? STDOUT_FILENO : STDERR_FILENO) == 1;
}

void prepare_process() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) {
    // One that the caller ignores, as nohup does, stays ignored.
    if (std::signal(signal, remove_unfinished_and_die) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
}

InputFile::InputFile(const std::string& path)
    : descriptor_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY)) {
  if (descriptor_ < 0) fail("cannot open it");
}

InputFile::~InputFile() { close(descriptor_); }

std::optional<std::size_t> InputFile::size() const {
  struct stat status{};
  if (fstat(descriptor_, &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
  return status.st_size;
}

bool InputFile::is_ready(std::chrono::milliseconds patience) const {
  pollfd request{descriptor_, POLLIN, 0};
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
    const ssize_t got = ::read(descriptor_, out, count);
    if (got >= 0) return got;
    if (errno != EINTR) fail("cannot read it");
  }
}

OutputFile::OutputFile(const std::optional<std::string>& path) {
  if (!path || *path == "/dev/stdout") {
    descriptor_ = dup(STDOUT_FILENO);
  } else {
    open_beside(*path);
  }
  if (descriptor_ < 0) fail();
}

void OutputFile::open_beside(const std::string& path) {
  struct stat old{};
  replaces_ = stat(path.c_str(), &old) == 0;
  if (replaces_ && !S_ISREG(old.st_mode)) {
    descriptor_ = open(path.c_str(), O_WRONLY);  // A device or a pipe cannot be replaced.
    return;
  }
  if (replaces_ && access(path.c_str(), W_OK) != 0) return;
  // Through a link, it is the file behind it that is replaced.
  const std::filesystem::path target =
      replaces_ ? std::filesystem::canonical(path) : std::filesystem::path(path);
  target_ = target;
  temporary_ = target.parent_path() / ".boxwin-XXXXXX";
  replace_unfinished(nullptr, temporary_.c_str());
  descriptor_ = mkstemp(temporary_.data());
  if (descriptor_ < 0) {
    replace_unfinished(temporary_.c_str(), nullptr);
    return;
  }
  const mode_t mask = umask(0);
  umask(mask);
  // Only root may give a file away; for others it then stays their own.
  if (replaces_) std::ignore = fchown(descriptor_, old.st_uid, old.st_gid);
  fchmod(descriptor_, replaces_ ? old.st_mode & 0777 : 0666 & ~mask);
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (temporary_.empty()) return;
  unlink(temporary_.c_str());
  replace_unfinished(temporary_.c_str(), nullptr);
}

void OutputFile::write(std::string_view bytes) const {
  constexpr std::size_t kMostAtOnce = 1 << 30;
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), std::min(bytes.size(), kMostAtOnce));
    if (written <= 0 && errno != EINTR) fail();
    bytes.remove_prefix(std::max<ssize_t>(0, written));
  }
}

void OutputFile::finish() {
  // The old contents must not be given up for new ones that a power cut could still lose.
  if (replaces_ && !temporary_.empty() && fsync(descriptor_) != 0) fail();
  if (close(std::exchange(descriptor_, -1)) != 0) fail();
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
  return bytes.size();
}

}  // namespace boxwin::detail::platform
