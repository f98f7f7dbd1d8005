#include "formats/bytes.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>

#include "formats/image/image.hpp"
#include "frame/cells/text.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail {
namespace {

constexpr std::size_t kBlock = 1 << 20;

bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

bool needs_no_lines(std::string_view bytes) {
  return is_gzip(bytes) || is_zip(bytes) || is_json(bytes) || is_image(bytes);
}

/// Refuses input that is past a limit as it arrives, before it fills the memory.
class Limits {
 public:
  void add(std::string_view block) {
    const std::size_t last_break = block.find_last_of("\r\n");
    line_ = last_break == std::string_view::npos ? line_ + block.size() : block.size() - last_break;
    if (line_ > kLongestLine)
      throw InputError(fmt::format("a line is longer than the limit of {} bytes", kLongestLine));
    check_size(size_ += block.size());
  }

  static void check_size(std::size_t size) {
    if (size > kLargestInput)
      throw InputError(
          fmt::format("the input is larger than the limit of {} bytes", kLargestInput));
  }

 private:
  std::size_t size_ = 0;
  std::size_t line_ = 0;
};

}  // namespace

bool is_zip(std::string_view bytes) { return bytes.starts_with("PK\3\4"); }

bool is_json(std::string_view bytes) {
  std::string_view text = bytes.substr(0, 4096);
  drop_prefix(text, {"\uFEFF"});
  const auto take = [&] {
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t\r\n")));
    const char next = text.empty() ? '\0' : text[0];
    text.remove_prefix(text.empty() ? 0 : 1);
    return next;
  };
  const char first = take();
  const char second = take();
  if (first == '{') return second == '"' || second == '}';
  if (first != '[' || second == '{' || second == '[' || second == ']') return first == '[';
  // Numbers in brackets; but not a log whose lines start with a bracket, nor a section's name.
  return (is_digit(second) || second == '-' || second == 'n' || second == 'N' || second == 'I') &&
         text.find_first_not_of("0123456789+-.,eE null NaN Infinity ]\t\r\n") ==
             std::string_view::npos &&
         text.find(',') < text.find(']');
}

void Bytes::reserve(std::size_t count) {
  if (!data_) {
    data_.reset(static_cast<char*>(platform::allocate(count + 1)));
    capacity_ = count + 1;
  } else {
    const std::size_t capacity = std::max(size_ + count, capacity_ + capacity_ / 2);
    char* old = data_.release();
    void* moved = platform::reallocate(old, capacity);
    data_.reset(moved != nullptr ? static_cast<char*>(moved) : old);
    if (moved == nullptr) throw std::bad_alloc();
    capacity_ = capacity;
  }
}

void Bytes::append(std::string_view text) {
  std::copy(text.begin(), text.end(), prepare(text.size()));
  commit(text.size());
}

Bytes read_file(const std::string& path) {
  const platform::InputFile file(path);
  Bytes bytes;
  if (const std::optional<std::size_t> size = file.size()) {
    Limits::check_size(*size);
    bytes.prepare(*size + kBlock);
  }
  Limits limits;
  while (true) {
    char* block = bytes.prepare(kBlock);
    const std::size_t count = file.read(block, kBlock);
    if (count == 0) return bytes;
    bytes.commit(count);
    if (needs_no_lines(bytes.view())) {
      Limits::check_size(bytes.view().size());
    } else {
      limits.add({block, count});
    }
  }
}

void check_growth(std::size_t size, std::size_t source_size, std::string_view what) {
  if (size <= kUnpackedFreely) return;
  Limits::check_size(size);
  if (size > kGreatestGrowth * source_size)
    throw InputError(
        fmt::format("{} unpack to over {} bytes and {} times their size, which is the limit", what,
                    kUnpackedFreely, kGreatestGrowth));
}

Bytes unpack(Bytes bytes) {
  const std::string_view packed = bytes.view();
  if (!is_gzip(packed)) return bytes;
  constexpr int kGzipFormat = 16 + MAX_WBITS;
  z_stream stream{};
  if (inflateInit2(&stream, kGzipFormat) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> closer(&stream, inflateEnd);

  Bytes unpacked;
  Limits limits;
  for (std::size_t used = 0;;) {
    char* block = unpacked.prepare(kBlock);
    const std::size_t offered = std::min(kBlock, packed.size() - used);
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data() + used));
    stream.avail_in = offered;
    stream.next_out = reinterpret_cast<Bytef*>(block);
    stream.avail_out = kBlock;
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END)
      throw InputError("the gzip data are damaged or cut short");
    used += offered - stream.avail_in;
    unpacked.commit(kBlock - stream.avail_out);
    if (!needs_no_lines(unpacked.view())) limits.add({block, kBlock - stream.avail_out});
    check_growth(unpacked.view().size(), used, "the gzip data");
    if (status != Z_STREAM_END) continue;
    // Files that were joined with cat hold several streams; tapes pad with zeros.
    if (packed.find_first_not_of('\0', used) == std::string_view::npos) return unpacked;
    inflateReset(&stream);
  }
}

}  // namespace boxwin::detail
