// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/frame_block.h"

#include "support/bits.h"

#include <cstring>

namespace gr::mcla
{

frame_block::frame_block(const framing& shape)
    : d_shape(shape), d_start_key(pmt::mp(shape.start_tag)),
      d_units_per_item(shape.packed_in ? 8 : 1), d_aligned(shape.start_tag.empty())
{
    set_tag_propagation_policy(TPP_DONT);
}

bool frame_block::check_topology(int, int outputs)
{
    d_outlets.resize(outputs);
    request_output_buffer(*this, static_cast<long>(2 * d_shape.batch * d_shape.out_length));
    request_input_buffer(*this, d_shape.batch * d_shape.in_length);
    return true;
}

bool frame_block::start()
{
    set_relative_rate(d_shape.out_length * d_units_per_item,
                      d_shape.in_length * (d_shape.packed_out ? 8 : 1));
    if (nitems_read(0) == 0) { // a new stream, as opposed to one resumed after unlock()
        d_units_used = 0;
        d_aligned = d_shape.start_tag.empty();
    }
    return true;
}

bool frame_block::output_waiting() const
{
    return std::any_of(d_outlets.begin(), d_outlets.end(),
                       [](const outlet& port) { return !port.bytes.empty(); });
}

int frame_block::items_for_a_frame() const
{
    return static_cast<int>((d_units_used + d_shape.in_length - 1) / d_units_per_item + 1);
}

void frame_block::forecast(int, gr_vector_int& required)
{
    const bool last_bits = !d_spare_bits.empty() && input_ends_within(*this, items_for_a_frame());
    required[0] = output_waiting() || last_bits ? 0 : items_for_a_frame();
}

int frame_block::general_work(int room, gr_vector_int& available, gr_vector_const_void_star& in,
                              gr_vector_void_star& out)
{
    if (!output_waiting()) {
        if (available[0] >= items_for_a_frame()) {
            take_frames(in[0], available[0]);
        } else if (!d_spare_bits.empty() && input_ends_within(*this, items_for_a_frame())) {
            d_outlets[0].bytes.resize(1);
            pack_bits(d_spare_bits.data(), d_spare_bits.size(), d_outlets[0].bytes.data());
            d_spare_bits.clear();
        }
    }
    for (size_t port = 0; port < out.size(); ++port)
        drain(static_cast<int>(port), room, out[port]);
    return WORK_CALLED_PRODUCE;
}

void frame_block::take_frames(const void* in, size_t items)
{
    const size_t length = d_shape.in_length;
    d_first_unit = nitems_read(0) * d_units_per_item + d_units_used;
    size_t units = std::min(items * d_units_per_item - d_units_used, d_shape.batch * length);
    get_tags_in_window(d_tags, 0, d_units_used > 0,
                       (d_units_used + units + d_units_per_item - 1) / d_units_per_item);
    sort_by_offset(d_tags);

    // Whole frames run up to the first start tag that is out of step with them.
    bool cut = false;
    for (const tag_t& tag : d_tags) {
        if (d_shape.start_tag.empty() || !pmt::eq(tag.key, d_start_key))
            continue;
        const size_t at = tag.offset * d_units_per_item - d_first_unit;
        d_aligned = d_aligned || at == 0;
        if (!d_aligned || at % length != 0) {
            units = at;
            cut = true;
            break;
        }
    }
    if (d_aligned && units >= length) {
        units -= units % length;
        run_frames(in, units, units / length);
    } else if (d_aligned && cut && units >= d_shape.shortest_fragment) {
        d_tags.erase(std::remove_if(d_tags.begin(), d_tags.end(),
                                    [&](const tag_t& tag) {
                                        return tag.offset * d_units_per_item >=
                                               d_first_unit + units;
                                    }),
                     d_tags.end());
        run_frames(in, units, 1);
    }
    consume(0, static_cast<int>((d_units_used + units) / d_units_per_item));
    d_units_used = (d_units_used + units) % d_units_per_item;
}

void frame_block::run_frames(const void* in, size_t units, size_t frames)
{
    const size_t unit_size = input_signature()->sizeof_stream_item(0);
    if (d_shape.packed_in || units < d_shape.in_length) {
        d_staging.assign(frames * d_shape.in_length * unit_size, 0);
        if (d_shape.packed_in)
            unpack_bits(static_cast<const uint8_t*>(in), d_units_used, units, d_staging.data());
        else
            std::memcpy(d_staging.data(), in, units * unit_size);
        in = d_staging.data();
    }
    process(in, frames, nitems_read(0));
}

void frame_block::emit(size_t frame, const uint8_t* bits, const float* soft)
{
    outlet& hard = d_outlets[0];
    hard.last_frame = hard.bytes.size();
    if (d_shape.packed_out) {
        d_spare_bits.insert(d_spare_bits.end(), bits, bits + d_shape.out_length);
        const size_t whole = d_spare_bits.size() / 8;
        hard.bytes.resize(hard.last_frame + whole);
        pack_bits(d_spare_bits.data(), 8 * whole, hard.bytes.data() + hard.last_frame);
        d_spare_bits.erase(d_spare_bits.begin(),
                           d_spare_bits.begin() + static_cast<long>(8 * whole));
    } else {
        hard.bytes.insert(hard.bytes.end(), bits, bits + d_shape.out_length);
    }
    if (has_soft_output()) {
        outlet& port = d_outlets[1];
        port.last_frame = port.bytes.size() / sizeof(float);
        const auto* bytes = reinterpret_cast<const uint8_t*>(soft);
        port.bytes.insert(port.bytes.end(), bytes, bytes + d_shape.in_length * sizeof(float));
    }

    const auto first_tag_of = [&](size_t f) {
        return std::partition_point(d_tags.begin(), d_tags.end(), [&](const tag_t& tag) {
            return tag.offset * d_units_per_item < d_first_unit + f * d_shape.in_length;
        });
    };
    std::for_each(first_tag_of(frame), first_tag_of(frame + 1), [&](tag_t tag) {
        for (outlet& port : d_outlets) {
            tag.offset = port.last_frame;
            port.tags.push_back(tag);
        }
    });
}

void frame_block::tag_frame(const pmt::pmt_t& key, const pmt::pmt_t& value)
{
    tag_t tag;
    tag.key = key;
    tag.value = value;
    tag.srcid = pmt::PMT_F;
    for (outlet& port : d_outlets) {
        tag.offset = port.last_frame;
        port.tags.push_back(tag);
    }
}

void frame_block::drain(int port, int room, void* out)
{
    outlet& queue = d_outlets[port];
    const size_t item_size = output_signature()->sizeof_stream_item(port);
    const size_t count = std::min<size_t>(room, queue.bytes.size() / item_size - queue.items_sent);
    const size_t end = queue.items_sent + count;
    const bool emptied = end * item_size == queue.bytes.size();
    std::copy_n(queue.bytes.data() + queue.items_sent * item_size, count * item_size,
                static_cast<uint8_t*>(out));
    for (; queue.tags_sent < queue.tags.size(); ++queue.tags_sent) {
        tag_t& tag = queue.tags[queue.tags_sent];
        if (tag.offset >= end && !emptied)
            break;
        tag.offset += nitems_written(port) - queue.items_sent;
        add_item_tag(port, tag);
    }
    produce(port, static_cast<int>(count));
    queue.items_sent = end;
    if (emptied) {
        queue.bytes.clear();
        queue.tags.clear();
        queue.items_sent = queue.tags_sent = 0;
    }
}

} // namespace gr::mcla
