// SPDX-License-Identifier: GPL-3.0-or-later
// Feed-forward carrier recovery for a whole frame, from its sync word and pilots.
//
// An FFT of the known symbols gives the frequency. Their local mean then gives the phase, with no
// ambiguity. The width of that mean is whichever best predicts each pilot from the others: the
// whole frame on a steady channel, and less as the Doppler grows.
#pragma once

#include "link/link_format.h"

#include <gnuradio/fft/fft.h>

namespace gr::mcla
{

struct carrier_fit {
    double frequency;   ///< cycles per symbol
    double pilot_score; ///< how well the pilots agree, in deviations of noise
    double snr;         ///< Es/N0
};

/// |correlation|^2 / energy of the sync word at the start of `symbols`.
double sync_score(const link_format& format, const symbol* symbols, double frequency);

class carrier_recovery
{
public:
    explicit carrier_recovery(const link_format& format);

    /// Turns a frame's symbols onto the real axis. `frequency` must be right to about 1/400.
    carrier_fit correct(symbol* symbols, double frequency);

private:
    double residual_frequency(const symbol* symbols);
    void smooth(size_t width, std::vector<symbol>& out) const;
    double agreement(const std::vector<symbol>& smoothed) const;

    const link_format& d_format;
    std::vector<symbol> d_cells; ///< the known symbols of each pilot period, sync word included
    size_t d_fft_size;
    fft::fft_complex_fwd d_fft;
};

} // namespace gr::mcla
