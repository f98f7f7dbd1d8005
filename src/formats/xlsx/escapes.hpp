// A workbook spells a character that XML lacks as _xHHHH_ (ECMA-376, ST_Xstring).
#pragma once

#include <string>
#include <string_view>

namespace boxwin::detail {

std::string escape_for_sheet(std::string_view text);
std::string unescape_from_sheet(std::string_view text);

}  // namespace boxwin::detail
