#include "formats/image/tiff_tags.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "base/sort_by.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail {
namespace {

/// In bytes, or 0 for a type that there is not.
std::uint64_t size_of_tag(int type) {
  constexpr std::array<std::uint8_t, 19> kSizes = {0, 1, 1, 2, 4, 8, 1, 1, 2, 4,
                                                   8, 4, 8, 4, 0, 0, 8, 8, 8};
  return type < std::ssize(kSizes) ? kSizes.at(type) : 0;
}

std::uint64_t number_from(std::string_view bytes, bool is_big_endian) {
  std::uint64_t number = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i)
    number =
        number << 8 | static_cast<unsigned char>(bytes[is_big_endian ? i : bytes.size() - 1 - i]);
  return number;
}

std::string bytes_from(std::uint64_t number, std::size_t size, bool is_big_endian) {
  std::string bytes(size, '\0');
  for (std::size_t i = 0; i < size; ++i, number >>= 8)
    bytes[is_big_endian ? size - 1 - i : i] = static_cast<char>(number);
  return bytes;
}

class DirectoryReader {
 public:
  explicit DirectoryReader(std::string_view file)
      : file_(file),
        is_big_endian_(file[0] == 'M'),
        width_(number(2, 2) == 43 ? 8 : 4),
        room_(4 * file.size()) {}

  std::vector<TiffTags> read_all() {
    std::vector<TiffTags> pages;
    for (std::uint64_t at = number(width_, width_); at != 0 || pages.empty();
         at = number(at, width_))
      pages.push_back(read(at, 0));
    return pages;
  }

 private:
  [[nodiscard]] bool holds(std::uint64_t at, std::uint64_t size) const {
    return at <= file_.size() && size <= file_.size() - at;
  }

  static void expect(bool is_whole) {
    if (!is_whole) throw InputError("the TIFF file is cut or corrupt: its list of pages is broken");
  }

  [[nodiscard]] std::uint64_t number(std::uint64_t at, std::uint64_t size) const {
    expect(holds(at, size));
    return number_from(file_.substr(at, size), is_big_endian_);
  }

  /// Leaves `at` on the link to the next.
  TiffTags read(std::uint64_t& at, int depth) {
    expect(at >= 8 && seen_.insert(at).second);
    const std::uint64_t head = width_ == 8 ? 8 : 2;
    TiffTags tags;
    std::uint64_t count = number(at, head);
    for (at += head; count-- > 0; at += 4 + 2 * width_) {
      expect((room_ -= std::min<std::uint64_t>(room_, 12)) > 0);
      TiffTag tag{static_cast<int>(number(at, 2)), static_cast<int>(number(at + 2, 2)),
                  number(at + 4, width_)};
      const std::uint64_t size =
          std::min<std::uint64_t>(tag.count, file_.size() + 1) * size_of_tag(tag.type);
      const std::uint64_t link = number(at + 4 + width_, width_);
      if (size_of_tag(tag.type) > 0)
        tag.value = value(size > width_ ? link : at + 4 + width_, size);
      const bool is_exif = tag.number == 34665 || tag.number == 34853 || tag.number == 40965;
      if (is_exif && tag.value) follow(tag, depth);
      tags.push_back(std::move(tag));
    }
    return tags;
  }

  void follow(TiffTag& tag, int depth) {
    std::uint64_t at = number_from(*tag.value, is_big_endian_);
    try {
      if (depth < 2) tag.linked = read(at, depth + 1);
    } catch (const InputError&) {
      tag.linked.clear();
    }
    if (tag.linked.empty()) tag.value.reset();
  }

  std::shared_ptr<const std::string> value(std::uint64_t at, std::uint64_t size) {
    if (!holds(at, size)) return {};
    std::shared_ptr<const std::string>& known = values_[{at, size}];
    if (!known) {
      expect((room_ -= std::min(room_, size)) > 0);
      known = std::make_shared<std::string>(file_.substr(at, size));
    }
    return known;
  }

  std::string_view file_;
  bool is_big_endian_;
  /// Of a link.
  std::uint64_t width_;
  /// So that tags which overlap cannot fill the memory.
  std::uint64_t room_;
  std::set<std::uint64_t> seen_;
  std::map<std::pair<std::uint64_t, std::uint64_t>, std::shared_ptr<const std::string>> values_;
};

}  // namespace

TiffTag TiffTag::of_bytes(int number, Type type, std::string bytes) {
  const std::uint64_t count = bytes.size() / size_of_tag(type);
  return {number, type, count, std::make_shared<std::string>(std::move(bytes))};
}

TiffTag TiffTag::of_numbers(int number, Type type, std::span<const std::uint64_t> values,
                            bool is_big_endian) {
  std::string bytes;
  for (const std::uint64_t one : values)
    bytes += bytes_from(one, type == kRatio ? 4 : size_of_tag(type), is_big_endian);
  return of_bytes(number, type, std::move(bytes));
}

std::vector<std::uint64_t> TiffTag::numbers(bool is_big_endian) const {
  const std::uint64_t size = type == kRatio ? 4 : size_of_tag(type);
  std::vector<std::uint64_t> all;
  for (std::size_t at = 0; value && at < value->size(); at += size)
    all.push_back(number_from(std::string_view(*value).substr(at, size), is_big_endian));
  return all;
}

const TiffTag* find_tag(const TiffTags& tags, int number) {
  const auto found = std::find_if(tags.begin(), tags.end(),
                                  [=](const TiffTag& tag) { return tag.number == number; });
  return found == tags.end() || !found->value ? nullptr : &*found;
}

std::vector<TiffTags> read_directories(std::string_view file) {
  return DirectoryReader(file).read_all();
}

std::string DirectoryWriter::add_pages(std::span<const TiffTags> pages) {
  const std::size_t width = is_big_ ? 8 : 4;
  std::string header =
      (is_big_endian_ ? "MM" : "II") + bytes_from(is_big_ ? 43 : 42, 2, is_big_endian_);
  if (is_big_) header += bytes_from(8, 2, is_big_endian_) + std::string(2, '\0');
  for (std::size_t link = 0; const TiffTags& tags : pages) {
    const std::string place = bytes_from(add(tags), width, is_big_endian_);
    link == 0 ? header.append(place) : bytes_.replace(link, width, place);
    link = bytes_.size() - width;
  }
  header.resize(16);
  return header;
}

std::uint64_t DirectoryWriter::add(TiffTags tags) {
  const std::size_t width = is_big_ ? 8 : 4;
  const auto stored = [this](std::uint64_t number, std::size_t size) {
    return bytes_from(number, size, is_big_endian_);
  };
  std::erase_if(tags, [](const TiffTag& tag) { return !tag.value; });
  sort_by(tags, &TiffTag::number);
  std::string directory = stored(tags.size(), is_big_ ? 8 : 2);
  for (TiffTag& tag : tags) {
    if (!tag.linked.empty())
      tag = TiffTag::of_numbers(tag.number, is_big_ ? TiffTag::kLong8 : TiffTag::kLong,
                                std::array{add(tag.linked)}, is_big_endian_);
    const bool fits = tag.value->size() <= width;
    if (!fits && !places_.contains(tag.value)) places_[tag.value] = add(*tag.value);
    std::string field = fits ? *tag.value : stored(places_[tag.value], width);
    field.resize(width);
    directory += stored(tag.number, 2) + stored(tag.type, 2) + stored(tag.count, width) + field;
  }
  return add(directory + stored(0, width));
}

std::uint64_t DirectoryWriter::add(const std::string& value) {
  bytes_.resize(bytes_.size() + (start_ + bytes_.size()) % 2);
  bytes_ += value;
  return start_ + bytes_.size() - value.size();
}

}  // namespace boxwin::detail
