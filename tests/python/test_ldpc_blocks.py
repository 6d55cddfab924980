# SPDX-License-Identifier: GPL-3.0-or-later
import os
import time

import numpy as np
import pytest
from gnuradio import blocks, gr, mcla

import pmt
from helpers import (clean_llrs, exchange_pdus, frame_errors, pdu, random_bits, rayleigh_samples, run,
                     source_of, tag, wait_until)

CODE = mcla.ldpc_code("wifi-648-1/2")
N, K = CODE.n, CODE.k
BITS = random_bits(CODE, 75)
LLRS = clean_llrs(CODE, BITS)
NOISY = 3 * rayleigh_samples(CODE.encode(BITS), 0.65)


@pytest.mark.parametrize("most", [1, 1000, 10**7])
def test_blocks_match_the_arrays_and_leave_a_partial_frame(most):
    words = run(np.append(BITS, BITS[0, :9]), mcla.ldpc_encoder_bb(CODE), most=most)
    assert np.array_equal(words.data, CODE.encode(BITS).ravel())
    expected = mcla.ldpc_decoder(CODE).decode(NOISY, posteriors=True)
    bits, soft = run(np.append(NOISY, NOISY[0, :9]), mcla.ldpc_decoder_fb(CODE), most=most, ports=2)
    assert np.array_equal(bits.data, expected.bits.ravel())
    assert np.array_equal(soft.data, expected.posteriors.ravel())
    assert bits.tags("converged") == list(zip(range(0, 75 * K, K), expected.converged))
    assert soft.tags("iterations") == list(zip(range(0, 75 * N, N), expected.iterations))


def test_one_item_buffers():
    source, decoder = source_of(LLRS[:9]), mcla.ldpc_decoder_fb(CODE)
    source.set_max_output_buffer(1)
    decoder.set_max_output_buffer(1)
    assert np.array_equal(run(source, decoder).data, BITS[:9].ravel())


def test_frames_come_out_while_the_stream_pauses():
    reader, writer = os.pipe()
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    graph.connect(blocks.file_descriptor_source(4, reader), mcla.ldpc_decoder_fb(CODE), sink)
    graph.start()
    try:
        for count in range(1, 4):
            os.write(writer, LLRS[count - 1].tobytes())
            wait_until(lambda: len(sink.data()) == count * K)
    finally:
        os.close(writer)
        graph.wait()
    assert np.array_equal(sink.data(), BITS[:3].ravel())


def test_packed_bytes_run_on_across_frames():
    words = run(np.packbits(BITS), mcla.ldpc_encoder_bb(CODE, True, True), most=5, tags=[tag(41, "x", 1)])
    assert np.array_equal(words.data, np.packbits(CODE.encode(BITS)))
    assert words.tags("x") == [(N // 8, 1)]
    assert np.array_equal(run(LLRS, mcla.ldpc_decoder_fb(CODE, packed=True)).data, np.packbits(BITS))


def test_tags_invert_and_drop_failed():
    llrs = -LLRS[:5]
    llrs[1] = np.random.default_rng(0).normal(size=N)
    out = run(llrs, mcla.ldpc_decoder_fb(CODE, invert=True, drop_failed=True),
              tags=[tag(0, "x", 0), tag(N + 5, "x", 1), tag(3 * N - 1, "x", 2), tag(3 * N, "x", 3)])
    assert np.array_equal(out.data, BITS[[0, 2, 3, 4]].ravel())
    assert out.tags("x") == [(0, 0), (K, 2), (2 * K, 3)]


@pytest.mark.parametrize("most", [3, 10**7])
def test_a_start_tag_contains_lost_and_extra_samples(most):
    pieces = [np.ones(1000), LLRS[0], np.delete(LLRS[1], 300), np.append(LLRS[2], 1), LLRS[3:6].ravel()]
    starts = np.cumsum([len(piece) for piece in pieces[:-1]])
    out = run(np.concatenate(pieces), mcla.ldpc_decoder_fb(CODE, start_tag="go"), most=most,
              tags=[tag(int(start), "go", i) for i, start in enumerate(starts)])
    assert np.array_equal(out.data.reshape(6, K)[[0, 2, 3, 4, 5]], BITS[[0, 2, 3, 4, 5]])
    assert out.tags("go") == [(i * K, i) for i in range(4)]


@pytest.mark.parametrize("pause, resume", [(["lock"], "unlock"), (["stop", "wait"], "start")])
@pytest.mark.parametrize("packed", [False, True])
def test_pauses_lose_and_repeat_nothing(pause, resume, packed):
    graph, source, sink = gr.top_block(), source_of(LLRS, repeat=True), blocks.vector_sink_b()
    graph.connect(source, mcla.ldpc_decoder_fb(CODE, packed=packed), mcla.ldpc_encoder_bb(CODE, packed), sink)
    graph.start(5000)
    for _ in range(6):
        time.sleep(0.003)
        for step in [*pause, resume]:
            getattr(graph, step)()
    wait_until(lambda: sink.nitems_read(0) > LLRS.size)
    graph.stop()
    graph.wait()
    assert np.array_equal(sink.data(), np.resize(LLRS > 0, len(sink.data())))
    starts = [t.offset for t in sink.tags() if str(t.key) == "converged"]
    assert packed or len(starts) == -(-len(sink.data()) // N)


def test_a_flowgraph_runs_again():
    graph, source, sink = gr.top_block(), source_of(np.append(LLRS, 1)), blocks.vector_sink_b()
    graph.connect(source, mcla.ldpc_decoder_fb(CODE), sink)
    for _ in range(2):
        source.rewind()
        graph.run()
    assert np.array_equal(sink.data(), np.tile(BITS.ravel(), 2))


def test_many_decoders_at_once_with_counters():
    graph, source, sent = gr.top_block(), source_of(NOISY), source_of(BITS)
    counters = [mcla.error_counter(CODE) for _ in range(12)]
    for iterations, counter in enumerate(counters, 1):
        graph.connect(sent, counter)
        graph.connect(source, mcla.ldpc_decoder_fb(CODE, iterations, threads=2), (counter, 1))
    graph.run()
    for iterations, counter in enumerate(counters, 1):
        result = mcla.ldpc_decoder(CODE, iterations).decode(NOISY)
        assert (counter.frames(), counter.frame_errors(), counter.bit_errors(), counter.iterations()) == (
            75, frame_errors(result.bits, BITS), np.sum(result.bits != BITS), result.iterations.sum())


def test_pdus_keep_metadata_and_bad_ones_are_dropped():
    junk = [pmt.intern("hello"), pdu(np.zeros(7, np.uint8)), pdu(np.zeros(N - 1, np.float32)), pmt.PMT_NIL]
    (metadata, words), = exchange_pdus(mcla.ldpc_encoder_pdu(CODE, packed=True),
                                       [*junk, pdu(np.packbits(BITS[:3]), id=7)], 1)
    assert metadata == {"id": 7} and np.array_equal(words, CODE.encode(BITS[:3]).ravel())
    (metadata, bits), = exchange_pdus(mcla.ldpc_decoder_pdu(CODE, packed=True, drop_failed=True),
                                      [*junk, pdu(0 * LLRS[0]), pdu(LLRS[:3], id=8)], 1)
    assert metadata == {"id": 8, "converged": True, "iterations": 1}
    assert np.array_equal(bits, np.packbits(BITS[:3]))
