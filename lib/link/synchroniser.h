// SPDX-License-Identifier: GPL-3.0-or-later
// Finds the frames in matched-filtered samples.
//
// Each frame is synchronised on its own, so the first and last are as safe as any. After a frame
// the next is expected right behind it, which bridges a faded sync word. If it is not there, the
// search goes back to just after the last sync word, so dropped samples cost only their own frame.
#pragma once

#include "link/carrier.h"
#include "link/symbol_timing.h"
#include "link/sync_search.h"

namespace gr::mcla
{

class synchroniser
{
public:
    /// `format` must outlive it.
    synchroniser(const link_format& format, int sps, double max_offset);

    /// Samples that are not finite count as zero.
    void push(const symbol* samples, size_t count);

    /// Adds enough silence to bring out the last frame.
    void finish();

    /// Writes a frame's soft values, or returns nothing if it needs more samples.
    std::optional<carrier_fit> next_frame(float* soft);

    bool locked() const { return d_locked; }

private:
    std::optional<carrier_fit> try_frame(const sync_peak& start, float* soft);

    const link_format& d_format;
    size_t d_sps;
    size_t d_margin; ///< samples on either side of a frame that timing recovery may read
    sync_search d_search;
    symbol_timing d_timing;
    carrier_recovery d_carrier;
    std::vector<symbol> d_samples, d_symbols;
    size_t d_search_from;
    std::optional<sync_peak> d_candidate;
    bool d_locked = false; ///< the candidate follows a good frame
};

} // namespace gr::mcla
