// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/mcla/ldpc_blocks.h>
#include <gnuradio/mcla/ldpc_decoder.h>

#include "blocks/block_support.h"
#include "support/bits.h"

namespace gr::mcla
{
namespace
{

/// A block that turns each PDU into another, or into nothing.
template <class Public>
class pdu_block : public Public
{
public:
    using transform = std::function<pmt::pmt_t(const pmt::pmt_t&)>;

    pdu_block(const std::string& name, const transform& convert)
        : block(name, io_signature::make(0, 0, 0), io_signature::make(0, 0, 0))
    {
        this->message_port_register_in(pmt::mp("in"));
        this->message_port_register_out(pmt::mp("out"));
        this->set_msg_handler(pmt::mp("in"), [this, convert](const pmt::pmt_t& message) {
            log_failure(*this->d_logger, "dropped a message", [&] {
                if (const pmt::pmt_t result = convert(message); !pmt::is_null(result))
                    this->message_port_pub(pmt::mp("out"), result);
            });
        });
    }
};

size_t whole_frames(size_t count, size_t length, const char* what)
{
    require(count > 0 && count % length == 0, "the PDU has ", count, " ", what,
            ", which is not a whole number of frames of ", length);
    return count / length;
}

/// Leaves out the zeros that pad the last byte.
std::vector<uint8_t> unpacked(const std::vector<uint8_t>& bytes, size_t k)
{
    std::vector<uint8_t> bits(8 * bytes.size());
    unpack_bits(bytes.data(), 0, bits.size(), bits.data());
    const auto padding = bits.end() - static_cast<long>(bits.size() % k);
    if (bits.size() % k < 8 && std::count(padding, bits.end(), 1) == 0)
        bits.erase(padding, bits.end());
    return bits;
}

pmt::pmt_t bit_pdu(const pmt::pmt_t& metadata, const std::vector<uint8_t>& bits, bool packed)
{
    if (!packed)
        return make_pdu(metadata, bits);
    std::vector<uint8_t> bytes(bytes_for(bits.size()));
    pack_bits(bits.data(), bits.size(), bytes.data());
    return make_pdu(metadata, bytes);
}

} // namespace

ldpc_encoder_pdu::sptr ldpc_encoder_pdu::make(const ldpc_code& code, bool packed,
                                              bool packed_output)
{
    const auto encode = [=](const pmt::pmt_t& pdu) {
        const auto bits = packed ? unpacked(pdu_bytes(pdu), code.k()) : pdu_bytes(pdu);
        const size_t frames = whole_frames(bits.size(), code.k(), "bits");
        std::vector<uint8_t> words(frames * code.n());
        code.encode(bits.data(), words.data(), frames);
        return bit_pdu(pmt::car(pdu), words, packed_output);
    };
    return gnuradio::make_block_sptr<pdu_block<ldpc_encoder_pdu>>("ldpc_encoder_pdu", encode);
}

ldpc_decoder_pdu::sptr ldpc_decoder_pdu::make(const ldpc_code& code, int max_iterations,
                                              const std::string& algorithm, bool packed,
                                              bool invert, bool drop_failed)
{
    const ldpc_decoder decoder(code, max_iterations, algorithm);
    const auto decode = [=](const pmt::pmt_t& pdu) {
        pmt::pmt_t metadata = pdu_metadata(pdu);
        require(pmt::is_f32vector(pmt::cdr(pdu)), "the PDU must hold 32-bit floats");
        size_t count = 0;
        const float* llrs = pmt::f32vector_elements(pmt::cdr(pdu), count);
        const size_t frames = whole_frames(count, code.n(), "LLRs");
        std::vector<uint8_t> bits(frames * code.k());
        std::vector<uint8_t> converged(frames);
        std::vector<int32_t> iterations(frames);
        decoder.decode(llrs, frames, {bits.data(), converged.data(), iterations.data()}, invert);

        const bool all_converged = std::count(converged.begin(), converged.end(), 0) == 0;
        const long most = *std::max_element(iterations.begin(), iterations.end());
        metadata = pmt::dict_add(metadata, pmt::mp("converged"), pmt::from_bool(all_converged));
        metadata = pmt::dict_add(metadata, pmt::mp("iterations"), pmt::from_long(most));
        return drop_failed && !all_converged ? pmt::PMT_NIL : bit_pdu(metadata, bits, packed);
    };
    return gnuradio::make_block_sptr<pdu_block<ldpc_decoder_pdu>>("ldpc_decoder_pdu", decode);
}

} // namespace gr::mcla
