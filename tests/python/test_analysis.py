# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio import mcla
from pytest import approx
from scipy import special

from helpers import RAYLEIGH, command, command_json

REGULAR = mcla.ensemble("regular-3-6")


@pytest.mark.parametrize("name, llr, iterations, sigma", [  # from a separate 11-bit density evolution
    ("regular-3-6", "csi", 600, 0.7033), ("regular-3-6", "exact", 600, 0.6448),
    ("regular-3-6", "mcla", 600, 0.6446), ("regular-3-6", "mean", 600, 0.6274),
    ("regular-3-6", "alpha=2.0", 600, 0.5885), ("regular-3-6", "alpha=2.5", 600, 0.6370),
    ("regular-3-6", "alpha=3.5", 600, 0.6407), ("regular-3-6", "alpha=6.0", 600, 0.6125),
    ("regular-3-12", "csi", 600, 0.4118), ("regular-3-12", "mcla", 600, 0.3790),
    ("regular-3-12", "mean", 600, 0.3651), ("code1", "mcla", 300, 0.7434), ("code2", "mcla", 300, 0.7267)])
def test_reference_thresholds(name, llr, iterations, sigma):
    assert mcla.threshold(mcla.ensemble(name), RAYLEIGH, llr, iterations).sigma == approx(sigma, abs=5e-4)


def test_the_gaussian_threshold_of_richardson_and_urbanke():
    assert command_json("threshold", "regular-3-6", "--fading", "none")["sigma"] == approx(0.8809, abs=5e-4)


def test_the_llr_density_has_the_papers_closed_form():
    sigma, alpha = 0.7, 2.5
    density = mcla.llr_density(RAYLEIGH, sigma, f"alpha={alpha}")
    y, spread = density.llr / alpha, 1 + 2 * sigma**2
    z = y / np.sqrt(2 * sigma**2 * spread)
    shape = np.exp(-y**2 / (2 * sigma**2)) + np.sqrt(np.pi) * z * np.exp(-y**2 / spread) * special.erfc(-z)
    assert density.probability == approx(shape / shape.sum(), abs=2e-5)


def test_the_robust_alpha_converges_over_the_widest_range():
    rule = mcla.alpha_rule.robust(mcla.ldpc_code("regular-3-6-1200"), RAYLEIGH)
    assert rule.alpha == approx(2.963, abs=0.005)
    for sigma in (0.05, 0.3, 0.5, rule.sigma):
        assert mcla.evolve(REGULAR, RAYLEIGH, sigma, f"alpha={rule.alpha}").converged
    for alpha in (2, 2.5, 2.8, 2.9, 3.0, 3.1, 3.5, 6):
        assert not mcla.evolve(REGULAR, RAYLEIGH, rule.sigma + 2e-4, f"alpha={alpha}").converged


def test_robust_fits_a_punctured_code():
    # The protograph's threshold on the Gaussian channel is 0.63 dB.
    found = mcla.code_threshold(mcla.ldpc_code("ar4ja-4096-1/2"), mcla.fading("none"))
    assert 0.55 < found.ebn0_db < 0.95


def test_designs_match_or_beat_the_papers():
    first = mcla.design_for_sigma(RAYLEIGH, 0.7436)
    assert first.profile.rate >= mcla.ensemble("code1").rate
    assert mcla.evolve(first.profile, RAYLEIGH, 0.7436).converged
    second = command_json("design", "--rate", "1/2", "-o", "second.json")
    assert second["rate"] == approx(0.5, abs=1e-6) and second["sigma"] >= 0.7274
    profile = mcla.load_ensemble("second.json")
    assert max(profile.lambda_) <= 30 and mcla.evolve(profile, RAYLEIGH, second["sigma"]).converged


@pytest.mark.parametrize("request_, limit", [
    ("--rate 0.9", "check degree 9"), ("--rate 0.2 --max-degree 3", "maximum degree 3"),
    ("--sigma 2 --max-degree 4", "capacity"), ("--sigma 0.74 --max-iterations 1", "iterations")])
def test_an_impossible_design_names_its_limit(request_, limit):
    assert limit in command("design", *request_.split(), status=1).stderr
