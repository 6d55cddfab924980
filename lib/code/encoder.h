// SPDX-License-Identifier: GPL-3.0-or-later
// A systematic encoder for any parity-check matrix: substitution, plus a small dense solve for
// the rows that triangulation leaves over.
#pragma once

#include "code/bit_matrix.h"
#include "code/triangulation.h"

#include <optional>

namespace gr::mcla
{

class encoder
{
public:
    /// Puts the parity bits in the last columns if those can hold them.
    static encoder for_matrix(const parity_matrix& h);

    /// Uses the given information columns. Throws unless they are an information set.
    static encoder for_information(const parity_matrix& h, const std::vector<int>& information);

    int rank() const { return static_cast<int>(d_pivots.size() + d_gap_columns.size()); }

    /// The columns that hold no parity, ascending.
    std::vector<int> information_columns() const;

    /// `slices` has a byte for each column, and a frame in each of its low `frames` bits.
    /// The parity columns come in as zero, and are filled in. `scratch` is resized to need.
    void complete(uint8_t* slices, int frames, std::vector<uint64_t>& scratch) const;

private:
    /// Nothing is returned unless the allowed columns span all columns.
    static std::optional<encoder> within(const parity_matrix& h, const std::vector<bool>& allowed);

    encoder(const parity_matrix& h, const triangulation& order);
    bool solve_gap(std::vector<int> candidates, const std::vector<bool>& allowed);
    bit_matrix gap_system(const std::vector<int>& candidates) const;
    std::vector<uint64_t> influence(const bit_matrix& system, size_t first_row,
                                    size_t first_column) const;

    template <class Word>
    void substitute(Word* values, size_t steps) const;

    int d_columns;
    std::vector<int> d_pivots;
    index_lists d_sources; ///< each pivot is the sum of these columns
    size_t d_core_steps;
    index_lists d_leftover;
    std::vector<int> d_gap_columns;
    bit_matrix d_inverse{0, 0}; ///< from the leftover rows' sums to the gap columns
};

/// The information columns of GNU Radio's fec.ldpc_encoder, in its order.
std::vector<int> gr_fec_information(const parity_matrix& h);

} // namespace gr::mcla
