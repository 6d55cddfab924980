// SPDX-License-Identifier: GPL-3.0-or-later
// Looks for the sync word over time and frequency, by FFT correlation at about two samples a
// symbol. The score is |correlation|^2 / energy: about 1 for noise and at most 256, at any gain.
#pragma once

#include "link/link_format.h"

#include <gnuradio/fft/fft.h>

namespace gr::mcla
{

struct sync_peak {
    size_t sample;
    double frequency; ///< cycles per symbol
};

class sync_search
{
public:
    /// `max_offset` is in cycles per symbol.
    sync_search(const link_format& format, int sps, double max_offset);

    size_t samples_needed() const { return d_size * d_step; }
    size_t samples_covered() const { return d_starts * d_step; }

    /// The best start among the first samples_covered(), unless it is likely to be noise.
    std::optional<sync_peak> find(const symbol* samples);

private:
    size_t d_step, d_per_symbol, d_size, d_starts;
    int d_bin_step, d_last_bin;
    fft::fft_complex_fwd d_forward;
    fft::fft_complex_rev d_backward;
    std::vector<symbol> d_sync_spectrum; ///< twice over, so that any rotation is one piece
    std::vector<double> d_energy;
    std::vector<float> d_weights, d_scores;
};

} // namespace gr::mcla
