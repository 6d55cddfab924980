// SPDX-License-Identifier: GPL-3.0-or-later
#include "llr/stream_llr.h"

#include <gnuradio/mcla/rates.h>

#include "channel/fading_law.h"
#include "support/limits.h"

#include <volk/volk.h>

namespace gr::mcla
{

exact_llr_table::exact_llr_table(const fading& f, double deviation)
    : law(f), sigma(limits::sigma(deviation)),
      d_last(static_cast<float>(f.law().output_breaks(sigma).back()))
{
    constexpr int entries = 2048;
    d_scale = entries / std::sqrt(d_last);
    for (int i = 0; i < entries + 2; ++i) {
        const double y = std::pow(std::max<double>(i, 0.1) / d_scale, 2);
        d_slopes.push_back(static_cast<float>(exact_llr(f, sigma, y) / y));
    }
}

void exact_llr_table::apply(const float* y, float* llrs, size_t count) const
{
    for (size_t i = 0; i < count; ++i) {
        if (std::abs(y[i]) < d_last) {
            const float place = d_scale * std::sqrt(std::abs(y[i]));
            const auto entry = static_cast<int>(place);
            const float past = place - static_cast<float>(entry);
            llrs[i] = y[i] * (d_slopes[entry] + past * (d_slopes[entry + 1] - d_slopes[entry]));
        } else {
            llrs[i] = static_cast<float>(exact_llr(law, sigma, y[i]));
        }
    }
}

void csi_llr(const float* y, const float* gains, double sigma, float* llrs, size_t count)
{
    volk_32f_x2_multiply_32f(llrs, y, gains, count);
    volk_32f_s32f_multiply_32f(llrs, llrs, static_cast<float>(2 / (sigma * sigma)), count);
}

} // namespace gr::mcla
