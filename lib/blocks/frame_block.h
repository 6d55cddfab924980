// SPDX-License-Identifier: GPL-3.0-or-later
// The stream side of the encoder and decoder blocks: cutting frames, packing bits, moving tags.
//
// Results wait in the block until there is room, so any output buffer will do. GNU Radio empties
// all buffers at unlock() and at a restart, so the block first takes back what is unread in its
// own.
#pragma once

#include "blocks/item_queue.h"

namespace gr::mcla
{

struct framing {
    size_t in_length;  ///< bits or LLRs
    size_t out_length; ///< bits
    size_t batch;      ///< the frames to process at once, if that many are waiting
    bool packed_in;
    bool packed_out;
    size_t shortest_fragment; ///< a frame cut to less than this is dropped
    std::string start_tag;
};

class frame_block : virtual public gr::block
{
public:
    bool check_topology(int inputs, int outputs) override;
    bool start() override;
    void forecast(int count, gr_vector_int& required) override;
    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override;

protected:
    explicit frame_block(const framing& shape);

    /// Handles unpacked frames, the first of which starts at bit or LLR `offset` of the stream, by
    /// calling emit() for each one that is to go out.
    virtual void process(const void* frames, size_t count, uint64_t offset) = 0;

    /// `soft` has in_length values for the second output, if there is one.
    void emit(size_t frame, const uint8_t* bits, const float* soft = nullptr);

    /// Tags the frame that was emitted last.
    void tag_frame(const pmt::pmt_t& key, const pmt::pmt_t& value);

    bool has_soft_output() const { return d_outlets.size() > 1; }

private:
    struct outlet {
        item_queue items;
        size_t last_frame = 0;
    };

    void reset();
    void rescue_unread();
    bool output_waiting() const;
    size_t items_for_a_frame() const;
    int items_missing() const;
    void read_input(const void* in, size_t available);
    size_t take_frames(const void* in, size_t items);
    void run_frames(const void* in, size_t units, size_t frames);
    void pack_out(size_t bits);
    void drain(int port, int room, void* out);

    const framing d_shape;
    const pmt::pmt_t d_start_key;
    const size_t d_units_per_item; ///< a unit is a bit or an LLR
    bool d_aligned = false;
    uint64_t d_position = 0;           ///< the units taken so far
    item_queue d_rescued{1};           ///< input that comes before what is in the buffer
    std::vector<uint8_t> d_spare_bits; ///< that do not fill a packed output byte yet
    std::vector<uint8_t> d_staging;
    std::vector<tag_t> d_tags; ///< offsets count units from d_position
    std::vector<outlet> d_outlets;
};

} // namespace gr::mcla
