// SPDX-License-Identifier: GPL-3.0-or-later
// MacKay's alist: sizes, largest degrees, all degrees, then each column's rows and each row's
// columns, counted from 1. It is read as a stream of numbers, so line breaks do not matter.
#include "code/formats/formats.h"

#include "support/limits.h"

#include <algorithm>
#include <numeric>

namespace gr::mcla::formats
{
namespace
{

void read_list(text_table& table, int degree, int64_t bound, std::vector<int>& list)
{
    list.clear();
    while (static_cast<int>(list.size()) < degree) {
        const int64_t index = table.next_integer("an index");
        table.check(index >= 0 && index <= bound, "the index ", index, " is outside 1 to ", bound);
        if (index > 0) // zeros are padding
            list.push_back(static_cast<int>(index - 1));
    }
    std::sort(list.begin(), list.end());
    table.check(std::adjacent_find(list.begin(), list.end()) == list.end(),
                "an index is listed twice (do the degrees match the lists, and do indices count "
                "from 1?)");
}

void write_line(std::string& text, const std::vector<int>& numbers)
{
    for (size_t i = 0; i < numbers.size(); ++i)
        text += (i ? " " : "") + std::to_string(numbers[i]);
    text += '\n';
}

} // namespace

parity_matrix read_alist(const text_table& start)
{
    text_table table = start;
    int64_t n = table.next_integer("the number of columns");
    int64_t m = table.next_integer("the number of rows");
    at_line(table, [&] { check_matrix_size(m, n, 0); });
    table.next_integer("the largest column degree");
    table.next_integer("the largest row degree");

    std::vector<int> degrees;
    while (static_cast<int64_t>(degrees.size()) < n + m) {
        const int64_t degree = table.next_integer("a degree");
        table.check(degree >= 0 && degree <= limits::degree, "the degree ", degree,
                    " is outside 0 to ", limits::degree);
        degrees.push_back(static_cast<int>(degree));
    }
    const auto sum_of_first = [&](int64_t count) {
        return std::accumulate(degrees.begin(), degrees.begin() + count, int64_t{0});
    };
    const int64_t total = sum_of_first(n + m);
    if (2 * sum_of_first(n) != total && 2 * sum_of_first(m) == total)
        std::swap(n, m); // only the first line is swapped
    const int64_t edges = sum_of_first(n);
    table.check(2 * edges == total, "the column degrees sum to ", edges,
                ", but the row degrees to ", total - edges);
    at_line(table, [&] { check_matrix_size(m, n, edges); });

    std::vector<int> list;
    index_lists columns;
    for (int c = 0; c < n; ++c) {
        read_list(table, degrees[c], m, list);
        columns.add(list);
    }
    const index_lists rows = columns.transposed(static_cast<int>(m));
    for (int r = 0; r < m; ++r) {
        read_list(table, degrees[n + r], n, list);
        table.check(std::equal(list.begin(), list.end(), rows[r].begin(), rows[r].end()),
                    "the list of row ", r + 1, " disagrees with the lists of the columns");
    }
    while (table.has_more())
        table.check(table.next_integer("padding") == 0, "there are numbers after the last row");
    return {n, rows};
}

std::string write_alist(const parity_matrix& h)
{
    std::string text;
    write_line(text, {h.columns.size(), h.rows.size()});
    write_line(text, {h.columns.longest(), h.rows.longest()});
    std::vector<int> numbers;
    for (const index_lists* side : {&h.columns, &h.rows}) {
        numbers.clear();
        for (int i = 0; i < side->size(); ++i)
            numbers.push_back((*side)[i].size());
        write_line(text, numbers);
    }
    for (const index_lists* side : {&h.columns, &h.rows}) {
        // Most readers expect padding, but one heavy node must not make the file unreadably large.
        const int longest = side->longest();
        const bool pad = int64_t{longest} * side->size() <= 2 * limits::edges;
        for (int i = 0; i < side->size(); ++i) {
            numbers.assign(pad ? longest : (*side)[i].size(), 0);
            std::transform((*side)[i].begin(), (*side)[i].end(), numbers.begin(),
                           [](int index) { return index + 1; });
            write_line(text, numbers);
        }
    }
    return text;
}

} // namespace gr::mcla::formats
