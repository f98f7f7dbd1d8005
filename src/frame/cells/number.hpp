#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace boxwin::detail {

/// A number as people write it, with `decimal` as its mark: grouped digits, a currency or percent
/// sign, any kind of minus, a D exponent, or infinity. NaN is not a number here.
std::optional<double> parse_number(std::string_view cell, char decimal);

/// The same for the loop over all cells, where GCC's copies of an optional are slow.
double number_or_nan(std::string_view cell, char decimal);

/// The ways to say that a sample is missing, or that a line is a comment: the usual ones, and the
/// user's.
class Marks {
 public:
  explicit Marks(const std::vector<std::string>& extra = {},
                 std::vector<std::string> comments = {});

  /// Whether a line starts with one of the user's marks for comments.
  [[nodiscard]] bool starts_comment(std::string_view line) const;

  [[nodiscard]] bool has_word(std::string_view cell) const;
  [[nodiscard]] bool has_value(double value) const {
    return !values_.empty() && std::find(values_.begin(), values_.end(), value) != values_.end();
  }

 private:
  std::vector<std::string> words_;
  std::vector<double> values_;
  std::vector<std::string> comments_;
};

/// A cell that is no number, but was surely meant as one or has a unit beside it.
bool resembles_number(std::string_view cell);

}  // namespace boxwin::detail
