// Numbers that carry more than their digits: 12.5*, <1, 6.95M, 5 min.
#pragma once

#include <optional>
#include <string_view>

namespace boxwin::detail {

struct Annotated {
  /// What was found, as bits.
  enum Kind : unsigned {
    kFootnote = 1,
    kBelow = 2,
    kAbove = 4,
    kScaled = 8,
    kUnit = 16,
    kOutOfRange = 32
  };

  /// With its scale applied. Below a bound it is half of that bound, and above one it is the bound.
  double value;
  unsigned kinds = 0;
  /// Whatever words follow the number.
  std::string_view unit{};
};

/// Nothing if the cell does not start with a number.
std::optional<Annotated> parse_annotated(std::string_view cell, char decimal);

/// Whether this is what an instrument writes in place of a value that it cannot measure.
bool is_out_of_range(std::string_view cell);

/// Whether this is the symbol or name of a common unit.
bool is_known_unit(std::string_view word);

}  // namespace boxwin::detail
