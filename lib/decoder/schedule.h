// SPDX-License-Identifier: GPL-3.0-or-later
// The order in which the integer decoders visit the checks. It depends on the code alone.
#pragma once

#include "code/code_data.h"

namespace gr::mcla
{

struct schedule {
    explicit schedule(const code_data& code);

    /// The layers, if one frame can be spread across the lanes.
    const circulant_form* circulants = nullptr;

    /// If so, frames are always spread, and move to 16 bits when they are slow. Otherwise
    /// spreading gives the same results as a frame in each lane, and serves small batches.
    bool always_spread = false;

    /// The rows that are not empty, in order.
    std::vector<int> rows;
};

/// Whether circulant `i` must work on a copy of its block, and be merged back after the layer.
inline bool needs_copy(const std::vector<circulant>& layer, size_t i)
{
    return layer[i].hole >= 0 || (i > 0 && layer[i - 1].block == layer[i].block);
}

} // namespace gr::mcla
