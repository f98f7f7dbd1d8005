#include "formats/csv/blocks.hpp"

#include <algorithm>
#include <utility>

#include "frame/cells/text.hpp"

namespace boxwin::detail {
namespace {

/// A block of this one line; without rows if it holds no number or time.
Block shape_of(const Record& record, std::size_t index, const Marks& marks,
               bool ignores_last_words) {
  Block line{.width = record.cells.size()};
  bool has_missing = false;
  std::size_t last_value = 0;
  for (std::size_t c = 0; c < record.cells.size(); ++c) {
    const CellKind kind = kind_of(record.content(c), marks);
    line.values += kind == CellKind::number ? 1 : 0;
    line.times += kind == CellKind::time ? 1 : 0;
    has_missing = has_missing || kind == CellKind::missing;
    if (kind != CellKind::word) last_value = c;
    if (c > 0) continue;
    line.leads_with_word = kind == CellKind::word;
    line.leads_with_value = kind == CellKind::number || kind == CellKind::time;
  }
  if (ignores_last_words) line.width = last_value + 1;
  // A line of dates names the columns of series that run along the rows.
  const bool is_heading =
      line.values == 0 && (line.times > 2 || (line.times > 0 && line.leads_with_word &&
                                              line.width > 2 * line.times + 2));
  if ((line.values + line.times > 0 && !is_heading) || (has_missing && !line.leads_with_word))
    line.rows = {index};
  return line;
}

bool is_alike(const Block& block, const Block& line) {
  return block.width == line.width && !(block.leads_with_word && line.leads_with_value) &&
         !(block.leads_with_value && line.leads_with_word);
}

void join(Block& block, const Block& line) {
  block.rows.push_back(line.rows[0]);
  block.leads_with_word = block.leads_with_word || line.leads_with_word;
  block.leads_with_value = block.leads_with_value || line.leads_with_value;
  block.values += line.values;
  block.times += line.times;
}

/// Not so a label that starts as a comment does: #12.
bool is_comment(const Record& record, const Marks& marks) {
  return looks_like_comment(record, marks) &&
         (marks.starts_comment(record.text) || record.text.size() < 2 || !is_digit(record.text[1]));
}

/// The last of the lines of `words` that is as wide as a row.
std::optional<std::size_t> heading_of(const Record& row, std::span<const Record> records,
                                      const std::vector<std::size_t>& words) {
  const auto found = std::find_if(words.rbegin(), words.rend(), [&](std::size_t index) {
    const Record& line = records[index];
    return line.filled_width() <= row.cells.size() + (line.content(0) == "#" ? 1 : 0) &&
           line.cells.size() >= row.filled_width();
  });
  return found == words.rend() ? std::nullopt : std::optional(*found);
}

bool is_lighter(const Block& a, const Block& b) { return a.weight() < b.weight(); }

/// Adds a line to the latest block of its shape and heading, or starts one. Returns that block's
/// rows.
std::size_t file_line(Block line, std::span<const Record> records, std::vector<Block>& blocks) {
  constexpr std::size_t kMostBlocks = 200;
  const auto own = std::find_if(blocks.rbegin(), blocks.rend(), [&](const Block& block) {
    return is_alike(block, line) &&
           (!line.heading || (block.heading && trim(records[*block.heading].text) ==
                                                   trim(records[*line.heading].text)));
  });
  if (own != blocks.rend()) {
    join(*own, line);
    return own->rows.size();
  }
  if (blocks.size() == kMostBlocks)
    blocks.erase(std::min_element(blocks.begin(), blocks.end(), is_lighter));
  blocks.push_back(std::move(line));
  return 1;
}

}  // namespace

double Block::weight() const {
  const auto count = static_cast<double>(rows.size());
  const double filled =
      std::min(3 * count, static_cast<double>(values + 2 * std::min(times, rows.size()))) +
      0.1 * count;
  // Settings are a word and a value on each line, and have no heading.
  const double is_table = leads_with_word && !heading ? 0.3 : 1.0;
  return filled * is_table * (heading ? 1.5 : 1.0) * (values == 0 ? 0.2 : 1.0) *
         (rows.size() == 1 ? 0.5 : 1.0);
}

std::vector<Block> find_blocks(std::span<const Record> records, const Marks& marks,
                               bool ignores_last_words) {
  constexpr std::size_t kFewRows = 2;
  std::vector<Block> blocks;
  std::vector<std::size_t> words;
  // The rows in the block of the line just above, if it was a row.
  std::size_t rows_above = 0;
  for (std::size_t i = 0; i < records.size(); ++i) {
    const Record& record = records[i];
    const std::size_t above = std::exchange(rows_above, 0);
    if (record.filled_width() == 0) continue;
    if (is_comment(record, marks)) {
      // Names may stand behind a comment mark, where they end a small block above as any heading
      // does.
      if (blocks.empty() || heaviest(blocks).rows.size() <= kFewRows) words.push_back(i);
      continue;
    }
    Block line = shape_of(record, i, marks, ignores_last_words);
    if (!line.rows.empty()) {
      line.heading = heading_of(record, records, std::exchange(words, {}));
      rows_above = file_line(std::move(line), records, blocks);
    } else if (above <= kFewRows && record.filled_width() > 1) {
      // Straight after many rows, words are rather a row that went wrong, or the header again.
      words.push_back(i);
    }
  }
  return blocks;
}

const Block& heaviest(const std::vector<Block>& blocks) {
  return *std::max_element(blocks.begin(), blocks.end(), is_lighter);
}

}  // namespace boxwin::detail
