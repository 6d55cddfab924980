// SPDX-License-Identifier: GPL-3.0-or-later
// The two LLRs that linear ones are compared with, at the speed of a stream.
#pragma once

#include <gnuradio/mcla/fading.h>

namespace gr::mcla
{

/// exact_llr() by interpolation in a table.
class exact_llr_table
{
public:
    exact_llr_table(const fading& f, double sigma);

    void apply(const float* y, float* llrs, size_t count) const;

    fading law;
    double sigma;

private:
    float d_last;  ///< the largest |y| in the table
    float d_scale; ///< the entry for y is at d_scale sqrt(|y|), which is dense near zero
    std::vector<float> d_slopes; ///< LLR / y
};

/// 2 r y / sigma^2.
void csi_llr(const float* y, const float* gains, double sigma, float* llrs, size_t count);

} // namespace gr::mcla
