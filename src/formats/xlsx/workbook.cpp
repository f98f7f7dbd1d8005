#include "formats/xlsx/workbook.hpp"

#include <fmt/format.h>
#include <charconv>
#include <filesystem>
#include <map>
#include <utility>

#include "base/words.hpp"
#include "formats/csv_text.hpp"
#include "formats/xlsx/archive.hpp"
#include "formats/xlsx/dates.hpp"
#include "formats/xlsx/escapes.hpp"
#include "frame/cells/number.hpp"
#include "frame/cells/text.hpp"
#include "frame/column_names.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail {
namespace {

/// Too many digits give the largest.
int whole_number(std::string_view digits) {
  int number = digits.size() > 9 ? std::numeric_limits<int>::max() : 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), number);
  return number;
}

/// Gathers the runs of a string, without the phonetic guides among them.
struct RichText {
  void open(std::string_view name) { is_guide = is_guide || name == "rPh"; }

  void close(std::string_view name, std::string_view run) {
    if (name == "t" && !is_guide) text += run;
    is_guide = is_guide && name != "rPh";
  }

  std::string text;
  bool is_guide = false;
};

/// The parts that one part of the archive refers to. The archive itself is the part "".
class Relationships {
 public:
  Relationships(Archive& archive, const std::string& part) {
    const std::size_t name = part.rfind('/') + 1;
    const std::string folder = part.substr(0, name);
    archive.read(fmt::format("{}_rels/{}.rels", folder, part.substr(name)),
                 {[&](const Element& element) {
                   const std::string_view type = element["Type"];
                   const std::filesystem::path target = "/" + folder;
                   const std::string path =
                       (target / element["Target"]).lexically_normal().generic_string().substr(1);
                   paths_[std::string(element["Id"])] = path;
                   paths_.emplace(type.substr(type.rfind('/') + 1), path);
                 }});
  }

  /// By its id, or by the last word of its type.
  [[nodiscard]] std::string path_of(std::string_view key, const std::string& usual = "") const {
    const auto found = paths_.find(key);
    return found == paths_.end() ? usual : found->second;
  }

 private:
  std::map<std::string, std::string, std::less<>> paths_;
};

/// What all sheets share.
struct Workbook {
  struct Entry {
    std::string name;
    std::string path;
    bool is_hidden;
  };

  explicit Workbook(Archive& archive) {
    const std::string path =
        Relationships(archive, "").path_of("officeDocument", "xl/workbook.xml");
    if (!archive.has(path) || path.ends_with(".bin")) refuse_other(archive);
    const Relationships parts(archive, path);
    read_sheets(archive, path, parts);
    RichText rich;
    archive.read(parts.path_of("sharedStrings", "xl/sharedStrings.xml"),
                 {[&](const Element& element) { rich.open(element.name); },
                  [&](std::string_view name, std::string_view text) {
                    rich.close(name, text);
                    if (name == "si")
                      strings.push_back(unescape_from_sheet(std::exchange(rich.text, {})));
                  }});
    std::map<int, std::string> codes;
    bool is_of_cells = false;
    archive.read(parts.path_of("styles", "xl/styles.xml"), {[&](const Element& element) {
                   const int format = whole_number(element["numFmtId"]);
                   if (element.name == "numFmt") codes[format] = element["formatCode"];
                   is_of_cells =
                       element.name == "cellXfs" || (is_of_cells && element.name != "cellStyleXfs");
                   if (element.name == "xf" && is_of_cells)
                     styles.push_back(style_of_format(format, codes[format]));
                 }});
  }

  static void refuse_other(Archive& archive) {
    if (archive.has("xl/workbook.bin"))
      throw InputError("it is a binary Excel workbook (.xlsb): save it as .xlsx or CSV");
    if (archive.has("content.xml"))
      throw InputError("it is an OpenDocument file (.ods): save it as .xlsx or CSV");
    throw InputError(
        "it is a ZIP archive, but no workbook: unpack it, as in: unzip -p FILE | boxwin smooth -");
  }

  void read_sheets(Archive& archive, const std::string& path, const Relationships& parts) {
    constexpr std::size_t kMostSheets = 1000;
    archive.read(
        path, {[&](const Element& element) {
          counts_from_1904 = counts_from_1904 || is_one_of(element["date1904"], {"1", "true"});
          if (element.name != "sheet") return;
          if (sheets.size() == kMostSheets)
            throw InputError(fmt::format("it has more than the limit of {} sheets", kMostSheets));
          sheets.push_back({std::string(element["name"]), parts.path_of(element["id"]),
                            is_one_of(element["state"], {"hidden", "veryHidden"})});
        }});
  }

  std::vector<Entry> sheets;
  std::vector<std::string> strings;
  std::vector<NumberStyle> styles;
  bool counts_from_1904 = false;
};

class SheetReader {
 public:
  SheetReader(Archive& archive, const Workbook& workbook, const std::string& path,
              std::size_t source_size)
      : csv(source_size), workbook_(workbook) {
    archive.read(path,
                 {[this](const Element& element) { open(element); },
                  [this](std::string_view name, std::string_view text) { close(name, text); }});
  }

  CsvText csv;
  std::size_t numbers = 0;
  std::size_t formulas_without_value = 0;

 private:
  void open(const Element& element) {
    value_.open(element.name);
    if (element.name == "row") {
      row_ = element["r"].empty() ? row_ + 1 : std::max(0, whole_number(element["r"]));
      if (row_ > kMostSheetRows)
        throw InputError(
            fmt::format("the workbook is damaged: a sheet claims more than the limit of {} rows",
                        kMostSheetRows));
      next_column_ = 0;
    }
    has_formula_ = element.name == "f" || (has_formula_ && element.name != "c");
    if (element.name != "c") return;
    std::size_t column = 0;
    for (const char letter : element["r"].substr(0, 3))
      column = is_digit(letter) ? column : 26 * column + (letter & 31);
    next_column_ = std::max(next_column_ + 1, column);
    type_ = element["t"];
    style_ = whole_number(element["s"]);
    value_.text.clear();
  }

  void close(std::string_view name, std::string_view text) {
    value_.close(name, text);
    if (name == "v") value_.text = text;
    if (name == "row" && std::exchange(has_cells_, false)) csv.end_row();
    if (name != "c") return;
    formulas_without_value += has_formula_ && value_.text.empty() && type_ != "str" ? 1 : 0;
    // Cells that only have a style are left out, since those can fill whole rows and columns.
    if (value_.text.empty()) return;
    while (!has_cells_ && csv.rows() + 1 < row_) csv.end_row();
    has_cells_ = true;
    csv.skip_to(next_column_ - 1);
    add(value_.text);
  }

  void add(const std::string& value) {
    if (type_ == "s") {
      const auto index = static_cast<std::size_t>(whole_number(value));
      if (index >= workbook_.strings.size())
        throw InputError("the workbook is damaged: a cell names a text that it does not hold");
      csv.add_text(workbook_.strings[index]);
    } else if (type_ == "b") {
      csv.add_value(value == "0" ? "FALSE" : "TRUE");
    } else if (type_.empty() || type_ == "n") {
      ++numbers;
      const NumberStyle style =
          style_ < workbook_.styles.size() ? workbook_.styles[style_] : NumberStyle::plain;
      const double number = number_or_nan(value, '.');
      const std::string date = spell_date(number, style, workbook_.counts_from_1904);
      // Excel stores 17 digits, where fewer would read back as the same number.
      const std::string digits =
          value.size() < 17 && is_digit(value[0]) ? value : fmt::format("{}", number);
      std::isnan(number) ? csv.add_text(value) : csv.add_value(date.empty() ? digits : date);
    } else {
      csv.add_text(unescape_from_sheet(value));
    }
  }

  const Workbook& workbook_;
  std::size_t row_ = 0;
  /// From 1.
  std::size_t next_column_ = 0;
  bool has_cells_ = false;
  bool has_formula_ = false;
  std::string type_;
  std::size_t style_ = 0;
  RichText value_;
};

std::size_t find_sheet(const std::vector<std::string>& names, const std::string& wanted) {
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (lower_case(names[i]) == lower_case(wanted)) return i;
  }
  const auto number = static_cast<std::size_t>(whole_number(wanted));
  require(1 <= number && number <= names.size() && wanted == std::to_string(number),
          "there is no sheet '{}'; there are {}", printable(wanted), list_names(names));
  return number - 1;
}

}  // namespace

Sheet read_workbook(std::string_view bytes, const std::optional<std::string>& wanted,
                    std::vector<std::string>& notes) {
  Archive archive(bytes);
  const Workbook workbook(archive);
  std::vector<std::string> names;
  for (const Workbook::Entry& sheet : workbook.sheets) names.push_back(sheet.name);
  const std::size_t chosen = wanted ? find_sheet(names, *wanted) : 0;
  std::unique_ptr<SheetReader> best;
  std::string name;
  std::vector<std::string> with_numbers;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (wanted ? i != chosen : workbook.sheets[i].is_hidden) continue;
    auto sheet =
        std::make_unique<SheetReader>(archive, workbook, workbook.sheets[i].path, bytes.size());
    if (sheet->numbers > 0) with_numbers.push_back(names[i]);
    if (best &&
        std::pair(sheet->numbers, sheet->csv.rows()) <= std::pair(best->numbers, best->csv.rows()))
      continue;
    best = std::move(sheet);
    name = names[i];
  }
  if (!best) throw InputError("the workbook has no visible sheet");
  if (with_numbers.size() > 1)
    notes.push_back(fmt::format("The sheets {} hold numbers; --sheet chooses among them.",
                                list_names(with_numbers)));
  if (best->formulas_without_value > 0)
    notes.push_back(
        fmt::format("Warning: formulas without a stored value ({}) were read as missing. Open the "
                    "workbook and save it, to compute them.",
                    best->formulas_without_value));
  return {name, std::move(best->csv).finish()};
}

}  // namespace boxwin::detail
