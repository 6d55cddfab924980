// SPDX-License-Identifier: GPL-3.0-or-later
// Counts |y| in bins that the exponent and four mantissa bits of a float name directly. That
// covers any gain, and whole counts do not depend on how a stream is cut.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace gr::mcla
{

class magnitude_histogram
{
public:
    static constexpr int bins = 4096;
    /// Zeros and denormals lie below, infinities and NaN above. They say nothing of the channel.
    static constexpr int first_valid = 16;
    static constexpr int end_valid = bins - 16;

    static int bin_of(float y)
    {
        uint32_t bits = 0;
        std::memcpy(&bits, &y, sizeof bits);
        return static_cast<int>(bits >> 19) & (bins - 1);
    }

    static bool is_valid(int bin) { return bin >= first_valid && bin < end_valid; }

    /// The smallest magnitude in a bin.
    static double edge(int bin)
    {
        const uint64_t bits = (static_cast<uint64_t>(bin) + (uint64_t{1023 - 127} << 4)) << 48;
        double value = 0;
        std::memcpy(&value, &bits, sizeof value);
        return value;
    }

    /// Returns how many of the samples were valid.
    size_t add(const float* y, size_t count)
    {
        for (size_t i = 0; i < count; ++i)
            ++d_counts[bin_of(y[i])];
        for (int i = 0; i < first_valid; ++i) {
            count -= d_counts[i] + d_counts[end_valid + i];
            d_counts[i] = d_counts[end_valid + i] = 0;
        }
        d_total += count;
        return count;
    }

    /// Adds `in` and takes away `out`.
    void exchange(const magnitude_histogram& in, const magnitude_histogram& out)
    {
        for (int i = 0; i < bins; ++i)
            d_counts[i] += in.d_counts[i] - out.d_counts[i];
        d_total += in.d_total - out.d_total;
    }

    uint32_t operator[](int bin) const { return d_counts[bin]; }
    size_t total() const { return d_total; }

    /// The mean of y^2.
    double power() const
    {
        double sum = 0;
        for (int octave = first_valid; octave < end_valid; octave += 16) {
            uint32_t any = 0;
            for (int i = 0; i < 16; ++i)
                any |= d_counts[octave + i];
            for (int bin = octave; any && bin < octave + 16; ++bin)
                sum += d_counts[bin] * edge(bin) * edge(bin + 1);
        }
        return sum / static_cast<double>(d_total);
    }

private:
    std::array<uint32_t, bins> d_counts{};
    size_t d_total = 0;
};

} // namespace gr::mcla
