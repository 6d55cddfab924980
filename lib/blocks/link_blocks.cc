// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/link_blocks.h"

#include "blocks/block_support.h"
#include "link/synchroniser.h"

#include <atomic>
#include <deque>
#include <mutex>

namespace gr::mcla
{
namespace
{

/// Items that wait for room in the output buffer.
template <class T>
struct backlog {
    bool empty() const { return sent == items.size(); }

    int send(int room, void* out)
    {
        const size_t count = std::min<size_t>(room, items.size() - sent);
        std::copy_n(items.data() + sent, count, static_cast<T*>(out));
        sent += count;
        if (empty()) {
            items.clear();
            sent = 0;
        }
        return static_cast<int>(count);
    }

    std::vector<T> items;
    size_t sent = 0;
};

class framer_impl : public link_framer
{
public:
    framer_impl(link_format_ptr format, bool pdus, int silence, int64_t stream)
        : block("link_framer", io_signature::make(!pdus, !pdus, 1),
                io_signature::make(1, 1, sizeof(symbol))),
          d_format(std::move(format)), d_silence(in_range("silence", silence, 16, 10'000'000)),
          d_stream(in_range("stream", stream, 0, UINT32_MAX))
    {
        set_tag_propagation_policy(TPP_DONT);
        message_port_register_in(pmt::mp("pdus"));
        set_msg_handler(pmt::mp("pdus"), [this](const pmt::pmt_t& pdu) {
            log_failure(*d_logger, "dropped a message", [&] {
                auto payload = pdu_bytes(pdu);
                require(payload.size() <= d_format->payload_size, "the PDU has ", payload.size(),
                        " bytes, and a packet holds ", d_format->payload_size);
                d_packets.push_back({d_stream, d_sequence++, false, false, std::move(payload)});
            });
        });
    }

    bool check_topology(int, int) override
    {
        if (!was_interrupted(*this)) {
            d_ended = false;
            d_sequence = 0;
        }
        return true;
    }

    void forecast(int, gr_vector_int& required) override
    {
        if (!required.empty())
            required[0] = d_symbols.empty() && (d_ended || !input_ends_within(*this, 1)) ? 1 : 0;
    }

    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override
    {
        if (d_symbols.empty()) {
            if (!in.empty())
                read_stream(static_cast<const uint8_t*>(in[0]), available[0]);
            const bool more_coming = in.empty() ? d_packets.size() > d_format->packets : !d_ended;
            if (d_packets.size() >= (more_coming ? d_format->packets : 1))
                send_frame(more_coming);
        }
        return d_symbols.send(room, out[0]);
    }

private:
    /// A full packet is held back until the next byte shows that it is not the last.
    void read_stream(const uint8_t* bytes, size_t count)
    {
        const auto close_packet = [&](bool last) {
            d_packets.push_back(
                {d_stream, d_sequence++, last, false, std::exchange(d_payload, {})});
        };
        if (count == 0 && !d_ended && input_ends_within(*this, 1)) {
            close_packet(true);
            d_ended = true;
        }
        size_t used = 0;
        while (used < count && d_packets.size() < d_format->packets) {
            if (d_payload.size() == d_format->payload_size)
                close_packet(false);
            const size_t part = std::min(count - used, d_format->payload_size - d_payload.size());
            d_payload.insert(d_payload.end(), bytes + used, bytes + used + part);
            used += part;
        }
        consume(0, static_cast<int>(used));
    }

    void send_frame(bool more_coming)
    {
        const auto guard = [&] { d_symbols.items.resize(d_symbols.items.size() + d_silence); };
        if (!d_in_burst)
            guard();
        const auto end =
            d_packets.begin() + static_cast<long>(std::min(d_packets.size(), d_format->packets));
        d_format->modulate({d_packets.begin(), end}, d_symbols.items);
        d_packets.erase(d_packets.begin(), end);
        if (!more_coming)
            guard();
        d_in_burst = more_coming;
    }

    link_format_ptr d_format;
    size_t d_silence; ///< long enough to flush the pulse-shaping filter
    uint32_t d_stream;
    std::vector<uint8_t> d_payload;
    std::deque<link_packet> d_packets;
    backlog<symbol> d_symbols;
    uint32_t d_sequence = 0;
    bool d_ended = false, d_in_burst = false;
};

class synchroniser_impl : public link_synchroniser
{
public:
    synchroniser_impl(link_format_ptr format, int sps, double max_offset)
        : block("link_synchroniser", io_signature::make(1, 1, sizeof(symbol)),
                io_signature::make(1, 1, sizeof(float))),
          d_format(std::move(format)), d_synchroniser(*d_format, sps, max_offset),
          d_frame(d_format->coded_bits)
    {
        set_tag_propagation_policy(TPP_DONT);
    }

    link_lock status() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_status;
    }

    bool check_topology(int, int) override
    {
        // Samples keep arriving from a radio while a whole frame is being worked on.
        request_input_buffer(*this, 1 << 18);
        return true;
    }

    void forecast(int, gr_vector_int& required) override
    {
        required[0] = d_starved && (d_finished || !input_ends_within(*this, 1)) ? 1 : 0;
    }

    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override
    {
        if (d_starved && available[0] > 0) {
            d_synchroniser.push(static_cast<const symbol*>(in[0]), available[0]);
            consume(0, available[0]);
            d_finished = false;
        } else if (d_starved && !d_finished && input_ends_within(*this, 1)) {
            d_synchroniser.finish();
            d_finished = true;
        }
        if (d_soft.empty()) {
            const auto fit = d_synchroniser.next_frame(d_frame.data());
            d_starved = !fit;
            if (fit)
                d_soft.items = d_frame;
            const std::lock_guard lock(d_mutex);
            if (fit)
                note(*fit);
            d_status.locked = d_synchroniser.locked();
        }
        return d_soft.send(room, out[0]);
    }

private:
    /// One frame's pilots give the SNR only to half a dB, so about eight are averaged.
    void note(const carrier_fit& fit)
    {
        const auto span = static_cast<double>(std::min<uint64_t>(++d_status.frames, 8));
        d_status.snr = std::pow(d_status.snr, 1 - 1 / span) * std::pow(fit.snr, 1 / span);
        d_status.frequency = fit.frequency;
    }

    link_format_ptr d_format;
    synchroniser d_synchroniser;
    std::vector<float> d_frame;
    backlog<float> d_soft;
    bool d_starved = true, d_finished = false;
    mutable std::mutex d_mutex;
    link_lock d_status;
};

class deframer_impl : public link_deframer
{
public:
    deframer_impl(link_format_ptr format, bool keep)
        : block("link_deframer", io_signature::make(1, 1, 1), io_signature::make(0, 0, 0)),
          d_format(std::move(format)), d_keep(keep)
    {
        message_port_register_out(d_port);
    }

    std::vector<link_packet> take() override
    {
        const std::lock_guard lock(d_mutex);
        return std::exchange(d_kept, {});
    }

    uint64_t good() const override { return d_good; }
    uint64_t damaged() const override { return d_damaged; }

    void forecast(int, gr_vector_int& required) override
    {
        required[0] = static_cast<int>(d_format->packet_bits);
    }

    int general_work(int, gr_vector_int& available, gr_vector_const_void_star& in,
                     gr_vector_void_star&) override
    {
        const size_t count = available[0] / d_format->packet_bits;
        for (size_t i = 0; i < count; ++i) {
            auto packet =
                d_format->parse(static_cast<const uint8_t*>(in[0]) + i * d_format->packet_bits);
            if (!packet)
                ++d_damaged;
            else if (!packet->idle)
                deliver(std::move(*packet));
        }
        consume(0, static_cast<int>(count * d_format->packet_bits));
        return 0;
    }

private:
    void deliver(link_packet packet)
    {
        ++d_good;
        pmt::pmt_t metadata = pmt::make_dict();
        metadata = pmt::dict_add(metadata, pmt::mp("stream"), pmt::from_long(packet.stream));
        metadata = pmt::dict_add(metadata, pmt::mp("sequence"), pmt::from_long(packet.sequence));
        metadata = pmt::dict_add(metadata, pmt::mp("last"), pmt::from_bool(packet.last));
        message_port_pub(d_port, make_pdu(metadata, packet.payload));
        if (d_keep) {
            const std::lock_guard lock(d_mutex);
            d_kept.push_back(std::move(packet));
        }
    }

    const pmt::pmt_t d_port = pmt::mp("pdus");
    link_format_ptr d_format;
    bool d_keep;
    std::atomic<uint64_t> d_good{0}, d_damaged{0};
    std::mutex d_mutex;
    std::vector<link_packet> d_kept;
};

} // namespace

link_framer::sptr link_framer::make(const link_format_ptr& format, bool pdus, int silence,
                                    int64_t stream)
{
    return gnuradio::make_block_sptr<framer_impl>(format, pdus, silence, stream);
}

link_synchroniser::sptr link_synchroniser::make(const link_format_ptr& format, int sps,
                                                double max_offset)
{
    return gnuradio::make_block_sptr<synchroniser_impl>(format, sps, max_offset);
}

link_deframer::sptr link_deframer::make(const link_format_ptr& format, bool keep)
{
    return gnuradio::make_block_sptr<deframer_impl>(format, keep);
}

} // namespace gr::mcla
