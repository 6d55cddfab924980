// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/circulants.h"

#include <algorithm>
#include <numeric>

namespace gr::mcla
{
namespace
{

using block_and_shift = std::pair<int, int>;

void shifts_of_row(const parity_matrix& h, const circulant_form& form, int layer, int place,
                   std::vector<block_and_shift>& shifts)
{
    const auto layers = static_cast<int>(form.layers.size());
    const int plain_blocks = form.dealt ? form.blocks - layers : form.blocks;
    shifts.clear();
    for (const int c : h.rows[form.row(layer, place)]) {
        const int past = c - plain_blocks * form.size;
        const int block = past < 0 ? c / form.size : plain_blocks + past % layers;
        const int at = past < 0 ? c % form.size : past / layers;
        shifts.emplace_back(block, (at - place + form.size) % form.size);
    }
    std::sort(shifts.begin(), shifts.end());
}

} // namespace

int circulant_form::row(int layer, int place) const
{
    return dealt ? place * static_cast<int>(layers.size()) + layer : layer * size + place;
}

int circulant_form::column(int block, int place) const
{
    const int plain_blocks = dealt ? blocks - static_cast<int>(layers.size()) : blocks;
    return block < plain_blocks ? block * size + place
                                : plain_blocks * size + row(block - plain_blocks, place);
}

parity_matrix circulant_form::expand() const
{
    const auto count = static_cast<int>(layers.size());
    index_lists rows;
    std::vector<int> columns;
    for (int r = 0; r < count * size; ++r) {
        const int place = dealt ? r / count : r % size;
        columns.clear();
        for (const circulant& c : layers[dealt ? r % count : r / size])
            if (place != c.hole)
                columns.push_back(column(c.block, (place + c.shift) % size));
        rows.add(columns);
    }
    return {int64_t{blocks} * size, rows};
}

std::optional<circulant_form> circulants_of_size(const parity_matrix& h, int size, bool dealt)
{
    if (h.rows.size() % size || h.columns.size() % size ||
        (dealt && h.rows.size() > h.columns.size()))
        return std::nullopt;
    circulant_form form{size, h.columns.size() / size, {}, dealt};
    form.layers.resize(h.rows.size() / size);
    bool hole_allowed = dealt;
    std::vector<block_and_shift> expected;
    std::vector<block_and_shift> found;
    for (int layer = 0; layer < h.rows.size() / size; ++layer) {
        shifts_of_row(h, form, layer, size - 1, expected);
        for (const auto& [block, shift] : expected)
            form.layers[layer].push_back({block, shift});
        for (int place = 0; place < size - 1; ++place) {
            shifts_of_row(h, form, layer, place, found);
            if (found == expected)
                continue;
            if (!hole_allowed || found.size() + 1 != expected.size() ||
                !std::includes(expected.begin(), expected.end(), found.begin(), found.end()))
                return std::nullopt;
            hole_allowed = false;
            const auto missing = std::mismatch(found.begin(), found.end(), expected.begin()).second;
            form.layers[layer][missing - expected.begin()].hole = place;
        }
    }
    return form;
}

std::optional<circulant_form> find_circulants(const parity_matrix& h)
{
    for (int size = std::gcd(h.rows.size(), h.columns.size()); size >= 16; --size)
        for (const bool dealt : {false, true})
            if (auto form = circulants_of_size(h, size, dealt))
                return form;
    return std::nullopt;
}

} // namespace gr::mcla
