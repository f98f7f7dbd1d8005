// Queries and answers as bytes, for the processes of one cluster. This is no format to store.
#pragma once

#include <string>
#include <string_view>

#include "summary/query.hpp"

namespace boxwin::detail {

/// Starts every message. Raise it with any change to what a task gets, sends or computes.
inline constexpr std::string_view kStamp = "boxwin tasks 1;";

/// Throws unless this came from a boxwin with our stamp.
void check_stamp(std::string_view message);

std::string encode(Query query);
std::string encode(Answer answer);
Query decode_query(std::string_view bytes);
Answer decode_answer(std::string_view bytes);

/// Adds the answer of one more part to the same query.
void add(Answer& sum, Answer more);

}  // namespace boxwin::detail
