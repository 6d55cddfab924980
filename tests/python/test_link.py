# SPDX-License-Identifier: GPL-3.0-or-later
import json
import zlib
from pathlib import Path

import numpy as np
import pytest
from gnuradio import blocks, channels, filter, gr, mcla
from gnuradio.mcla.radio.link import pulse

import pmt
from helpers import DATA, command, command_json, pdu, run, source_of, wait_until

NAME = "wifi-1944-1/2"
CODE = mcla.ldpc_code(NAME)
PAYLOAD = CODE.k // 8 - 16


def message(size):
    return np.random.default_rng(size).integers(0, 256, size, np.uint8)


def impair(samples, sigma, sps=4, gain=1.0, offset=0.01, clock=50e-6):
    """A clock error, a carrier offset and phase, a delay, and noise before and after."""
    padded = np.pad(samples.astype(np.complex64), (5001, 3000))
    shifted = run(padded, filter.mmse_resampler_cc(0.37, 1 + clock)).data
    shifted *= np.exp(2j * np.pi * offset / sps * np.arange(len(shifted)) + 2j)
    noise = np.random.default_rng(1).normal(0, sigma, (len(shifted), 2)) @ [1, 1j]
    return (gain * (shifted + noise)).astype(np.complex64)


def receive(samples, code=CODE, **settings):
    receiver, graph = mcla.link_receiver(code, keep=True, **settings), gr.top_block()
    graph.connect(source_of(samples), receiver)
    graph.run()
    return {sequence: payload for _, sequence, _, payload in receiver.take()}, receiver.status()


def splitmix(seed):
    while True:
        z = seed = (seed + 0x9e3779b97f4a7c15) % 2**64
        z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9 % 2**64
        z = (z ^ z >> 27) * 0x94d049bb133111eb % 2**64
        yield z ^ z >> 31


def symbols_of(data, code=CODE, modulation="qpsk"):
    return run(data, mcla._mcla._link_framer(mcla._mcla._link_format(code, modulation, 1), False, 64, 7)).data


def test_the_frame_is_as_the_manual_specifies():
    def packet(flags, payload, stream=0):
        header = bytes([0x10 | flags]) + len(payload).to_bytes(3, "big") + stream.to_bytes(4, "big") + bytes(4)
        body = (header + payload).ljust(117, b"\0")
        return np.pad(np.unpackbits(np.frombuffer(body + zlib.crc32(body).to_bytes(4, "big"), np.uint8)), (0, 4))

    coded = CODE.encode([packet(1, b"hello", 7), packet(2, b""), packet(2, b"")]).ravel()
    for i, random in zip(range(len(coded), 1, -1), splitmix(3)):
        j = (random >> 32) * i >> 32
        coded[[i - 1, j]] = coded[[j, i - 1]]
    periods = -(-len(coded) // 31)
    known, scrambler = (np.array([next(stream) >> 63 for _ in range(31 * periods)])
                        for stream in (splitmix(1), splitmix(2)))
    data = (np.pad(coded, (0, 31 * periods - len(coded))) ^ scrambler).reshape(-1, 31)
    expected = np.append(known[:256], np.column_stack([data, known[256:256 + periods]]))
    assert np.array_equal(symbols_of(np.frombuffer(b"hello", np.uint8), modulation="bpsk"),
                          np.pad(2 * expected - 1, 64))


@pytest.mark.parametrize("law, modulation, ideal_db", [
    ("none", "qpsk", 1.35), ("none", "bpsk", 1.35), ("rayleigh", "qpsk", 4.0), ("rayleigh", "bpsk", 4.0)])
def test_within_1_db_of_the_simulator_with_all_overhead_counted(law, modulation, ideal_db):
    ideal, = mcla.simulate(CODE, ideal_db, fading=law, frames=4000)
    assert ideal.fer > 0.01
    symbols = symbols_of(message(600 * PAYLOAD), modulation=modulation)
    samples = run(symbols, mcla.fading_channel_cc(mcla.fading(law), 0),
                  filter.interp_fir_filter_ccf(4, pulse(4, 4))).data
    energy_per_bit = np.sum(abs(samples)**2) / (600 * CODE.k)
    sigma = np.sqrt(energy_per_bit / 2 / 10**((ideal_db + 1) / 10))
    assert len(receive(impair(samples, sigma), modulation=modulation)[0]) >= 0.99 * 600


@pytest.mark.parametrize("name, sps, gain, settings", [
    ("ccsds-tc-128", 2, 1e-3, {}), ("ar4ja-1024-1/2", 3, 1e3, {"rule": "blind"}),
    ("dvbs2-64800-1/2", 8, 1, {})])
def test_codes_rates_and_gains(name, sps, gain, settings):
    code, data = mcla.ldpc_code(name), message(9000)
    samples = run(data, mcla.link_transmitter(code, sps=sps)).data
    assert abs(samples).max() < 1
    packets, status = receive(impair(samples, 0.12 * sps**0.5, sps, gain, -0.01, -50e-6), code, sps=sps, **settings)
    assert b"".join(packets.values()) == data.tobytes()
    assert status.snr_db == pytest.approx(9.4, abs=1.2) and status.carrier_offset == pytest.approx(-0.01, abs=1e-4)


@pytest.mark.parametrize("doppler, direct", [(1e-4, True), (1e-4, False), (1e-3, True)])
def test_gnu_radios_fading_model(doppler, direct):
    data = message(200 * PAYLOAD)
    samples = run(data, mcla.link_transmitter(CODE, interleave=40),
                  channels.fading_model(8, doppler / 4, direct, 4, 1)).data
    assert b"".join(receive(impair(samples, 0.2), interleave=40)[0].values()) == data.tobytes()


@pytest.mark.parametrize("lost", [1, 4, 777, 15000])
def test_dropped_samples_cost_at_most_two_frames(lost):
    samples = impair(run(message(40 * PAYLOAD), mcla.link_transmitter(CODE)).data, 0.4)
    samples[100_000:100_003] = np.nan
    packets, _ = receive(np.delete(samples, np.s_[55_000:55_000 + lost]))
    assert set(range(40)) - set(packets) <= set(range(10, 20))  # a frame holds five


def test_noise_alone_gives_nothing():
    impair(np.zeros(3_000_000), 1).tofile("noise.cf32")
    assert "no packets" in command("rx", "--from", "noise.cf32", "-o", "out", status=1).stderr
    assert not Path("out").exists()


def test_pdus_go_out_at_once():
    sender, receiver, store = mcla.link_transmitter(CODE, pdus=True), mcla.link_receiver(CODE), blocks.message_debug()
    graph, strobe = gr.top_block(), blocks.message_strobe(pdu(message(20)), 50)
    graph.connect(sender, receiver)
    graph.msg_connect(strobe, "strobe", sender, "pdus")
    graph.msg_connect(receiver, "pdus", store, "store")
    graph.start()
    try:
        wait_until(lambda: store.num_messages() > 1)
    finally:
        graph.stop()
        graph.wait()
    assert pmt.to_python(pmt.car(store.get_message(1))) == {"stream": 0, "sequence": 1, "last": False}
    assert np.array_equal(pmt.to_python(pmt.cdr(store.get_message(1))), message(20))


@pytest.mark.parametrize("size, datatype, kind, scale, zero", [
    (0, "cf32_le", "<f4", 1, 0), (2 * PAYLOAD, "ci16_le", "<i2", 9000, 0), (5000, "ci8", "i1", 50, 0),
    (1, "cu8", "u1", 50, 127.5)])
def test_files_through_sigmf(size, datatype, kind, scale, zero):
    message(size).tofile("in")
    command("tx", "in", "--to", "x.sigmf-meta", "--code", NAME, "--modulation", "bpsk")
    samples = impair(np.fromfile("x.sigmf-data", np.complex64), 0.2)
    (samples.view(np.float32) * scale + zero).astype(kind).tofile("x.sigmf-data")
    Path("x.sigmf-meta").write_text(Path("x.sigmf-meta").read_text().replace("cf32_le", datatype), "utf-8-sig")
    command("rx", "--from", "x.sigmf-meta", "-o", "out")
    assert Path("out").read_bytes() == message(size).tobytes()


def test_a_version_1_recording():
    command("rx", "--from", DATA / "link-v1.sigmf-meta", "-o", "out")
    assert Path("out").read_bytes() == b"link format version 1\n"


def test_a_cut_recording_keeps_its_start_and_says_so():
    message(30 * PAYLOAD).tofile("in")
    command("tx", "in", "--to", "x.cf32", "--code", NAME)
    np.fromfile("x.cf32", np.complex64)[:45_000].tofile("x.cf32")
    assert "missing packets from 10 " in command("rx", "--from", "x.cf32", "-o", "out", "--code", NAME, status=1).stderr
    assert Path("out").read_bytes() == message(30 * PAYLOAD)[:10 * PAYLOAD].tobytes()


def test_two_files_are_never_spliced():
    for name, size in (("a", 20 * PAYLOAD), ("b", 20 * PAYLOAD - 1)):
        message(size).tofile(name)
        command("tx", name, "--to", f"{name}.cf32", "--code", NAME)
    first, second = (np.fromfile(f"{name}.cf32", np.complex64) for name in "ab")
    np.concatenate([first[:44_000], np.zeros(9000, np.complex64), second[40_000:]]).tofile("x.cf32")
    command("rx", "--from", "x.cf32", "-o", "out", "--code", NAME, status=1)
    assert Path("out").read_bytes() == Path("a").read_bytes()[:10 * PAYLOAD]


def test_a_recording_finds_and_checks_its_matrix_file():
    Path("in").write_text("text")
    Path("sub").mkdir()
    CODE.save("m.alist")
    command("tx", "in", "--to", "sub/x.sigmf-meta", "--code", "m.alist")
    command("rx", "--from", "x.sigmf-meta", "-o", "../out", cwd="sub")
    assert Path("out").read_text() == "text"
    assert "overwritten" in command("rx", "--from", "sub/x.sigmf-meta", "-o", "m.alist", status=1).stderr
    mcla.ldpc_code("wifi-648-1/2").save("m.alist")
    assert "is not the code" in command("rx", "--from", "sub/x.sigmf-meta", "-o", "out", status=1).stderr


def test_through_soapy_with_an_overflow():
    data = message(30 * PAYLOAD)
    data.tofile("in")
    device, tuning = "driver=mcla_loopback,path=air", ["--code", NAME, "-f", "1e8", "-r", "2e5", "-g", 7]
    command("tx", "in", "--to", device, *tuning)
    assert Path("air.log").read_text().split() == "rate 200000 frequency 1e+08 gain 7".split()
    assert command_json("rx", "--from", device, "-o", "out", *tuning)["complete"]
    assert Path("out").read_bytes() == data.tobytes()

    done = command("rx", "--from", device + ",overflow_at=45000", "-o", "out", "--json", *tuning, status=1)
    assert json.loads(done.stdout)["missing"] == [[5, 9]] and "packets 5-9" in done.stderr
    data[5 * PAYLOAD:10 * PAYLOAD] = 0
    assert Path("out").read_bytes() == data.tobytes()


@pytest.mark.parametrize("arguments, cause", [
    ("tx in --to driver=mcla_loopback,path=air", "frequency"),
    ("rx --from driver=mcla_loopback -f 1e8 -o out", "cannot open the radio"),
    ("tx in --to driver=mcla_loopback,path=air -f 1e8 -g 99", "gain must be"),
    ("tx in --to in", "overwritten"), ("tx in --to /dev/full", "No space"),
    ("rx --from bad.sigmf-meta -o out", "ri16_le")])
def test_mistakes(arguments, cause):
    Path("in").write_text("text")
    Path("bad.sigmf-meta").write_text('{"global": {"core:datatype": "ri16_le"}}')
    assert cause in command(*arguments.split(), "--code", NAME, status=1).stderr
    assert Path("in").read_text() == "text"
