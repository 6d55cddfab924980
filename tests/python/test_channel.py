# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio import blocks, gr, mcla
from pytest import approx
from scipy import stats

from helpers import RAYLEIGH, run, source_of


def gains(f, count, most=10**7, **options):
    return run(mcla.fading_source_f(f, **options), blocks.head(4, count), most=most).data


@pytest.mark.parametrize("law, reference", [
    ("rayleigh", stats.rayleigh(scale=0.5**0.5)), ("rician:3", stats.rice(6**0.5, scale=8**-0.5)),
    ("nakagami:0.6", stats.nakagami(0.6)), ("nakagami:3", stats.nakagami(3))])
def test_gains_follow_their_law(law, reference):
    r = gains(mcla.fading(law), 200_000)
    assert stats.kstest(r, reference.cdf).pvalue > 1e-3
    assert np.mean(r**2) == approx(1, abs=0.01)
    assert mcla.fading(law).mean == approx(reference.mean())


def test_seeds_cuts_and_hold():
    r = gains(RAYLEIGH, 5000, seed=1)
    assert np.array_equal(r, gains(RAYLEIGH, 5000, most=7, seed=1))
    assert abs(np.corrcoef(r, gains(RAYLEIGH, 5000, seed=2))[0, 1]) < 0.05
    assert np.array_equal(gains(RAYLEIGH, 5000, most=11, seed=1, hold=4), np.repeat(r[:1250], 4))


@pytest.mark.parametrize("block, symbol", [(mcla.fading_channel_ff, -1.0), (mcla.fading_channel_cc, 1 - 1j)])
def test_the_noise_is_white_gaussian_and_apart_from_the_gains(block, symbol):
    x = np.full(200_000, symbol)
    y, r = (port.data for port in run(x, block(RAYLEIGH, 0.5, 3), ports=2))
    assert np.array_equal(r, gains(RAYLEIGH, len(x), seed=3))
    assert np.array_equal(y[:3000], run(x[:3000], block(RAYLEIGH, 0.5, 3), most=13).data)
    noise = (y - r * x).view(float) / 0.5
    assert stats.kstest(noise, "norm").pvalue > 1e-3
    for series in (noise, noise**2 - 1):
        correlation = np.fft.irfft(abs(np.fft.rfft(series))**2)
        assert abs(correlation[1:] / correlation[0]).max() < 0.015
    assert abs(np.corrcoef(abs(y - r * x), r)[0, 1]) < 0.01


def test_setters_take_effect_and_refuse_bad_values():
    channel = mcla.fading_channel_ff(RAYLEIGH, 1)
    channel.set_sigma(0)
    channel.set_fading(mcla.fading("none"))
    with pytest.raises(ValueError, match="sigma"):
        channel.set_sigma(-1)
    assert np.all(run(np.ones(100), channel).data == 1)
    with pytest.raises(ValueError, match="hold"):
        mcla.fading_source_f(RAYLEIGH, hold=0)


def test_reference_llr_blocks():
    y = np.append(np.linspace(-9, 9, 2001), 1e-5).astype(np.float32)
    for sigma in (0.01, 0.7):
        assert run(y, mcla.exact_llr_ff(RAYLEIGH, sigma)).data == approx(
            mcla.exact_llr(RAYLEIGH, sigma, y), rel=1e-3)
    graph, known, sink = gr.top_block(), mcla.csi_llr_ff(0.5), blocks.vector_sink_f()
    graph.connect(source_of(y), known, sink)
    graph.connect(source_of(abs(y)), (known, 1))
    graph.run()
    assert sink.data() == approx(8 * y * abs(y), rel=1e-6)
