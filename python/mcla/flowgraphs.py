# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a flowgraph while the caller looks on."""
import threading
from typing import Callable

from gnuradio import gr


def run_while(graph: gr.top_block, keep_going: Callable[[], bool | None]) -> None:
    """Runs until the flowgraph ends, keep_going() returns False, or an exception is raised."""
    graph.start()
    ended = threading.Event()

    def wait() -> None:
        graph.wait()
        ended.set()

    threading.Thread(target=wait, daemon=True).start()
    try:
        while not ended.wait(0.05) and keep_going() is not False:
            pass
    finally:
        graph.stop()
        ended.wait()
