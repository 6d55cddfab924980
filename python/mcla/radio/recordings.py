# SPDX-License-Identifier: GPL-3.0-or-later
"""IQ recordings: SigMF, and raw files."""
import json
import os
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._mcla import __version__, _link_format, _write_whole
from ..text_files import read_json

# The type of one component, its zero, and its full scale.
DATATYPES = {"cf32_le": ("<f4", 0.0, 1.0), "ci16_le": ("<i2", 0.0, 32768.0),
             "ci8": ("i1", 0.0, 128.0), "cu8": ("u1", 127.5, 128.0)}
RAW_SUFFIXES = {".cs16": "ci16_le", ".ci16": "ci16_le", ".sc16": "ci16_le", ".cs8": "ci8",
                ".ci8": "ci8", ".cu8": "cu8"}
LINK_FIELDS = {"code": str, "modulation": str, "sps": int, "interleave": int}


@dataclass
class Recording:
    data_path: str
    datatype: str
    header_bytes: int = 0
    link: dict[str, Any] = field(default_factory=dict)  # the settings that it was sent with
    code_fingerprint: str = ""

    @property
    def sample_bytes(self) -> int:
        return 2 * np.dtype(DATATYPES[self.datatype][0]).itemsize

    def to_samples(self, raw: bytes) -> NDArray[np.complex64]:
        kind, zero, scale = DATATYPES[self.datatype]
        parts = np.frombuffer(raw, kind, len(raw) // self.sample_bytes * 2)
        with np.errstate(invalid="ignore"):
            return ((parts.astype(np.float32) - zero) / scale).view(np.complex64)


def sigmf_paths(path: str) -> tuple[str, str] | None:
    """The metadata and data files, if the path names either."""
    base, suffix = os.path.splitext(path)
    if suffix == ".sigmf":
        raise ValueError(f"{path}: SigMF archives are not supported; name a .sigmf-meta file")
    if suffix in (".sigmf-meta", ".sigmf-data"):
        return base + ".sigmf-meta", base + ".sigmf-data"
    return None


def raw_datatype(path: str) -> str:
    return RAW_SUFFIXES.get(os.path.splitext(path)[1].lower(), "cf32_le")


def _field(section: Any, key: str, kind: type, default: Any, path: str) -> Any:
    value = section.get(key) if isinstance(section, dict) else None
    if value is None:
        return default
    if kind is int and str(value).strip().removesuffix(".0").isdecimal() and len(str(value)) < 10:
        return int(float(value))
    if kind is int or not isinstance(value, kind):
        raise ValueError(f"{path}: {key} must be {'a whole number' if kind is int else 'text'}, "
                         f"not {value!r}")
    return value


def open_recording(path: str, datatype: str | None = None) -> Recording:
    """`datatype` is for raw files, and by default follows the suffix."""
    paths = sigmf_paths(path)
    if not paths:
        return Recording(path, datatype or raw_datatype(path))
    meta, data = paths
    content = read_json(meta)
    top = content.get("global")
    stated = _field(top, "core:datatype", str, "", meta).strip().lower()
    stated = {"ci8_le": "ci8", "cu8_le": "cu8"}.get(stated, stated)
    if stated not in DATATYPES:
        raise ValueError(f"{meta}: core:datatype in \"global\" is {stated or 'missing'}; it must "
                         f"be one of {', '.join(DATATYPES)}")
    if datatype not in (None, stated):
        raise ValueError(f"{meta}: the recording says that it is {stated}, not {datatype}")
    if (channels := _field(top, "core:num_channels", int, 1, meta)) != 1:
        raise ValueError(f"{meta}: the recording has {channels} channels, and only 1 is supported")
    if (version := _field(top, "mcla:format_version", int, 1, meta)) != _link_format.version:
        raise ValueError(f"{meta}: link format version {version} is unknown to this release")
    if dataset := _field(top, "core:dataset", str, "", meta):
        data = os.path.join(os.path.dirname(meta), os.path.basename(dataset))
    captures = content.get("captures")
    headers = [_field(capture, "core:header_bytes", int, 0, meta)
               for capture in (captures if isinstance(captures, list) else [])]
    if any(headers[1:]):
        raise ValueError(f"{meta}: headers between captures are not supported")
    link = {name: _field(top, f"mcla:{name}", kind, None, meta) for name, kind in LINK_FIELDS.items()}
    if link["code"] and os.path.isfile(beside := os.path.join(os.path.dirname(meta), link["code"])):
        link["code"] = beside
    return Recording(data, stated, sum(headers),
                     {name: value for name, value in link.items() if value is not None},
                     _field(top, "mcla:code_fingerprint", str, "", meta))


def write_metadata(path: str, link: dict[str, Any], code_fingerprint: str, rate: float,
                   frequency: float | None) -> None:
    if os.path.isfile(link["code"]):
        link = {**link, "code": os.path.relpath(link["code"], os.path.realpath(os.path.dirname(path)))}
    capture: dict[str, float] = {"core:sample_start": 0}
    if frequency is not None:
        capture["core:frequency"] = frequency
    top = {"core:datatype": "cf32_le", "core:version": "1.0.0", "core:sample_rate": rate,
           "core:recorder": f"gr-mcla {__version__}",
           "core:extensions": [{"name": "mcla", "version": "1.0.0", "optional": True}],
           "mcla:format_version": _link_format.version, "mcla:code_fingerprint": code_fingerprint,
           **{f"mcla:{name}": link[name] for name in LINK_FIELDS}}
    content = {"global": top, "captures": [capture], "annotations": []}
    _write_whole(path, json.dumps(content, indent=2) + "\n")
