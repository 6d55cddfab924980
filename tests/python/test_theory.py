# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio import mcla
from pytest import approx
from scipy import integrate, special, stats

from helpers import RAYLEIGH, command_json

LAWS = ["rayleigh", "rician:3", "rician:1000", "nakagami:0.5", "nakagami:0.7", "nakagami:50", "none"]


@pytest.mark.parametrize("law, sigma, alpha, rate, capacity", [  # from plain quadrature
    ("rayleigh", 0.2, 12.6594, 0.93170, 0.93177), ("rayleigh", 1.2, 1.0768, 0.27918, 0.27921),
    ("rayleigh", 0.7436, 2.3849, 0.49995, 0.50004), ("rician:3", 0.5, 5.2884, 0.79011, 0.79012),
    ("rician:10", 0.2, 23.5939, 0.99850, 0.99850), ("nakagami:0.5", 0.5, 3.1556, 0.53755, 0.53850),
    ("nakagami:2", 0.2, 17.7435, 0.98535, 0.98535), ("none", 0.7436, 3.6170, 0.68750, 0.68750)])
def test_reference_rates(law, sigma, alpha, rate, capacity):
    f = mcla.fading(law)
    assert mcla.optimum_alpha(f, sigma) == approx(alpha, rel=1e-3)
    assert mcla.linear_rate(f, sigma, alpha) == approx(rate, abs=1e-4)
    assert mcla.capacity(f, sigma) == approx(capacity, abs=1e-4)


def test_the_papers_values():
    assert command_json("alpha", "--sigma", 0.7436)["r_hat"] == approx(0.6594, abs=1e-4)
    assert mcla.optimum_alpha(RAYLEIGH, 0.6442) == approx(2.9634, abs=1e-3)


@pytest.mark.parametrize("sigma", [0.001, 0.1, 0.7, 100])
def test_exact_llr_has_hagenauers_closed_form(sigma):
    z = np.linspace(-20, 20, 41)
    phi = 1 + np.sqrt(np.pi) * z * special.erfcx(-z)
    y = z * np.sqrt(2 * sigma**2 * (1 + 2 * sigma**2))
    assert mcla.exact_llr(RAYLEIGH, sigma, y) == approx(np.log(phi / phi[::-1]), rel=1e-6, abs=1e-9)


def test_capacity_with_side_information_matches_scipy():
    def loss(z, r):
        return stats.rice.pdf(r, np.sqrt(6), scale=8**-0.5) * np.exp(-z * z / 2) * np.logaddexp(
            0, -2 * r * (r + 0.6 * z) / 0.36) / np.log(2) / np.sqrt(2 * np.pi)

    z = np.linspace(-9, 9, 401)
    expected = 1 - integrate.quad(lambda r: np.trapz(loss(z, r), z), 0, 4)[0]
    assert mcla.capacity(mcla.fading("rician:3"), 0.6, csi=True) == approx(expected, abs=1e-7)


@pytest.mark.parametrize("f", [*map(mcla.fading, LAWS), mcla.fading.from_gains([0, 0.2, 1, 3])], ids=repr)
def test_rates_keep_their_order_at_any_sigma(f):
    alphas = []
    for sigma in np.geomspace(0.001, 100, 16):
        alphas.append(alpha := mcla.optimum_alpha(f, sigma))
        others = [mcla.linear_rate(f, sigma, alpha * factor) for factor in (0.9, 1.1)]
        rates = [max(others), mcla.linear_rate(f, sigma, alpha), mcla.capacity(f, sigma),
                 mcla.capacity(f, sigma, csi=True), 1]
        assert min(others) > 0 and np.all(np.diff(rates) > -1e-6 * rates[1])
        assert np.all(np.diff(mcla.exact_llr(f, sigma, [-np.inf, -1e9, -1, 0, 1, 1e9, np.inf])) > 0)
    assert np.all(np.diff(alphas) < 0)
    assert alphas[-1] == approx(mcla.mean_alpha(f, 100), rel=1e-3)


def test_without_fading_alpha_is_exact():
    for sigma in (0.001, 1, 100):
        assert mcla.optimum_alpha(mcla.fading("none"), sigma) == approx(2 / sigma**2)


def test_measured_gains_of_any_scale_give_their_law(tmp_path):
    gains = 37 * stats.rayleigh.ppf((np.arange(20000) + 0.5) / 20000)
    np.savetxt("gains.csv", gains, header="gain", comments="")
    for f in (mcla.fading.from_gains(gains), mcla.fading("gains:gains.csv")):
        assert mcla.optimum_alpha(f, 0.5) == approx(4.2420, rel=1e-3)
        assert mcla.capacity(f, 0.5) == approx(0.68741, abs=1e-4)


@pytest.mark.parametrize("call, cause", [
    (lambda: mcla.fading("raleigh"), "unknown fading law 'raleigh'"),
    (lambda: mcla.fading("rician"), "needs a number"),
    (lambda: mcla.fading("rician:-1"), "K factor"), (lambda: mcla.fading("nakagami:nan"), "shape"),
    (lambda: mcla.fading.from_gains([]), "number of gains"),
    (lambda: mcla.fading.from_gains([1, -1]), "gain 1"),
    (lambda: mcla.fading.from_gains([1j]), "real numbers"),
    (lambda: mcla.optimum_alpha(RAYLEIGH, -1), "sigma"),
    (lambda: mcla.linear_rate(RAYLEIGH, 1, np.nan), "alpha")])
def test_bad_arguments_name_their_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
