// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/channel.h"

#include "channel/fading_law.h"
#include "support/limits.h"
#include "support/splitmix.h"

namespace gr::mcla
{

channel::channel(fading law, double sigma, uint64_t seed, int64_t hold)
    : d_fading(std::move(law)), d_gain_seed(derive_seed(seed, 1)),
      d_noise_seed(derive_seed(seed, 2)), d_hold(hold)
{
    require(hold >= 1, "hold must be at least 1 symbol, not ", hold);
    set_sigma(sigma);
}

void channel::set_sigma(double sigma)
{
    d_sigma = in_range("sigma", sigma, 0, limits::highest_sigma);
}

void channel::set_fading(fading law)
{
    d_fading = std::move(law);
    d_gains.index = UINT64_MAX;
}

void channel::draw_gains(float* gains, size_t symbols)
{
    while (symbols > 0) {
        const uint64_t draw = d_position / d_hold;
        if (d_gains.index != draw / random_block) {
            d_gains.index = draw / random_block;
            d_fading.law().draw(derive_seed(d_gain_seed, d_gains.index), d_gains.values.data());
        }
        const size_t offset = draw % random_block;
        const size_t count = std::min<uint64_t>(
            symbols, d_hold == 1 ? random_block - offset : d_hold - d_position % d_hold);
        if (d_hold == 1)
            std::copy_n(&d_gains.values[offset], count, gains);
        else
            std::fill_n(gains, count, d_gains.values[offset]);
        gains += count;
        symbols -= count;
        d_position += count;
    }
}

void channel::apply(const float* x, float* y, float* gains, size_t symbols, size_t dimensions)
{
    const auto sigma = static_cast<float>(d_sigma);
    std::array<float, random_block> unwanted;
    for (size_t done = 0; done < symbols;) {
        const uint64_t sample = d_position * dimensions;
        if (d_noise.index != sample / random_block) {
            d_noise.index = sample / random_block;
            draw_normal(derive_seed(d_noise_seed, d_noise.index), d_noise.values.data());
        }
        const float* noise = &d_noise.values[sample % random_block];
        const size_t count =
            std::min<size_t>(symbols - done, (random_block - sample % random_block) / dimensions);
        float* r = gains ? gains + done : unwanted.data();
        draw_gains(r, count);
        if (dimensions == 1) {
            for (size_t i = 0; i < count; ++i)
                y[i] = r[i] * x[i] + sigma * noise[i];
        } else {
            for (size_t i = 0; i < count; ++i) {
                y[2 * i] = r[i] * x[2 * i] + sigma * noise[2 * i];
                y[2 * i + 1] = r[i] * x[2 * i + 1] + sigma * noise[2 * i + 1];
            }
        }
        x += count * dimensions;
        y += count * dimensions;
        done += count;
    }
}

} // namespace gr::mcla
