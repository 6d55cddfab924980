// SPDX-License-Identifier: GPL-3.0-or-later
// The channel y = r x + n. Gain and noise depend on the seed and the symbol's index alone.
#pragma once

#include <gnuradio/mcla/fading.h>

#include "channel/random.h"

#include <array>

namespace gr::mcla
{

class MCLA_API channel
{
public:
    /// Each gain lasts `hold` symbols. `sigma` may be zero.
    channel(fading law, double sigma, uint64_t seed, int64_t hold = 1);

    void set_sigma(double sigma);
    void set_fading(fading law);
    double sigma() const { return d_sigma; }
    const fading& law() const { return d_fading; }

    /// Sets the index of the next symbol.
    void seek(uint64_t symbol) { d_position = symbol; }

    /// Writes the gains of the next symbols.
    void draw_gains(float* gains, size_t symbols);

    /// Passes symbols of 1 (real) or 2 (complex) floats. `gains` may be null, and `y` may be `x`.
    void apply(const float* x, float* y, float* gains, size_t symbols, size_t dimensions = 1);

private:
    struct cached_block {
        uint64_t index = UINT64_MAX;
        std::array<float, random_block> values{};
    };

    fading d_fading;
    double d_sigma = 0;
    uint64_t d_gain_seed, d_noise_seed, d_hold;
    uint64_t d_position = 0;
    cached_block d_gains, d_noise;
};

} // namespace gr::mcla
