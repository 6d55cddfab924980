// SPDX-License-Identifier: GPL-3.0-or-later
// The parts of the radio link that GNU Radio has no blocks for. Users meet them inside the
// hierarchical blocks link_transmitter and link_receiver.
#pragma once

#include "link/link_format.h"

#include <gnuradio/block.h>

namespace gr::mcla
{

using link_format_ptr = std::shared_ptr<const link_format>;

/// From a stream of bytes, or from PDUs on the port "pdus", to symbols. A stream is cut into full
/// packets, and its last packet is marked. Each PDU becomes one packet.
class MCLA_API link_framer : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<link_framer>;

    /// `silence` symbols go before and after each burst. Every packet carries `stream`.
    static sptr make(const link_format_ptr& format, bool pdus, int silence, int64_t stream);
};

struct link_lock {
    bool locked = false;
    uint64_t frames = 0;
    double snr = 0;       ///< Es/N0 over recent frames
    double frequency = 0; ///< cycles per symbol
};

/// From matched-filtered samples to the soft values of codewords.
class MCLA_API link_synchroniser : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<link_synchroniser>;
    static sptr make(const link_format_ptr& format, int sps, double max_offset);

    virtual link_lock status() const = 0;
};

/// From decoded bits to PDUs on the port "pdus", with the metadata "stream", "sequence" and "last".
class MCLA_API link_deframer : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<link_deframer>;

    /// With `keep`, packets also wait for take(). Unlike messages, none is lost at shutdown.
    static sptr make(const link_format_ptr& format, bool keep);

    virtual std::vector<link_packet> take() = 0;
    virtual uint64_t good() const = 0;
    virtual uint64_t damaged() const = 0;
};

} // namespace gr::mcla
