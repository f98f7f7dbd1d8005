#include "formats/xlsx/write.hpp"

#include <fmt/format.h>
#include <xlsxwriter.h>

#include <filesystem>
#include <map>

#include "formats/bytes.hpp"
#include "formats/xlsx/archive.hpp"
#include "formats/xlsx/escapes.hpp"
#include "formats/xlsx/workbook.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail {
namespace {

class SheetWriter {
 public:
  explicit SheetWriter(const std::string& path) {
    lxw_workbook_options options{};
    options.constant_memory = LXW_TRUE;
    book_.reset(workbook_new_opt(path.c_str(), &options));
    if (book_) sheet_ = workbook_add_worksheet(book_.get(), nullptr);
    if (sheet_ == nullptr) check(LXW_ERROR_CREATING_TMPFILE);
    bold_ = workbook_add_format(book_.get());
    format_set_bold(bold_);
  }

  /// A date that is too wide for its column would show as ####.
  void fit_column(std::size_t column, std::size_t characters) {
    const auto at = static_cast<lxw_col_t>(column);
    check(
        worksheet_set_column(sheet_, at, at, std::clamp<double>(characters + 2, 12, 40), nullptr));
  }

  void add_header(const ResultTable& result) {
    for (std::size_t c = 0; c < result.names.size(); ++c)
      add_text(c, std::string(result.heading(c)), bold_);
    worksheet_freeze_panes(sheet_, ++row_, 0);
  }

  void add_row(std::span<const Cell> cells) {
    for (std::size_t c = 0; c < cells.size(); ++c) add(c, cells[c]);
    ++row_;
  }

  void close() { check(workbook_close(book_.release())); }

 private:
  void check(lxw_error error) const {
    if (error == LXW_ERROR_MAX_STRING_LENGTH_EXCEEDED)
      throw InputError(fmt::format(
          "row {} has a text beyond the 32,767 characters of a sheet's cell: write .csv",
          row_ + 1));
    if (error != LXW_NO_ERROR)
      throw InputError(fmt::format("cannot write the workbook: {}", lxw_strerror(error)));
  }

  lxw_format* format_of(const std::string& code) {
    lxw_format*& format = formats_[code];
    if (format == nullptr)
      format_set_num_format(format = workbook_add_format(book_.get()), code.c_str());
    return format;
  }

  void add_text(std::size_t column, const std::string& text, lxw_format* format = nullptr) {
    if (!text.empty())
      check(worksheet_write_string(sheet_, row_, column, escape_for_sheet(text).c_str(), format));
  }

  void add(std::size_t column, const Cell& cell) {
    using enum Cell::Kind;
    constexpr double kDaysTo1970 = 25569;

    const bool is_date = cell.kind == date || cell.kind == date_and_clock;
    const double days = cell.value / kSecondsPerDay + (is_date ? kDaysTo1970 : 0);
    if (cell.kind == text || cell.kind == missing) {
      add_text(column, cell.text);
    } else if (cell.kind == boolean) {
      check(worksheet_write_boolean(sheet_, row_, column, cell.value != 0 ? 1 : 0, nullptr));
    } else if (cell.kind == number) {
      check(worksheet_write_number(sheet_, row_, column, cell.value, nullptr));
    } else {
      std::string code = is_date ? "yyyy-mm-dd" : "[h]:mm:ss";
      if (cell.kind == clock && days < 1) code = "hh:mm:ss";
      if (cell.kind == date_and_clock) code += " hh:mm:ss";
      if (cell.kind != duration && cell.value != std::floor(cell.value)) code += ".000";
      check(worksheet_write_number(sheet_, row_, column, days, format_of(code)));
    }
  }

  std::unique_ptr<lxw_workbook, decltype(&lxw_workbook_free)> book_{nullptr, lxw_workbook_free};
  lxw_worksheet* sheet_ = nullptr;
  lxw_format* bold_ = nullptr;
  std::map<std::string, lxw_format*> formats_;
  lxw_row_t row_ = 0;
};

/// The library does not notice when the disk fills up under it.
void check_is_whole(std::string_view bytes) {
  try {
    Archive archive(bytes);
    for (const char* part : {"xl/worksheets/sheet1.xml", "xl/styles.xml", "xl/workbook.xml"})
      archive.read(part, {[](const Element& /*element*/) {}});
  } catch (const InputError&) {
    throw InputError("cannot write the workbook: is the folder for temporary files full?");
  }
}

}  // namespace

void check_fits_a_sheet(const Table& table, std::size_t more_columns) {
  const std::size_t rows = table.size + (table.frame->has_header ? 1 : 0);
  const std::size_t columns = table.names.size() + more_columns;
  if (rows > kMostSheetRows || columns > kMostSheetColumns)
    throw InputError(fmt::format(
        "the result has {} rows and {} columns, but a sheet holds at most {} and {}: write .csv",
        rows, columns, kMostSheetRows, kMostSheetColumns));
}

void write_workbook(const ResultTable& result, const Sink& sink, const Workers& workers) {
  // The library writes only to a path. This file is never committed, and so leaves no trace.
  const platform::OutputFile scratch((std::filesystem::temp_directory_path() / "boxwin").string());
  SheetWriter sheet(scratch.temporary());
  Record record;
  std::vector<Cell> cells;
  result.read(0, record, cells);
  for (std::size_t c = 0; c < cells.size(); ++c) {
    const std::size_t needed = cells[c].kind == Cell::Kind::date_and_clock ? 22 : 0;
    sheet.fit_column(c, std::max(needed, result.heading(c).size()));
  }
  if (result.table.frame->has_header) sheet.add_header(result);
  workers.alone().run_parts(result.table.size, 4096, [&](Range rows) {
    for (Index row = rows.first; row < rows.last; ++row) {
      result.read(row, record, cells);
      sheet.add_row(cells);
    }
  });
  sheet.close();
  const Bytes bytes = read_file(scratch.temporary());
  check_is_whole(bytes.view());
  sink(bytes.view());
}

}  // namespace boxwin::detail
