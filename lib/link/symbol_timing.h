// SPDX-License-Identifier: GPL-3.0-or-later
// Feed-forward timing for a whole frame. The power of the filtered signal has a line at the symbol
// rate (Oerder and Meyr, 1988), whose phase gives the timing and whose frequency the clock error.
// Using the whole frame at once keeps it steady where a loop would slip.
#pragma once

#include "link/link_format.h"

#include <gnuradio/filter/mmse_fir_interpolator_cc.h>

namespace gr::mcla
{

/// Symbol i lies at sample first + i period.
struct symbol_clock {
    double first;
    double period;
};

class symbol_timing
{
public:
    static constexpr double largest_clock_error = 200e-6;

    explicit symbol_timing(int sps) : d_sps(sps) {}

    /// The first symbol is the one nearest to sample 0. Four samples on either side are read too.
    symbol_clock estimate(const symbol* samples, size_t symbols) const;

    void resample(const symbol* samples, const symbol_clock& clock, std::vector<symbol>& out) const;

private:
    symbol at(const symbol* samples, double time) const;

    int d_sps;
    filter::mmse_fir_interpolator_cc d_interpolator;
};

} // namespace gr::mcla
