#pragma once

#include "formats/result_table.hpp"

namespace boxwin::detail {

/// Throws unless a sheet has room for the table and so many more columns.
void check_fits_a_sheet(const Table& table, std::size_t more_columns);

/// A workbook of one sheet. Text stays text, whatever it starts with.
void write_workbook(const ResultTable& result, const Sink& sink, const Workers& workers);

}  // namespace boxwin::detail
