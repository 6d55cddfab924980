// SPDX-License-Identifier: GPL-3.0-or-later
// Random frames through Gaussian-like noise, the same on every platform.
#pragma once

#include <gnuradio/mcla/ldpc_decoder.h>

#include "support/splitmix.h"

namespace gr::mcla
{

struct test_frames {
    /// The noise grows from 0.6 sigma to sigma over the frames, so that they finish at
    /// different times.
    test_frames(const ldpc_code& code, size_t frames, float sigma)
        : count(frames), bits(frames * code.k()), words(frames * code.n()), llrs(words.size())
    {
        splitmix random(7);
        for (uint8_t& bit : bits)
            bit = random() & 1;
        code.encode(bits.data(), words.data(), frames);
        for (size_t i = 0; i < llrs.size(); ++i) {
            float noise = -6;
            for (int term = 0; term < 12; ++term)
                noise += static_cast<float>(random.below(4096)) / 4096;
            const float s =
                sigma * (0.6F + 0.4F * static_cast<float>(i) / static_cast<float>(llrs.size()));
            llrs[i] = 2 / (s * s) * ((words[i] ? 1.0F : -1.0F) + s * noise);
        }
    }

    size_t count;
    std::vector<uint8_t> bits, words;
    std::vector<float> llrs;
};

struct decoded_frames {
    decoded_frames(const ldpc_decoder& decoder, const float* llrs, size_t frames, bool soft = true)
        : bits(frames * decoder.code().k()), converged(frames), iterations(frames),
          posteriors(frames * decoder.code().n())
    {
        decoder.decode(
            llrs, frames,
            {bits.data(), converged.data(), iterations.data(), soft ? posteriors.data() : nullptr});
    }

    bool operator==(const decoded_frames& other) const
    {
        return bits == other.bits && converged == other.converged &&
               iterations == other.iterations && posteriors == other.posteriors;
    }

    std::vector<uint8_t> bits, converged;
    std::vector<int32_t> iterations;
    std::vector<float> posteriors;
};

} // namespace gr::mcla
