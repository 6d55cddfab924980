// SPDX-License-Identifier: GPL-3.0-or-later
// Converts between one bit per byte and packed bytes, most significant bit first.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace gr::mcla
{

constexpr size_t bytes_for(size_t bits) { return (bits + 7) / 8; }

/// Reads `count` bits, starting `first` bits into `bytes`.
inline void unpack_bits(const uint8_t* bytes, size_t first, size_t count, uint8_t* bits)
{
    for (size_t i = first; i < first + count; ++i)
        *bits++ = (bytes[i / 8] >> (7 - i % 8)) & 1;
}

/// Pads the last byte with zeros.
inline void pack_bits(const uint8_t* bits, size_t count, uint8_t* bytes)
{
    for (size_t i = 0; i < count; i += 8) {
        const size_t width = std::min<size_t>(8, count - i);
        unsigned byte = 0;
        for (size_t j = 0; j < width; ++j)
            byte = byte << 1 | (bits[i + j] & 1);
        *bytes++ = static_cast<uint8_t>(byte << (8 - width));
    }
}

} // namespace gr::mcla
