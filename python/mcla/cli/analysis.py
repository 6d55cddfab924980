# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands alpha, threshold and design."""
import json
import os

from .. import _mcla
from ..ensemble_file import design_record, load_ensemble
from . import options as opt
from .display import live, print_record


def alpha(options: opt.Options) -> None:
    """Print the optimum alpha and the rates at one noise level."""
    law = _mcla.fading(options.fading)
    sigma = options.sigma
    if sigma is None:
        sigma = _mcla.sigma_from_ebn0(options.ebn0, options.rate)
    best, usual = _mcla.optimum_alpha(law, sigma), _mcla.mean_alpha(law, sigma)
    print_record({
        "fading": law.name, "sigma": sigma, "alpha": best, "r_hat": best * sigma**2 / 2,
        "linear_rate": _mcla.linear_rate(law, sigma, best), "mean_alpha": usual,
        "mean_rate": _mcla.linear_rate(law, sigma, usual), "capacity": _mcla.capacity(law, sigma),
        "capacity_csi": _mcla.capacity(law, sigma, csi=True)}, options.json)


def threshold(options: opt.Options) -> None:
    """Find an ensemble's decoding threshold by density evolution."""
    law = _mcla.fading(options.fading)
    profile = load_ensemble(options.ensemble)
    settings = (options.llr, options.max_iterations, options.target_error, options.bits)
    record = {"fading": law.name, "llr": options.llr, "rate": profile.rate}
    if options.sigma is None:
        found = _mcla.threshold(profile, law, *settings)
        record.update(sigma=found.sigma, ebn0_db=found.ebn0_db, alpha=found.alpha)
    else:
        course = _mcla.evolve(profile, law, options.sigma, *settings)
        record.update(sigma=options.sigma, alpha=course.alpha, converged=course.converged,
                      iterations=course.iterations, error_rate=course.error_rates[-1])
    print_record(record, options.json)


def design(options: opt.Options) -> None:
    """Design an ensemble: the highest rate at a sigma, or the best threshold at a rate."""
    law = _mcla.fading(options.fading)
    if options.out and not os.path.isdir(os.path.dirname(options.out) or "."):
        raise FileNotFoundError(f"{options.out}: its folder does not exist")
    search, goal = ((_mcla.design_for_rate, options.rate) if options.sigma is None
                    else (_mcla.design_for_sigma, options.sigma))
    with live() as show:
        result = search(
            law, goal, options.check_degree, options.max_degree, options.max_iterations,
            lambda rate, sigma: show(lambda: f"rate {rate:.5f} at sigma {sigma:.5f}", None))
    record = design_record(result, law.name, options.max_iterations)
    print_record(record, options.json)
    if options.out:
        _mcla._write_whole(options.out, json.dumps(record, indent=2) + "\n")


def register(commands: opt.Commands) -> None:
    parser = opt.add_command(commands, "alpha", alpha)
    opt.add_fading(parser)
    level = parser.add_mutually_exclusive_group(required=True)
    level.add_argument("--sigma", type=opt.number, help="the noise deviation")
    level.add_argument("--ebn0", type=opt.number, metavar="DB", help="Eb/N0, at --rate")
    parser.add_argument("--rate", type=opt.ratio, default=0.5, help="default 1/2")

    parser = opt.add_command(commands, "threshold", threshold)
    parser.add_argument("ensemble", help=opt.ENSEMBLE_HELP)
    opt.add_fading(parser)
    parser.add_argument("--llr", default="mcla", type=opt.text,
                        help="csi, exact, mcla (default), mean or alpha=X")
    opt.add_iterations(parser, 300)
    parser.add_argument("--target-error", type=opt.number, default=1e-6, help="default 1e-6")
    parser.add_argument("--bits", type=opt.integer, default=11, help="quantisation; default 11")
    parser.add_argument("--sigma", type=opt.number, help="print the iterations at this sigma instead")

    parser = opt.add_command(commands, "design", design)
    goal = parser.add_mutually_exclusive_group(required=True)
    goal.add_argument("--sigma", type=opt.number, help="maximise the rate at this sigma")
    goal.add_argument("--rate", type=opt.ratio, help="maximise the threshold at this rate")
    opt.add_fading(parser)
    parser.add_argument("--check-degree", type=opt.integer, default=9, help="default 9")
    parser.add_argument("--max-degree", type=opt.integer, default=30,
                        help="of the variable nodes; default 30")
    opt.add_iterations(parser, 300)
    parser.add_argument("-o", "--out", metavar="FILE", help="also save the ensemble as JSON")
