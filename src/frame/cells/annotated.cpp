#include "frame/cells/annotated.hpp"

#include <fmt/format.h>
#include <string>

#include "frame/cells/number.hpp"
#include "frame/cells/text.hpp"

namespace boxwin::detail {
namespace {

bool drop_footnote(std::string_view& cell) {
  bool found = false;
  while (drop_suffix(cell, {"*", "#", "†", "‡", "§", "¹", "²", "³", "⁴"})) found = true;
  // (p), [1] and their like, and Eurostat's flags, none of which is a unit.
  const std::size_t open = cell.find_last_of("([");
  if (open != std::string_view::npos && open > 0 && cell.size() - open <= 4 &&
      cell.size() - open > 2 && (cell.back() == ')' || cell.back() == ']')) {
    cell = cell.substr(0, open);
    return true;
  }
  return drop_suffix(cell, {" p", " e", " b", " r", " u", " ep", " bp", " be", " P", " E", " R"}) ||
         found;
}

/// The power of ten that a suffix stands for, or nothing.
std::string_view exponent_of(std::string_view suffix) {
  if (is_one_of(suffix, {"K", "k"})) return "e3";
  if (is_one_of(suffix, {"M", "mn", " mn", " million"})) return "e6";
  return is_one_of(suffix, {"B", "bn", " bn", " billion"}) ? "e9" : "";
}

}  // namespace

bool is_known_unit(std::string_view word) {
  constexpr std::string_view kUnits =
      " s ms us µs ns sec secs seconds min mins minutes h hr hrs hours d days m mm cm km nm µm in "
      "ft mi g mg kg lb lbs"
      " l ml mv ma kw mw wh kwh mwh hz khz mhz pa hpa kpa bar mbar psi inhg mmhg ppm ppb db dbm "
      "deg degc degf ° °c °f"
      " usd eur m/s km/h mph kt kts rpm bpm kcal cal steps counts lux kb mb gb w/m² w/m2 µg/m³ "
      "mg/l mg/dl unit units second volt volts ampere watt ohm ";
  return is_one_of(word, {"V", "K", "W", "C", "F", "A", "N", "J"}) ||
         kUnits.find(fmt::format(" {} ", lower_case(word))) != std::string_view::npos;
}

bool is_out_of_range(std::string_view cell) {
  return is_one_of(lower_case(cell), {"high", "low", "hi", "lo", "ol", "over", "under", "overload",
                                      "overflow", "overrange", "underrange", "out of range", "bdl",
                                      "blq", "<lod", "<loq", "<dl"});
}

std::optional<Annotated> parse_annotated(std::string_view cell, char decimal) {
  constexpr std::size_t kLongest = 64;
  if (cell.size() > kLongest) return std::nullopt;
  unsigned kinds = 0;
  if (drop_prefix(cell, {"<=", "<", "≤"})) {
    kinds = Annotated::kBelow;
  } else if (drop_prefix(cell, {">=", ">", "≥"})) {
    kinds = Annotated::kAbove;
  }
  if (std::string_view bare = cell; drop_footnote(bare) && parse_number(trim(bare), decimal)) {
    kinds |= Annotated::kFootnote;
    cell = bare;
  }
  cell = trim(cell);
  // The longest start that is a number, and that ends with a digit.
  std::size_t end = cell.size();
  std::optional<double> value = parse_number(cell, decimal);
  while (!value && end > 1) {
    --end;
    if (is_digit(cell[end - 1]) && !is_digit(cell[end]))
      value = parse_number(cell.substr(0, end), decimal);
  }
  if (!value) return std::nullopt;
  std::string_view unit = cell.substr(end);
  if (const std::string_view exponent = exponent_of(unit); !exponent.empty()) {
    value = parse_number(std::string(cell.substr(0, end)).append(exponent), decimal);
    if (!value) return std::nullopt;
    kinds |= Annotated::kScaled;
    unit = {};
  }
  unit = trim(unit);
  if (!unit.empty() && !is_letter(unit[0])) return std::nullopt;
  return Annotated{(kinds & Annotated::kBelow) != 0 && *value > 0 ? *value / 2 : *value,
                   kinds | (unit.empty() ? 0U : Annotated::kUnit), unit};
}

}  // namespace boxwin::detail
