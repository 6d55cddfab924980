// SPDX-License-Identifier: GPL-3.0-or-later
// The number formats of the integer decoders. docs/decoder.md gives the reasons for them.
// Inside the decoders a negative value means bit 1, so that the sign bit is the bit.
#pragma once

#include <cstdint>

namespace gr::mcla
{

template <class T>
struct fixed_point;

template <>
struct fixed_point<int8_t> {
    static constexpr int unit = 6;         ///< steps in an LLR of 1
    static constexpr int message_cap = 72; ///< from a check
    static constexpr int channel_cap = 68; ///< lower, so that one check can overrule the channel
    static constexpr int certain = 127;    ///< a bit that is known to be 0
};

template <>
struct fixed_point<int16_t> {
    static constexpr int unit = 96;
    static constexpr int message_cap = 20 * unit;
    static constexpr int certain = 100 * unit;
};

/// Frames of large quasi-cyclic codes move from 8 to 16 bits after this many iterations.
constexpr int narrow_iterations = 12;

} // namespace gr::mcla
