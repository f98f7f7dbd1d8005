// Cuts a file's first lines into blocks of like shape, and weighs each as the table.
//
// A line's shape is its number of cells, and whether it starts with a word. Lines of one shape
// under one heading are a block, even if others stand between them, as in a log.
#pragma once

#include <span>

#include "frame/cells/cell_kind.hpp"

namespace boxwin::detail {

struct Block {
  /// How surely it is the table: many rows, several numbers or a time in each, and a heading.
  [[nodiscard]] double weight() const;

  /// Its lines, as indices into the records.
  std::vector<std::size_t> rows{};
  /// The last line of words above it that is as wide.
  std::optional<std::size_t> heading{};
  std::size_t width = 0;
  /// A block whose first cells are empty has neither.
  bool leads_with_word = false;
  bool leads_with_value = false;
  /// Of all its cells.
  std::size_t values = 0;
  std::size_t times = 0;
};

/// By their first line. With `ignores_last_words`, words at the end of a line are not part of its
/// shape.
std::vector<Block> find_blocks(std::span<const Record> records, const Marks& marks,
                               bool ignores_last_words);

/// The heaviest of at least one block.
const Block& heaviest(const std::vector<Block>& blocks);

}  // namespace boxwin::detail
