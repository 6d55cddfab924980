# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio import blocks, digital, gr, mcla
from pytest import approx

import pmt
from helpers import (RAYLEIGH, frame_errors, random_bits, rayleigh_samples, run, source_of, tag,
                     wait_until)

Rule = mcla.alpha_rule
BLIND = Rule.blind(RAYLEIGH)
CODE = mcla.ldpc_code("wifi-1944-1/2")


def signal(count, sigma, seed=0):
    return rayleigh_samples(np.random.default_rng(seed + 99).integers(0, 2, count), sigma, seed)


def loss(alphas, sigma, f=RAYLEIGH):
    best = mcla.linear_rate(f, sigma, mcla.optimum_alpha(f, sigma))
    return best - np.mean([mcla.linear_rate(f, sigma, alpha) for alpha in alphas])


def alphas_of(y, rule=BLIND, **options):
    with np.errstate(all="ignore"):
        return run(y, mcla.linear_llr_ff(rule), **options).data / y


def test_real_and_complex_inputs():
    y = np.arange(6, dtype=np.float32)
    assert run(y, mcla.linear_llr_ff(Rule.fixed(2))).data.tolist() == list(2 * y)
    assert run(y.view(np.complex64), mcla.linear_llr_cf(Rule.fixed(2), "bpsk")).data.tolist() == [0, 4, 8]
    qpsk = run(y.view(np.complex64), mcla.linear_llr_cf(Rule.fixed(2)), tags=[tag(2, "alpha", 3)])
    assert qpsk.data.tolist() == [0, 2, 4, 6, 12, 15] and qpsk.tags("alpha") == [(4, 3)]


@pytest.mark.parametrize("most", [3, 10**7])
def test_tags_take_effect_at_their_sample(most):
    tags = [tag(10, "sigma", 0.5), tag(20, "fading", "none"), tag(25, "sigma", -1), tag(26, "rule", 4),
            tag(30, "alpha", 7), tag(40, "rule", "mean")]
    out = run(np.ones(50), mcla.linear_llr_ff(Rule.known_sigma(RAYLEIGH, 0.7436)), tags=tags, most=most)
    assert out.data == approx(np.repeat([2.3849, 4.2420, 8, 7, 8], 10), rel=1e-4)
    assert [(at, report["alpha"]) for at, report in out.tags("llr_estimate")] == [
        (at, approx(out.data[at])) for at in range(0, 50, 10)]


def test_messages_and_setters_while_running():
    block, reports = mcla.linear_llr_ff(Rule.known_sigma(RAYLEIGH, 1)), blocks.message_debug()
    graph = gr.top_block()
    graph.connect(blocks.null_source(4), blocks.throttle(4, 1e6), block, blocks.null_sink(4))
    graph.msg_connect(block, "estimate", reports, "store")
    graph.start()
    try:
        for bad in ("hello", {"sigma": -1}, {"alpha": "x"}, {"fading": "none", "sigmo": 1}, 3.0, {}):
            block._post(pmt.intern("cmd"), pmt.to_pmt(bad))
        block._post(pmt.intern("cmd"), pmt.cons(pmt.intern("sigma"), pmt.from_double(0.5)))
        wait_until(lambda: reports.num_messages() and block.alpha() == approx(4.2420, rel=1e-4))
        block._post(pmt.intern("cmd"), pmt.to_pmt({"rule": "robust", "code": "regular-3-6-204"}))
        wait_until(lambda: block.alpha() == approx(2.963, abs=0.005))
        with pytest.raises(ValueError, match="sigma"):
            block.set_sigma(0)
        block.set_method("mean")
        block.set_fading(mcla.fading("none"))
        wait_until(lambda: pmt.to_python(reports.get_message(reports.num_messages() - 1))["alpha"] == 8)
    finally:
        graph.stop()
        graph.wait()


@pytest.mark.parametrize("ebn0_db", [2, 5, 10, 20])
@pytest.mark.parametrize("gain", [1e-4, 1.3, 1e4])
def test_blind_loses_under_a_thousandth_of_a_bit(gain, ebn0_db):
    sigma = mcla.sigma_from_ebn0(ebn0_db, 0.5)
    assert loss(gain * alphas_of(gain * signal(300_000, sigma))[1000::2000], sigma) < 1e-3


@pytest.mark.parametrize("law", ["none", "rician:5", "nakagami:0.5"])
def test_blind_estimates_gain_and_sigma_on_other_laws(law):
    f = mcla.fading(law)
    block = mcla.linear_llr_ff(Rule.blind(f, 100_000))
    run(np.ones(150_000), mcla.fading_channel_ff(f, 0.5), blocks.multiply_const_ff(30), block)
    if law != "nakagami:0.5":  # whose output is Gaussian whatever sigma is
        assert (block.gain(), block.sigma()) == approx((30, 0.5), rel=0.05)
    assert loss([30 * block.alpha()], 0.5, f) < 0.03


@pytest.mark.parametrize("gain, gap", [(10, []), (0.1, []), (1, [0] * 30000), (10, [np.nan, np.inf] * 9000)])
def test_blind_recovers_within_two_windows_however_the_stream_is_cut(gain, gap):
    y = np.concatenate([signal(33_333, 0.6), gap, gain * signal(60_000, 0.6, 1)]).astype(np.float32)
    alphas = alphas_of(y)
    assert loss(gain * alphas[-40_000::1000], 0.6) < 1e-3
    assert np.array_equal(alphas, alphas_of(y, most=77), equal_nan=True)


def test_blind_decodes_like_known_sigma_from_the_first_frame():
    code = mcla.ldpc_code("regular-3-6-10000")
    blind, known = mcla.simulate(code, 4.1, ["blind", "mcla"], frames=1500)
    assert blind.frame_errors < 1.4 * known.frame_errors  # 0.05 dB is a factor of 1.6 here
    for seed in range(8):
        bits = random_bits(code, 1, seed)
        y = 10.0**(seed - 4) * rayleigh_samples(code.encode(bits), 0.59, seed)
        assert frame_errors(run(y, mcla.linear_llr_ff(BLIND), mcla.ldpc_decoder_fb(code)).data, bits) == 0


def test_normalised_robust_ignores_the_gain():
    rule = Rule.robust(mcla.ensemble("regular-3-6"), RAYLEIGH, normalize=True)
    for gain in (1e-3, 50):
        assert gain * alphas_of(gain * signal(30_000, rule.sigma), rule)[-1] == approx(rule.alpha, rel=0.02)


def test_empirical_alpha_learns_from_pilots():
    pilots = np.resize([1, 0, -1, -1, -1, -1], 240_000)
    bits = np.where(pilots < 0, np.random.default_rng(5).integers(0, 2, len(pilots)), pilots)
    y = rayleigh_samples(bits, 0.5) * np.resize([0.1, -20], len(bits))
    alphas = alphas_of(y, Rule.empirical(2, 40_000, pilots[:6].tolist()))
    assert alphas[-2:] == approx([42.42, -0.2121], rel=0.05)


def test_empirical_alpha_learns_from_decoded_frames():
    y = 0.5 * rayleigh_samples(CODE.encode(random_bits(CODE, 50)), 0.3)
    llr, decoder = mcla.linear_llr_ff(Rule.empirical(window=50_000)), mcla.ldpc_decoder_fb(CODE)
    graph = gr.top_block()
    graph.connect(source_of(8 * y, repeat=True), llr, decoder, blocks.null_sink(1))
    graph.msg_connect(decoder, "codewords", llr, "known")
    graph.start()
    try:
        wait_until(lambda: 4 * llr.alpha() == approx(mcla.optimum_alpha(RAYLEIGH, 0.3), rel=0.05))
    finally:
        graph.stop()
        graph.wait()


def test_empirical_alpha_mends_gnu_radios_8psk_demapper():
    constellation = digital.constellation_8psk().base()
    bits = random_bits(CODE, 100)
    words = CODE.encode(bits)
    symbols = np.array(constellation.points())[words.reshape(-1, 3) @ [4, 2, 1]]
    soft = run(symbols, mcla.fading_channel_cc(RAYLEIGH, 0.25),
               digital.constellation_soft_decoder_cf(constellation)).data.reshape(words.shape)
    alphas = mcla.empirical_alpha(soft[:5], words[:5], 3)
    plain, mended = (frame_errors(mcla.ldpc_decoder(CODE).decode(llrs).bits, bits)
                     for llrs in (soft, soft * np.resize(alphas, CODE.n)))
    print("frame errors:", plain, mended, alphas)
    assert mended <= 5 and plain >= 50
