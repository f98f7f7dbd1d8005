#include "formats/file_names.hpp"

#include "base/words.hpp"
#include "frame/cells/text.hpp"

namespace boxwin::detail {

bool is_named_gzip(const std::string& path) { return lower_case(path).ends_with(".gz"); }

Format format_of(const std::string& path) {
  constexpr std::string_view kOthers =
      " parquet pq feather arrow ipc orc avro xls xlsm xlsb xltx ods numbers zip 7z rar tar tgz bz2"
      " xz zst lz4 br h5 hdf hdf5 nc zarr mat npz pkl pickle rds rda rdata sav dta sas7bdat db"
      " sqlite sqlite3 duckdb dbf fits fit xml html htm yaml yml toml md tex pdf doc docx svg"
      " jpg jpeg gif bmp webp wav ";
  const std::string lower = lower_case(path);
  std::string_view name = lower;
  const bool is_packed = drop_suffix(name, {".gz"});
  const std::size_t dot = name.rfind('.');
  const std::string_view ending = dot == std::string_view::npos ? "" : name.substr(dot + 1);
  if (ending == "tsv") return Format::tsv;
  if (ending == "png") return Format::png;
  if (ending == "tif" || ending == "tiff") return Format::tiff;
  if (ending == "npy") return Format::npy;
  if (ending == "json") return Format::json;
  if (ending == "jsonl" || ending == "ndjson") return Format::json_lines;
  if (ending == "xlsx" && !is_packed) return Format::xlsx;
  require(ending != "xlsx" && kOthers.find(fmt::format(" {} ", ending)) == std::string_view::npos,
          "cannot write .{}{}: end a table's name in .csv, .tsv, .json or .xlsx, and an image's in "
          ".png, .tif or .npy",
          ending, is_packed ? ".gz" : "");
  return Format::as_input;
}

}  // namespace boxwin::detail
