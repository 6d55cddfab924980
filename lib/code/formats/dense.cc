// SPDX-License-Identifier: GPL-3.0-or-later
// A table of zeros and ones, with one check on each line.
#include "code/formats/formats.h"

#include "support/limits.h"

namespace gr::mcla::formats
{
namespace
{

/// Whether two separators with nothing between them leave a cell empty, ahead of a filled one.
bool has_empty_cell(std::string_view line)
{
    const size_t first = line.find_first_of("01");
    if (first == std::string_view::npos)
        return false;
    line = line.substr(first, line.find_last_of("01") - first);
    return line.find(",,") != std::string_view::npos || line.find(";;") != std::string_view::npos;
}

} // namespace

bool numbers_columns(const text_table& table)
{
    const auto& fields = table.fields();
    const double first = to_number(fields[0]).value_or(-1);
    for (size_t i = 0; i < fields.size(); ++i)
        if (to_number(fields[i]) != first + static_cast<double>(i))
            return false;
    return fields.size() > 3 && (first == 0 || first == 1);
}

parity_matrix read_dense(text_table table)
{
    size_t width = 0;
    if (numbers_columns(table)) {
        width = table.fields().size();
        table.check(table.next_line(), "the table has a heading, but no rows");
    }
    // Rows may start with a name, or with their number under a heading of numbers.
    const bool named = !to_spreadsheet_number(table.fields()[0]);
    const size_t label = named || (width > 0 && table.fields().size() == width + 1) ? 1 : 0;
    width = table.fields().size();

    index_lists rows;
    std::vector<int> row;
    do {
        table.check(!has_empty_cell(table.line()), "a cell is empty; fill it with 0 or 1");
        table.check(table.fields().size() == width, "this row has ", table.fields().size(),
                    " entries, but the first has ", width);
        row.clear();
        for (size_t c = label; c < width; ++c) {
            const int64_t value = table.integer(c);
            table.check(value == 0 || value == 1, "entries must be 0 or 1, not ", value);
            if (value == 1)
                row.push_back(static_cast<int>(c - label));
        }
        rows.add(row);
        at_line(table, [&] {
            check_matrix_size(rows.size(), static_cast<int64_t>(width - label),
                              static_cast<int64_t>(rows.items().size()));
        });
    } while (table.next_line());
    return at_line(table, [&] { return parity_matrix(static_cast<int64_t>(width - label), rows); });
}

std::string write_dense(const parity_matrix& h, char separator)
{
    require(int64_t{h.rows.size()} * h.columns.size() <= limits::dense_entries,
            "a dense table may have at most ", limits::dense_entries, " entries; use alist");
    std::string zeros;
    for (int c = 0; c < h.columns.size(); ++c)
        zeros += {'0', separator};
    zeros.back() = '\n';
    std::string text;
    for (int r = 0; r < h.rows.size(); ++r) {
        const size_t start = text.size();
        text += zeros;
        for (const size_t c : h.rows[r])
            text[start + 2 * c] = '1';
    }
    return text;
}

} // namespace gr::mcla::formats
