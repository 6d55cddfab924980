// SPDX-License-Identifier: GPL-3.0-or-later
// Orders a sparse matrix so that nearly every parity bit follows from one check by substitution
// (Richardson and Urbanke, "Efficient Encoding of Low-Density Parity-Check Codes", 2001).
//
// The outcome fixes where a code's information bits lie, so it must never change.
#pragma once

#include "code/parity_matrix.h"

namespace gr::mcla
{

struct triangulation {
    struct step {
        int row;
        int column;
    };

    /// Only columns marked in `unknown` become pivots.
    triangulation(const parity_matrix& h, std::vector<bool> unknown);

    std::vector<step> steps;   ///< each row gives its column from columns known before
    size_t core_steps = 0;     ///< later steps have no effect on the leftover rows
    std::vector<int> leftover; ///< rows without a pivot; their number is the gap
    std::vector<int> assumed;  ///< unknown columns that had to be taken as known, in that order
};

} // namespace gr::mcla
