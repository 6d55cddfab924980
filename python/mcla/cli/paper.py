# SPDX-License-Identifier: GPL-3.0-or-later
"""Recomputes Yazdani and Ardakani, "Optimum Linear LLR Calculation for Iterative Decoding on
Fading Channels": each figure with its data, and one table of their numbers beside ours."""
import functools
import json
import os
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Callable

import numpy as np
from scipy.optimize import brentq

from .. import _mcla
from ..ensemble_file import design_record
from ..simulator.plots import new_figure, plot_error_rates
from ..simulator.results import save_results
from ..simulator.sweep import simulate
from ..text_files import format_csv

HEADINGS = ("quantity", "paper", "ours")
Comparison = tuple[str, str, str]
Curves = dict[str, list[tuple[float, float]]]
RATE_LABEL = r"$\hat{C}$ (bits)"


class Paper:
    def __init__(self, folder: str, quick: bool, pool: ThreadPoolExecutor) -> None:
        self.path = functools.partial(os.path.join, folder)
        self.quick = quick
        self.pool = pool
        self.law = _mcla.fading("rayleigh")
        self.regular = _mcla.ensemble("regular-3-6")

    def draw(self, name: str, curves: Curves, columns: tuple[str, str],
             marks: list[tuple[float, float]] | None = None, **settings: Any) -> None:
        _mcla._write_whole(self.path(f"{name}.csv"), format_csv(
            {"curve": label, columns[0]: x, columns[1]: y}
            for label, points in curves.items() for x, y in points))
        figure = new_figure()
        axes = figure.subplots()
        for index, (label, points) in enumerate(curves.items()):
            axes.plot(*zip(*points), ("-", "--", "-.")[index % 3], label=label)
        if marks:
            axes.plot(*zip(*marks), "ko", markersize=4, label="optimum")
        axes.set(**settings)
        axes.grid(alpha=0.3)
        axes.legend()
        figure.savefig(self.path(f"{name}.png"))

    def rate(self, method: str, sigma: float) -> float:
        if method in ("csi", "exact"):
            return _mcla.capacity(self.law, sigma, csi=method == "csi")
        choose = _mcla.optimum_alpha if method == "mcla" else _mcla.mean_alpha
        return _mcla.linear_rate(self.law, sigma, choose(self.law, sigma))

    def best_estimate(self, sigma: float) -> float:
        return _mcla.optimum_alpha(self.law, sigma) * sigma**2 / 2

    def rate_against_estimate(self) -> list[Comparison]:
        sigmas = (0.4, 0.6, 0.7436, 0.9, 1.2)
        curves = {f"sigma = {sigma}": [(r, _mcla.linear_rate(self.law, sigma, 2 * r / sigma**2))
                                       for r in np.linspace(0.05, 1.6, 63)] for sigma in sigmas}
        self.draw("1-rate-against-r", curves, ("r_hat", "rate"),
                  [(self.best_estimate(sigma), self.rate("mcla", sigma)) for sigma in sigmas],
                  xlim=(0, 2.2), xlabel=r"$\hat{r}$", ylabel=RATE_LABEL,
                  title="Rate of a linear LLR on Rayleigh fading")
        return [("E[r]", "0.8862", f"{self.law.mean:.4f}"),
                ("optimum r at sigma 0.7436", "0.6594", f"{self.best_estimate(0.7436):.4f}"),
                ("optimum r at sigma 0.1", "much the same", f"{self.best_estimate(0.1):.4f}"),
                ("linear rate at sigma 0.7436", "0.4999", f"{self.rate('mcla', 0.7436):.5f}"),
                ("capacity at sigma 0.7436", "0.5", f"{self.rate('exact', 0.7436):.5f}"),
                ("optimum alpha at sigma 0.6442", "2.9634",
                 f"{_mcla.optimum_alpha(self.law, 0.6442):.4f}")]

    def capacities(self) -> list[Comparison]:
        labels = {"csi": "capacity with side information", "exact": "capacity without",
                  "mcla": "linear LLR, optimum alpha", "mean": "linear LLR, alpha from E[r]"}
        curves = {label: [(snr, self.rate(method, _mcla.sigma_from_ebn0(snr, 1)))
                          for snr in np.linspace(-8, 14, 45)] for method, label in labels.items()}
        self.draw("2-capacity", curves, ("esn0_db", "rate"), xlabel="$E_s/N_0$ (dB)",
                  ylabel="Bits for each symbol", title="Achievable rates on Rayleigh fading")

        def gap(rate: float, better: str, worse: str) -> str:
            first, second = (brentq(lambda sigma: self.rate(method, sigma) - rate, 0.05, 2)
                             for method in (better, worse))
            return f"{20 * np.log10(first / second):.2f} dB"

        return [("gain of side information at rate 1/2", "0.74 dB", gap(0.5, "csi", "exact")),
                ("gain of the optimum alpha at rate 1/2, in linear rate", "0.24 dB",
                 gap(0.5, "mcla", "mean")),
                ("gain of the optimum alpha at rate 3/4, in linear rate", "0.92 dB",
                 gap(0.75, "mcla", "mean"))]

    def error_rates(self) -> list[Comparison]:
        code = _mcla.ldpc_code("regular-3-6-10000")
        step, frames = (0.4, 64) if self.quick else (0.1, 50_000)
        points = []
        # Each curve stops where errors become too rare to count in a few seconds.
        for methods, first, last in ((["csi"], 3.0, 3.8), (["mean"], 3.6, 4.8),
                                     (["exact", "mcla", "robust", "blind"], 3.6, 4.5)):
            points += simulate(code, np.arange(first, last + 0.01, step), methods, self.law,
                               frames, 200)
        save_results(self.path("3-error-rates.csv"), points)
        plot_error_rates(points, self.path("3-error-rates.png"))
        return []

    def iterations(self) -> list[Comparison]:
        robust = _mcla.threshold(self.regular, self.law, max_iterations=600).alpha

        def curve(method: str) -> tuple[float, list[tuple[float, float]]]:
            edge = _mcla.threshold(self.regular, self.law, method, 600).sigma
            sigmas = edge - (edge - 0.4) * np.linspace(1, 0, 4 if self.quick else 40)**3
            return edge, [(s, _mcla.evolve(self.regular, self.law, s, method, 600).iterations)
                          for s in sigmas]

        fixed = f"alpha={robust:.4f}"
        methods = ["csi", "mcla", fixed, "alpha=2", "alpha=2.5", "alpha=3.5", "alpha=6", "mean"]
        found = dict(zip(methods, self.pool.map(curve, methods)))
        self.draw("4-iterations", {method: points for method, (_, points) in found.items()},
                  ("sigma", "iterations"), xlabel=r"$\sigma$", yscale="log",
                  ylabel="Iterations to a message error rate of $10^{-6}$",
                  title="Density evolution of the (3,6) ensemble")
        decibels = {method: _mcla.ebn0_from_sigma(edge, 0.5) for method, (edge, _) in found.items()}
        high_rate = [_mcla.threshold(_mcla.ensemble("regular-3-12"), self.law, method, 600).ebn0_db
                     for method in ("mean", "mcla")]
        return [*((f"(3,6) threshold, {method}", paper, f"{decibels[method]:.3f} dB") for method, paper
                  in (("csi", "3.06 dB"), ("mcla", "3.82 dB"), ("mean", "4.06 dB"))),
                ("(3,6) threshold sigma, mcla", "0.6442", f"{found['mcla'][0]:.4f}"),
                ("(3,6) robust alpha", "2.9634", f"{robust:.4f}"),
                ("(3,6) threshold sigma, robust alpha", "0.6442", f"{found[fixed][0]:.4f}"),
                ("gain of the optimum alpha for (3,6)", "0.24 dB",
                 f"{decibels['mean'] - decibels['mcla']:.2f} dB"),
                ("gain of the optimum alpha for (3,12)", "0.92 dB",
                 f"{high_rate[0] - high_rate[1]:.2f} dB")]

    def codes(self) -> list[Comparison]:
        published = {"code1": ("0.4889", "0.7436", "2.57 dB"), "code2": ("0.5000", "0.7274", "2.76 dB")}
        profiles = {name: _mcla.ensemble(name) for name in published}
        if not self.quick:
            designs = {"code1": self.pool.submit(_mcla.design_for_sigma, self.law, 0.7436),
                       "code2": self.pool.submit(_mcla.design_for_rate, self.law, 0.5)}
            for name, design in designs.items():
                profiles[f"{name} designed anew"] = design.result().profile
                record = design_record(design.result(), self.law.name, 300)
                _mcla._write_whole(self.path(f"5-{name}-anew.json"), json.dumps(record, indent=2) + "\n")
        degrees = sorted({degree for profile in profiles.values() for degree in profile.lambda_})
        _mcla._write_whole(self.path("5-codes.csv"), format_csv(
            {"degree": degree, **{name: p.lambda_.get(degree, 0) for name, p in profiles.items()}}
            for degree in degrees))
        rows = []
        limits = self.pool.map(lambda profile: _mcla.threshold(profile, self.law), profiles.values())
        for (name, profile), limit in zip(profiles.items(), limits):
            rate, sigma, ebn0 = published[name.split()[0]]
            rows += [(f"{name}: rate", rate, f"{profile.rate:.4f}"),
                     (f"{name}: threshold sigma", sigma, f"{limit.sigma:.4f}"),
                     (f"{name}: threshold", ebn0, f"{limit.ebn0_db:.3f} dB")]
        return rows


def redraw(folder: str, quick: bool, progress: Callable[[str, float], None]) -> list[Comparison]:
    os.makedirs(folder, exist_ok=True)
    rows: list[Comparison] = []
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        paper = Paper(folder, quick, pool)
        steps = (paper.rate_against_estimate, paper.capacities, paper.error_rates,
                 paper.iterations, paper.codes)
        for index, step in enumerate(steps):
            progress(f"{index + 1} of {len(steps)}: {step.__name__.replace('_', ' ')}",
                     index / len(steps))
            rows += step()
    _mcla._write_whole(paper.path("comparison.csv"),
                       format_csv(dict(zip(HEADINGS, row)) for row in rows))
    _mcla._write_whole(paper.path("comparison.md"), "".join(
        f"| {' | '.join(row)} |\n" for row in (HEADINGS, ("---",) * 3, *rows)))
    return rows
