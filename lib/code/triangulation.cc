// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/triangulation.h"

#include <algorithm>

namespace gr::mcla
{
namespace
{

/// A column in just one remaining row can be solved last, whatever else that row holds.
std::vector<triangulation::step> peel_tail(const parity_matrix& h, std::vector<bool>& unknown,
                                           std::vector<bool>& used)
{
    std::vector<triangulation::step> tail;
    std::vector<int> rows_left(h.columns.size());
    std::vector<int> ready;
    for (int c = 0; c < h.columns.size(); ++c) {
        rows_left[c] = h.columns[c].size();
        if (unknown[c] && rows_left[c] == 1)
            ready.push_back(c);
    }
    while (!ready.empty()) {
        const int column = ready.back();
        ready.pop_back();
        if (rows_left[column] != 1)
            continue;
        const int row = *std::find_if(h.columns[column].begin(), h.columns[column].end(),
                                      [&](int r) { return !used[r]; });
        used[row] = true;
        unknown[column] = false;
        tail.push_back({row, column});
        for (const int c : h.rows[row])
            if (--rows_left[c] == 1 && unknown[c])
                ready.push_back(c);
    }
    return tail;
}

} // namespace

triangulation::triangulation(const parity_matrix& h, std::vector<bool> unknown)
{
    std::vector<bool> used(h.rows.size());
    const auto tail = peel_tail(h, unknown, used);

    // Rows wait in buckets by their number of unknown columns. Outdated entries are skipped.
    std::vector<int> open(h.rows.size());
    std::vector<std::vector<int>> buckets(h.rows.longest() + 1);
    for (int r = 0; r < h.rows.size(); ++r) {
        for (const int c : h.rows[r])
            open[r] += unknown[c];
        buckets[open[r]].push_back(r);
    }
    for (size_t level = 0; level < buckets.size();) {
        if (buckets[level].empty()) {
            ++level;
            continue;
        }
        const int row = buckets[level].back();
        buckets[level].pop_back();
        if (used[row])
            continue;
        used[row] = true;
        int pivot = -1; // the lightest: knowing a heavy column helps more rows
        for (const int c : h.rows[row])
            if (unknown[c] && (pivot < 0 || h.columns[c].size() <= h.columns[pivot].size()))
                pivot = c;
        if (pivot >= 0)
            steps.push_back({row, pivot});
        else if (h.rows[row].size() > 0)
            leftover.push_back(row);
        for (const int c : h.rows[row]) {
            if (!unknown[c])
                continue;
            unknown[c] = false;
            if (c != pivot)
                assumed.push_back(c);
            for (const int r : h.columns[c]) {
                if (used[r])
                    continue;
                buckets[--open[r]].push_back(r);
                level = std::min<size_t>(level, open[r]);
            }
        }
    }
    core_steps = steps.size();
    steps.insert(steps.end(), tail.rbegin(), tail.rend());
}

} // namespace gr::mcla
