// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoder/schedule.h"

namespace gr::mcla
{

schedule::schedule(const code_data& code)
{
    const parity_matrix& h = code.definition.h;
    if (code.circulants) {
        const circulant_form& form = *code.circulants;
        int copies = 0;
        for (const auto& layer : form.layers)
            for (size_t i = 0; i < layer.size(); ++i)
                copies += needs_copy(layer, i);
        // Copies do not see each other's updates, so many of them would slow convergence.
        always_spread = form.size >= 128 && 4 * copies * form.size <= h.edges();
        if (always_spread || (copies == 0 && !form.dealt))
            circulants = &form;
    }
    for (int i = 0; i < h.rows.size(); ++i) {
        const int row =
            circulants ? circulants->row(i / circulants->size, i % circulants->size) : i;
        if (h.rows[row].size() > 0)
            rows.push_back(row);
    }
    if (!circulants) // long runs of one degree stay in one specialised loop
        std::stable_sort(rows.begin(), rows.end(),
                         [&](int a, int b) { return h.rows[a].size() < h.rows[b].size(); });
}

} // namespace gr::mcla
