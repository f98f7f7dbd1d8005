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
  constexpr std::size_t kMostBlocks = 200;
  constexpr std::size_t kFewRows = 2;
  std::vector<Block> blocks;
  std::vector<std::size_t> words;
  // The rows in the block of the line just above, if it was a row.
  std::size_t rows_above = 0;
  for (std::size_t i = 0; i < records.size(); ++i) {
    const Record& record = records[i];
    const std::size_t above = std::exchange(rows_above, 0);
    // A label may start as a comment does: #12.
    const bool is_comment =
        looks_like_comment(record, marks) &&
        (marks.starts_comment(record.text) || record.text.size() < 2 || !is_digit(record.text[1]));
    // Names may stand behind a comment mark, where they end the block above as any heading does.
    if (is_comment && above <= kFewRows &&
        (blocks.empty() || heaviest(blocks).rows.size() <= kFewRows))
      words.push_back(i);
    if (record.filled_width() == 0 || is_comment) continue;
    Block line = shape_of(record, i, marks, ignores_last_words);
    if (line.rows.empty()) {
      // Straight after many rows, words are a row that went wrong or the header again.
      if (above <= kFewRows && record.filled_width() > 1) words.push_back(i);
      continue;
    }
    for (const std::size_t index : words) {
      if (records[index].filled_width() <=
              record.cells.size() + (records[index].content(0) == "#" ? 1 : 0) &&
          records[index].cells.size() >= record.filled_width())
        line.heading = index;
    }
    words.clear();
    const auto own = std::find_if(blocks.rbegin(), blocks.rend(), [&](const Block& block) {
      return is_alike(block, line) &&
             (!line.heading || (block.heading && trim(records[*block.heading].text) ==
                                                     trim(records[*line.heading].text)));
    });
    if (own != blocks.rend()) {
      join(*own, line);
      rows_above = own->rows.size();
      continue;
    }
    if (blocks.size() == kMostBlocks)
      blocks.erase(
          std::min_element(blocks.begin(), blocks.end(),
                           [](const Block& a, const Block& b) { return a.weight() < b.weight(); }));
    blocks.push_back(std::move(line));
    rows_above = 1;
  }
  return blocks;
}

const Block& heaviest(const std::vector<Block>& blocks) {
  return *std::max_element(blocks.begin(), blocks.end(),
                           [](const Block& a, const Block& b) { return a.weight() < b.weight(); });
}

}  // namespace boxwin::detail
