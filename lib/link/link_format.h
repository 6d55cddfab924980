// SPDX-License-Identifier: GPL-3.0-or-later
// Version 1 of the link's frame format. docs/link-format.md specifies it, and recordings rely on
// every detail.
#pragma once

#include <gnuradio/mcla/ldpc_code.h>

#include <complex>
#include <optional>

namespace gr::mcla
{

using symbol = std::complex<float>;

struct link_packet {
    uint32_t stream = 0; ///< tells one transmission from another
    uint32_t sequence = 0;
    bool last = false; ///< it ends a stream
    bool idle = false; ///< it only fills a frame
    std::vector<uint8_t> payload;
};

class MCLA_API link_format
{
public:
    static constexpr int version = 1;
    static constexpr size_t sync_length = 256;
    static constexpr size_t pilot_period = 32; ///< the last symbol of each period is a pilot

    /// A frame holds at least `interleave` packets.
    link_format(ldpc_code link_code, const std::string& modulation, int interleave);

    const ldpc_code code;
    const size_t bits_per_symbol;
    const size_t packet_bits;  ///< the information bits of a packet's codewords
    const size_t payload_size; ///< the most bytes that a packet carries
    const size_t packets;      ///< in a frame
    const size_t coded_bits;   ///< in a frame
    const size_t periods;      ///< of data and a pilot
    const size_t length;       ///< the symbols of a frame

    /// +1 or -1.
    float sync_symbol(size_t i) const { return d_known[i]; }
    float pilot_symbol(size_t period) const { return d_known[sync_length + period]; }
    static size_t pilot_place(size_t period)
    {
        return sync_length + (period + 1) * pilot_period - 1;
    }

    /// Appends the symbols of one frame, and fills it up with idle packets.
    void modulate(const std::vector<link_packet>& contents, std::vector<symbol>& out) const;

    /// From a frame's `length` synchronised symbols to `coded_bits` soft values of unit power.
    void demodulate(const symbol* symbols, float* soft) const;

    /// Reads `packet_bits` decoded bits. Returns nothing for a damaged packet.
    std::optional<link_packet> parse(const uint8_t* bits) const;

private:
    void serialise(const link_packet& packet, uint8_t* bits) const;

    std::vector<float> d_known;
    std::vector<uint8_t> d_scrambler; ///< for every data bit on the air, padding included
    std::vector<uint32_t> d_source;   ///< the coded bit that each bit on the air carries
};

} // namespace gr::mcla
