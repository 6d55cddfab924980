// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/frame_block.h"

#include "support/bits.h"

#include <cstring>

namespace gr::mcla
{

frame_block::frame_block(const framing& shape)
    : d_shape(shape), d_start_key(pmt::mp(shape.start_tag)),
      d_units_per_item(shape.packed_in ? 8 : 1)
{
    set_tag_propagation_policy(TPP_DONT);
}

bool frame_block::check_topology(int, int outputs)
{
    if (was_interrupted(*this))
        rescue_unread();
    else
        reset();
    d_outlets.resize(outputs, {item_queue(sizeof(float))});
    request_output_buffer(*this, static_cast<long>(2 * d_shape.batch * d_shape.out_length));
    request_input_buffer(*this, d_shape.batch * d_shape.in_length);
    return true;
}

void frame_block::reset()
{
    d_aligned = d_shape.start_tag.empty();
    d_position = 0;
    d_rescued = item_queue(input_signature()->sizeof_stream_item(0));
    d_spare_bits.clear();
    d_outlets.assign(1, {item_queue(1)});
}

void frame_block::rescue_unread()
{
    if (const auto reader = detail()->input(0))
        d_rescued.take_from(*reader, reader->items_available());
    // Several readers may have got to different places, and then some would see items twice.
    for (int port = 0;
         port < std::min<int>(detail()->noutputs(), static_cast<int>(d_outlets.size())); ++port)
        if (const auto buffer = detail()->output(port); buffer->nreaders() == 1)
            d_outlets[port].items.take_back(*buffer->reader(0));
}

bool frame_block::start()
{
    set_relative_rate(d_shape.out_length * d_units_per_item,
                      d_shape.in_length * (d_shape.packed_out ? 8 : 1));
    return true;
}

bool frame_block::output_waiting() const
{
    return std::any_of(d_outlets.begin(), d_outlets.end(),
                       [](const outlet& port) { return port.items.size() > 0; });
}

size_t frame_block::items_for_a_frame() const
{
    return (d_position % d_units_per_item + d_shape.in_length - 1) / d_units_per_item + 1;
}

int frame_block::items_missing() const
{
    return static_cast<int>(items_for_a_frame() - std::min(items_for_a_frame(), d_rescued.size()));
}

void frame_block::forecast(int, gr_vector_int& required)
{
    const bool last_bits = !d_spare_bits.empty() && input_ends_within(*this, items_missing());
    required[0] = output_waiting() || last_bits ? 0 : items_missing();
}

int frame_block::general_work(int room, gr_vector_int& available, gr_vector_const_void_star& in,
                              gr_vector_void_star& out)
{
    if (!output_waiting()) {
        if (available[0] >= items_missing())
            read_input(in[0], available[0]);
        else if (input_ends_within(*this, items_missing()))
            pack_out(d_spare_bits.size());
    }
    for (size_t port = 0; port < out.size(); ++port)
        drain(static_cast<int>(port), room, out[port]);
    return WORK_CALLED_PRODUCE;
}

void frame_block::read_input(const void* in, size_t available)
{
    const size_t most = (d_shape.batch * d_shape.in_length - 1) / d_units_per_item + 2;
    const size_t used = d_position % d_units_per_item;
    const auto note = [&](tag_t tag, size_t index) {
        tag.offset = index * d_units_per_item - used;
        if (index > 0 || used == 0) // or else it went with the frame before
            d_tags.push_back(tag);
    };
    d_tags.clear();
    if (d_rescued.size() > 0) {
        const auto reader = detail()->input(0);
        d_rescued.take_from(*reader, items_missing());
        const size_t items = std::min(d_rescued.size(), most);
        d_rescued.for_tags(items, note);
        d_rescued.drop(take_frames(d_rescued.data(), items));
        return;
    }
    const size_t items = std::min(available, most);
    std::vector<tag_t> tags;
    get_tags_in_window(tags, 0, 0, items);
    sort_by_offset(tags);
    for (const tag_t& tag : tags)
        note(tag, tag.offset - nitems_read(0));
    consume(0, static_cast<int>(take_frames(in, items)));
}

/// Returns the items that are used up.
size_t frame_block::take_frames(const void* in, size_t items)
{
    const size_t length = d_shape.in_length;
    const size_t used = d_position % d_units_per_item;
    size_t units = std::min(items * d_units_per_item - used, d_shape.batch * length);

    // Whole frames run up to the first start tag that is out of step with them.
    for (auto tag = d_tags.begin(); tag != d_tags.end() && tag->offset < units; ++tag) {
        if (d_shape.start_tag.empty() || !pmt::eq(tag->key, d_start_key))
            continue;
        d_aligned = d_aligned || tag->offset == 0;
        if (!d_aligned || tag->offset % length != 0)
            units = tag->offset;
    }
    while (!d_tags.empty() && d_tags.back().offset >= units)
        d_tags.pop_back();
    if (d_aligned && units >= length) {
        units -= units % length;
        run_frames(in, units, units / length);
    } else if (d_aligned && units >= d_shape.shortest_fragment) {
        run_frames(in, units, 1);
    }
    d_position += units;
    return (used + units) / d_units_per_item;
}

void frame_block::run_frames(const void* in, size_t units, size_t frames)
{
    const size_t unit_size = input_signature()->sizeof_stream_item(0);
    if (d_shape.packed_in || units < d_shape.in_length) {
        d_staging.assign(frames * d_shape.in_length * unit_size, 0);
        if (d_shape.packed_in)
            unpack_bits(static_cast<const uint8_t*>(in), d_position % 8, units, d_staging.data());
        else
            std::memcpy(d_staging.data(), in, units * unit_size);
        in = d_staging.data();
    }
    process(in, frames, d_position);
}

void frame_block::pack_out(size_t bits)
{
    pack_bits(d_spare_bits.data(), bits, d_spare_bits.data());
    d_outlets[0].items.append(d_spare_bits.data(), bytes_for(bits));
    d_spare_bits.erase(d_spare_bits.begin(), d_spare_bits.begin() + static_cast<long>(bits));
}

void frame_block::emit(size_t frame, const uint8_t* bits, const float* soft)
{
    d_outlets[0].last_frame = d_outlets[0].items.size();
    if (d_shape.packed_out) {
        d_spare_bits.insert(d_spare_bits.end(), bits, bits + d_shape.out_length);
        pack_out(d_spare_bits.size() / 8 * 8);
    } else {
        d_outlets[0].items.append(bits, d_shape.out_length);
    }
    if (has_soft_output())
        d_outlets[1].last_frame = d_outlets[1].items.append(soft, d_shape.in_length);

    const auto first_tag_of = [&](size_t f) {
        return std::partition_point(d_tags.begin(), d_tags.end(), [&](const tag_t& tag) {
            return tag.offset < f * d_shape.in_length;
        });
    };
    std::for_each(first_tag_of(frame), first_tag_of(frame + 1), [&](const tag_t& tag) {
        for (outlet& port : d_outlets)
            port.items.add_tag(tag, port.last_frame);
    });
}

void frame_block::tag_frame(const pmt::pmt_t& key, const pmt::pmt_t& value)
{
    tag_t tag;
    tag.key = key;
    tag.value = value;
    tag.srcid = pmt::PMT_F;
    for (outlet& port : d_outlets)
        port.items.add_tag(tag, port.last_frame);
}

void frame_block::drain(int port, int room, void* out)
{
    item_queue& queue = d_outlets[port].items;
    const size_t count = std::min<size_t>(room, queue.size());
    std::copy_n(queue.data(), count * output_signature()->sizeof_stream_item(port),
                static_cast<uint8_t*>(out));
    queue.for_tags(count, [&](tag_t tag, size_t index) {
        tag.offset = nitems_written(port) + index;
        add_item_tag(port, tag);
    });
    queue.drop(count);
    produce(port, static_cast<int>(count));
}

} // namespace gr::mcla
