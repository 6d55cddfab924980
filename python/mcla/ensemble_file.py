# SPDX-License-Identifier: GPL-3.0-or-later
"""Ensembles by name or from a file."""
import os
import re
from typing import Any

from ._mcla import _read_text, design_result, ebn0_from_sigma, ensemble
from .text_files import FilePath, parse_json, parse_table

FORMAT_VERSION = 1


def load_ensemble(source: FilePath) -> ensemble:
    """Opens 'regular-DV-DC', 'code1', 'code2', or a file.

    The file is the JSON that `mcla design` writes, or a table with the columns degree, lambda
    and rho.
    """
    if isinstance(source, str) and re.fullmatch(r"regular-\d+-\d+|code[12]", source):
        return ensemble(source)
    if not os.path.exists(source):
        raise FileNotFoundError(
            f"{os.fspath(source)!r} is neither a file nor an ensemble (regular-DV-DC, code1 or "
            "code2, without a length)")
    text = _read_text(source)
    profiles = (_from_json if text.lstrip()[:1] in ("{", "[") else _from_table)(text, source)
    try:
        return ensemble(*profiles)
    except ValueError as error:
        raise ValueError(f"{source}: {error}") from None


def design_record(design: design_result, fading_name: str, max_iterations: int) -> dict[str, Any]:
    profile = design.profile
    return {"format_version": FORMAT_VERSION, "lambda": profile.lambda_, "rho": profile.rho,
            "rate": profile.rate, "sigma": design.sigma, "alpha": design.alpha,
            "ebn0_db": ebn0_from_sigma(design.sigma, profile.rate), "fading": fading_name,
            "max_iterations": max_iterations}


def _add(profile: dict[int, float], degree: Any, fraction: Any, where: str) -> None:
    if not re.fullmatch(r"\s*[0-9]{1,6}\s*", str(degree)):
        raise ValueError(f"{where}: {degree!r} is not a node degree")
    if int(degree) in profile:
        raise ValueError(f"{where}: degree {degree} is given twice")
    try:
        profile[int(degree)] = float(str(fraction))
    except ValueError:
        raise ValueError(f"{where}: the fraction {fraction!r} is not a number") from None


def _from_json(text: str, path: FilePath) -> tuple[dict[int, float], dict[int, float]]:
    content = {key.strip().lower(): value for key, value in parse_json(text, path).items()}
    if str(content.get("format_version", 1)) not in ("1", "1.0"):
        raise ValueError(f"{path}: format version {content['format_version']!r} is unknown to this "
                         f"release, which reads version {FORMAT_VERSION}")
    profiles: tuple[dict[int, float], dict[int, float]] = ({}, {})
    for name, profile in zip(("lambda", "rho"), profiles):
        if not isinstance(content.get(name), dict):
            raise ValueError(f'{path}: "{name}" must map degrees to edge fractions')
        for degree, fraction in content[name].items():
            _add(profile, degree, fraction, f'{path}, in "{name}"')
    return profiles


def _from_table(text: str, path: FilePath) -> tuple[dict[int, float], dict[int, float]]:
    profiles: tuple[dict[int, float], dict[int, float]] = ({}, {})
    for row in parse_table(text, path, ("degree", "lambda", "rho")):
        for name, profile in zip(("lambda", "rho"), profiles):
            if row.cells.get(name):
                _add(profile, row.count("degree"), row.number(name), row.where)
    return profiles
