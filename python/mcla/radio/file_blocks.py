# SPDX-License-Identifier: GPL-3.0-or-later
"""File sources and sinks that keep their errors.

GNU Radio's own refuse an empty file, and after a failed write they only end their thread.
"""
from typing import Any, BinaryIO, Callable

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

DONE = -1


class FileSource(gr.sync_block):
    def __init__(self, file: BinaryIO, kind: type, item_bytes: int,
                 convert: Callable[[bytes], NDArray[Any]]) -> None:
        super().__init__("file_source", None, [kind])
        self._file, self._item_bytes, self._convert = file, item_bytes, convert
        self.error: OSError | None = None

    def work(self, _: list[NDArray[Any]], outputs: list[NDArray[Any]]) -> int:
        try:
            items = self._convert(self._file.read(len(outputs[0]) * self._item_bytes))
        except OSError as error:
            self.error = OSError(error.errno, error.strerror, self._file.name)
            return DONE
        outputs[0][:len(items)] = items
        return len(items) or DONE


class SampleSink(gr.sync_block):
    def __init__(self, file: BinaryIO) -> None:
        super().__init__("sample_sink", [np.complex64], None)
        self._file = file
        self.error: OSError | None = None

    def work(self, inputs: list[NDArray[Any]], _: list[NDArray[Any]]) -> int:
        try:
            self._file.write(inputs[0].astype("<c8").tobytes())
        except OSError as error:
            self.error = OSError(error.errno, error.strerror, self._file.name)
            return DONE
        return len(inputs[0])
