// SPDX-License-Identifier: GPL-3.0-or-later
// Fits sigma to the shape of |y|, whatever the receiver's gain.
//
// The measured power fixes the scale. For a grid of signal-to-noise ratios, a table holds the
// log-probability of each bin of |y| / rms, so the likelihoods are one matrix product. The estimate
// is their weighted mean, which unlike their peak does not jump to the grid's ends when there are
// few samples.
#pragma once

#include <gnuradio/mcla/fading.h>

#include "tuner/magnitude_histogram.h"

namespace gr::mcla
{

/// For a signal scaled to an rms of 1.
struct shape_fit {
    double alpha;
    double sigma; ///< relative to the signal, as everywhere
};

class blind_model
{
public:
    explicit blind_model(const fading& f);

    shape_fit fit(const magnitude_histogram& counts, double rms) const;

    /// A fair guess, for the first few samples.
    shape_fit guess() const;

private:
    static constexpr int bins = 64;
    static constexpr int candidates = 152;

    std::array<double, bins> d_edges{}; ///< upper edges; the last bin has none
    std::array<std::array<float, candidates>, bins> d_log_probability{};
    std::array<double, candidates> d_log_alpha{}, d_log_sigma{};
};

} // namespace gr::mcla
