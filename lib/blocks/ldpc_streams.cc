// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/mcla/ldpc_blocks.h>
#include <gnuradio/mcla/ldpc_decoder.h>

#include "blocks/frame_block.h"

namespace gr::mcla
{
namespace
{

class encoder_impl : public ldpc_encoder_bb, public frame_block
{
public:
    encoder_impl(ldpc_code code, const framing& shape)
        : block("ldpc_encoder_bb", io_signature::make(1, 1, 1), io_signature::make(1, 1, 1)),
          frame_block(shape), d_code(std::move(code))
    {
    }

private:
    void process(const void* frames, size_t count, uint64_t) override
    {
        const size_t n = d_code.n();
        d_words.resize(count * n);
        d_code.encode(static_cast<const uint8_t*>(frames), d_words.data(), count);
        for (size_t f = 0; f < count; ++f)
            emit(f, &d_words[f * n]);
    }

    ldpc_code d_code;
    std::vector<uint8_t> d_words;
};

class decoder_impl : public ldpc_decoder_fb, public frame_block
{
public:
    decoder_impl(ldpc_decoder decoder, const framing& shape, bool invert, bool drop_failed)
        : block("ldpc_decoder_fb", io_signature::make(1, 1, sizeof(float)),
                io_signature::makev(1, 2, {1, sizeof(float)})),
          frame_block(shape), d_decoder(std::move(decoder)), d_invert(invert),
          d_drop_failed(drop_failed), d_bits(shape.batch * shape.out_length),
          d_converged(shape.batch), d_iterations(shape.batch)
    {
        message_port_register_out(d_codeword_port);
    }

private:
    void process(const void* frames, size_t count, uint64_t offset) override
    {
        const size_t n = d_decoder.code().n();
        const size_t k = d_decoder.code().k();
        d_posteriors.resize(has_soft_output() ? count * n : 0);
        float* posteriors = has_soft_output() ? d_posteriors.data() : nullptr;
        d_decoder.decode(static_cast<const float*>(frames), count,
                         {d_bits.data(), d_converged.data(), d_iterations.data(), posteriors},
                         d_invert);
        const bool feed_back = !pmt::is_null(message_subscribers(d_codeword_port));
        for (size_t f = 0; f < count; ++f) {
            if (d_drop_failed && !d_converged[f])
                continue;
            emit(f, &d_bits[f * k], posteriors ? posteriors + f * n : nullptr);
            tag_frame(d_converged_key, pmt::from_bool(d_converged[f]));
            tag_frame(d_iterations_key, pmt::from_long(d_iterations[f]));
            if (feed_back && d_converged[f])
                publish_codeword(&d_bits[f * k], offset + f * n);
        }
    }

    void publish_codeword(const uint8_t* bits, uint64_t offset)
    {
        std::vector<uint8_t> word(d_decoder.code().n());
        d_decoder.code().encode(bits, word.data(), 1);
        for (uint8_t& bit : word) // as the signs came in
            bit ^= d_invert;
        const pmt::pmt_t metadata =
            pmt::dict_add(pmt::make_dict(), pmt::mp("offset"), pmt::from_uint64(offset));
        message_port_pub(d_codeword_port, make_pdu(metadata, word));
    }

    const pmt::pmt_t d_converged_key = pmt::mp("converged");
    const pmt::pmt_t d_iterations_key = pmt::mp("iterations");
    const pmt::pmt_t d_codeword_port = pmt::mp("codewords");
    ldpc_decoder d_decoder;
    bool d_invert, d_drop_failed;
    std::vector<uint8_t> d_bits, d_converged;
    std::vector<int32_t> d_iterations;
    std::vector<float> d_posteriors;
};

} // namespace

ldpc_encoder_bb::sptr ldpc_encoder_bb::make(const ldpc_code& code, bool packed, bool packed_output,
                                            const std::string& start_tag)
{
    const size_t n = code.n();
    const size_t k = code.k();
    const size_t batch = std::max<size_t>(8, 300'000 / n);
    return gnuradio::make_block_sptr<encoder_impl>(
        code, framing{k, n, batch, packed, packed_output, 1, start_tag});
}

ldpc_decoder_fb::sptr ldpc_decoder_fb::make(const ldpc_code& code, int max_iterations,
                                            const std::string& algorithm, int threads, bool packed,
                                            const std::string& start_tag, bool invert,
                                            bool drop_failed)
{
    const ldpc_decoder decoder(code, max_iterations, algorithm, threads);
    const size_t n = code.n();
    const size_t k = code.k();
    // The input buffer holds two batches, which this keeps within 128 MB.
    const size_t batch = std::min<size_t>(decoder.batch_size(), 16'000'000 / n);
    return gnuradio::make_block_sptr<decoder_impl>(
        decoder, framing{n, k, batch, false, packed, (n + 1) / 2, start_tag}, invert, drop_failed);
}

} // namespace gr::mcla
