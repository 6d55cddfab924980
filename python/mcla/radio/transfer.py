# SPDX-License-Identifier: GPL-3.0-or-later
"""Sends and receives one file over the link."""
import contextlib
import os
import time
import zlib
from dataclasses import dataclass
from typing import Any, BinaryIO, Callable

import numpy as np
from gnuradio import gr

from .._mcla import ldpc_code
from ..flowgraphs import run_while
from .devices import Tuning, is_device, open_device
from .file_blocks import FileSource, SampleSink
from .link import LinkStatus, link_receiver, link_transmitter
from .recordings import Recording, open_recording, raw_datatype, sigmf_paths, write_metadata

DEFAULT_LINK: dict[str, Any] = {"code": "regular-3-6-10000", "modulation": "qpsk", "sps": 4, "interleave": 1}
RADIO_SILENCE = 0.1  # seconds, to let a radio settle and to empty its buffers


def _refuse_overwriting(target: str, *inputs: str) -> None:
    if os.path.exists(target) and any(os.path.exists(used) and os.path.samefile(used, target)
                                      for used in inputs):
        raise ValueError(f"{target} is an input too, and would be overwritten")


def _stream_number(path: str) -> int:
    """The CRC-32 of a file, so that it always gives the same signal. A pipe cannot be read twice."""
    if not os.path.isfile(path):
        return int.from_bytes(os.urandom(4), "big")
    number = 0
    with open(path, "rb") as file:
        while part := file.read(1 << 20):
            number = zlib.crc32(part, number)
    return number


def _recorded_code(recording: Recording, path: str) -> ldpc_code:
    name = recording.link["code"]
    try:
        code = ldpc_code(name)
    except (ValueError, OSError) as error:
        raise ValueError(f"{path} names a code that cannot be opened ({error}); give --code") from None
    if recording.code_fingerprint not in ("", code.fingerprint):
        raise ValueError(f"{name} is not the code that {path} was sent with; give --code")
    return code


def transmit(path: str, target: str, given: dict[str, Any], tuning: Tuning) -> None:
    link = {**DEFAULT_LINK, **given}
    radio = is_device(target)
    silence = max(int(RADIO_SILENCE * tuning.rate / max(link["sps"], 1)), 64) if radio else 64
    with contextlib.ExitStack() as files:
        source = FileSource(files.enter_context(open(path, "rb")), np.uint8, 1,
                            lambda raw: np.frombuffer(raw, np.uint8))
        code = ldpc_code(link["code"])
        sender = link_transmitter(code, link["modulation"], link["sps"], link["interleave"],
                                  silence=silence, stream=_stream_number(path))
        sigmf = None if radio else sigmf_paths(target)
        if radio:
            sink = open_device(target, tuning, transmit=True)
        elif raw_datatype(target) != "cf32_le":
            raise ValueError(f"{target}: only cf32_le can be written; use the suffix .cf32")
        else:
            for output in sigmf or [target]:
                _refuse_overwriting(output, path, link["code"])
            sink = SampleSink(files.enter_context(open(sigmf[1] if sigmf else target, "wb")))
        graph = gr.top_block()
        graph.connect(source, sender, sink)
        run_while(graph, lambda: True)
        if error := source.error or (None if radio else sink.error):
            raise error
    if sigmf:
        write_metadata(sigmf[0], link, code.fingerprint, tuning.rate, tuning.frequency)


class Assembler:
    """Writes packets in order. The place of a missing one is filled with zeros.

    The file is not touched before the first packet. The stream is over at its last packet, when
    the numbers start again, or at a packet of another stream, so two files are never mixed.
    """

    def __init__(self, path: str, payload_size: int) -> None:
        folder = os.path.dirname(path) or "."
        if os.path.isdir(path):
            raise IsADirectoryError(f"cannot write {path}: it is a folder")
        if not os.path.isdir(folder):
            raise FileNotFoundError(f"cannot write {path}: its folder does not exist")
        if not os.access(path if os.path.exists(path) else folder, os.W_OK):
            raise PermissionError(f"cannot write {path}: permission denied")
        self.payload_size = payload_size
        self.gaps: list[tuple[int, int]] = []  # the first and last of each run of missing packets
        self.expected = 0
        self.saw_last = False
        self.over = False
        self._path = path
        self._stream: int | None = None
        self._file: BinaryIO | None = None

    def add(self, stream: int, sequence: int, last: bool, payload: bytes) -> None:
        self.over = self.over or sequence < self.expected or self._stream not in (None, stream)
        if self.over:
            return
        self._stream = stream
        self._file = self._file or open(self._path, "wb")
        if sequence > self.expected:
            self.gaps.append((self.expected, sequence - 1))
            if self._file.seekable():
                self._file.seek((sequence - self.expected) * self.payload_size, os.SEEK_CUR)
            else:
                self._file.writelines(bytes(self.payload_size) for _ in range(self.expected, sequence))
        self._file.write(payload)
        self.expected = sequence + 1
        self.saw_last = self.over = last

    def close(self) -> None:
        if self._file:
            self._file.close()


@dataclass
class Reception:
    status: LinkStatus
    file: Assembler

    @property
    def complete(self) -> bool:
        return self.file.saw_last and not self.file.gaps


def receive(source: str, path: str, given: dict[str, Any], tuning: Tuning, datatype: str | None,
            duration: float | None, show: Callable[[LinkStatus], None]) -> Reception:
    """`given` holds settings of link_receiver. Ctrl-C ends the reception, and keeps what came."""
    with contextlib.ExitStack() as files:
        recording = None if is_device(source) else open_recording(source, datatype)
        if recording:
            data = files.enter_context(open(recording.data_path, "rb"))
            _refuse_overwriting(path, source, recording.data_path)
            data.read(recording.header_bytes)
            samples = FileSource(data, np.complex64, recording.sample_bytes, recording.to_samples)
        else:
            samples = open_device(source, tuning, transmit=False)
        link = {**DEFAULT_LINK, **(recording.link if recording else {}), **given}
        name = link.pop("code")
        _refuse_overwriting(path, name)
        if recording and "code" in recording.link and "code" not in given:
            code = _recorded_code(recording, source)
        else:
            code = ldpc_code(name)
        receiver = link_receiver(code, **link, keep=True)
        assembler = Assembler(path, receiver.payload_size)
        files.callback(assembler.close)
        deadline = time.monotonic() + (float("inf") if duration is None else duration)

        def collect() -> bool:
            for packet in receiver.take():
                assembler.add(*packet)
            show(receiver.status())
            return not assembler.over and time.monotonic() < deadline

        graph = gr.top_block()
        graph.connect(samples, receiver)
        with contextlib.suppress(KeyboardInterrupt):
            run_while(graph, collect)
        collect()
        if recording and samples.error:
            raise samples.error
    return Reception(receiver.status(), assembler)
