// SPDX-License-Identifier: GPL-3.0-or-later
// Quasi-cyclic structure: building a matrix from it, and finding it in a matrix.
#pragma once

#include "code/parity_matrix.h"

#include <optional>

namespace gr::mcla
{

/// Row i of a layer has a one at place (i + shift) mod size of a block of columns.
struct circulant {
    int block;
    int shift;
    int hole = -1; ///< the one row that lacks it, if any
};

struct circulant_form {
    int size;
    int blocks;
    std::vector<std::vector<circulant>> layers;
    /// As in DVB-S2: the rows, and as many of the last columns, are dealt out to blocks in turn.
    bool dealt = false;

    int row(int layer, int place) const;
    int column(int block, int place) const;
    parity_matrix expand() const;
};

/// The form of a matrix for one size and layout, if it has one. At most one hole is accepted.
std::optional<circulant_form> circulants_of_size(const parity_matrix& h, int size, bool dealt);

/// The form with the largest circulants, of at least 16 rows.
std::optional<circulant_form> find_circulants(const parity_matrix& h);

} // namespace gr::mcla
