# SPDX-License-Identifier: GPL-3.0-or-later
"""Output: results on standard output, and progress on standard error if that is a terminal."""
import contextlib
import json
import sys
import time
from datetime import timedelta
from typing import Any, Callable, Iterator, Sequence

from ..simulator.results import error_rate
from ..simulator.sweep import Goal


def print_json(content: Any) -> None:
    print(json.dumps(content, indent=2))


def cell(value: Any) -> str:
    return "-" if value is None else f"{value:.5g}" if isinstance(value, float) else str(value)


def format_table(rows: Sequence[Sequence[Any]]) -> str:
    cells = [[cell(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def print_record(record: dict[str, Any], as_json: bool) -> None:
    def shown(value: Any) -> Any:
        if isinstance(value, dict):
            return "  ".join(f"{degree}: {share:.4f}" for degree, share in value.items())
        return value

    if as_json:
        print_json(record)
    else:
        print(format_table([(name, shown(value)) for name, value in record.items()]))


def error_table(points: Sequence[error_rate]) -> str:
    rows: list[Sequence[Any]] = [
        ("Eb/N0", "llr", "frames", "frame errors", "FER", "BER", "iterations")]
    for p in points:
        bound = f"<{p.fer_high:.1e}" if p.frames and not p.frame_errors else None
        rows.append((p.ebn0_db, p.llr, p.frames, p.frame_errors,
                     f"{p.fer:.2e}" if p.frame_errors else bound,
                     f"{p.ber:.2e}" if p.frame_errors else None, f"{p.mean_iterations:.1f}"))
    return format_table(rows)


@contextlib.contextmanager
def live() -> Iterator[Callable[[Callable[[], str], float | None], None]]:
    """Yields show(describe, share), which redraws text and a bar a few times a second.

    With a share of None the bar only pulses. Nothing is drawn unless both outputs are terminals.
    """
    if not (sys.stderr.isatty() and sys.stdout.isatty()):
        yield lambda describe, share: None
        return
    from rich.console import Console, Group
    from rich.live import Live
    from rich.progress_bar import ProgressBar
    from rich.text import Text

    due = 0.0
    with Live(console=Console(stderr=True), transient=True, redirect_stdout=False) as screen:
        def show(describe: Callable[[], str], share: float | None) -> None:
            nonlocal due
            if time.monotonic() >= due:
                due = time.monotonic() + 0.2
                bar = ProgressBar(1, share or 0, width=60, pulse=share is None)
                screen.update(Group(Text(describe()), bar), refresh=True)

        yield show


@contextlib.contextmanager
def live_sweep(goal: Goal) -> Iterator[Callable[[list[error_rate]], None]]:
    """Yields a progress function for simulate()."""
    start = time.monotonic()
    frames_before: int | None = None

    def frames_left(points: list[error_rate]) -> float:
        # A point not yet begun is taken to have a fifth of the errors of the one before it.
        left = 0.0
        rates: dict[str, float] = {}
        for p in points:
            rate = max(p.frame_errors, 0.5) / p.frames if p.frames else rates.get(p.llr, 1) / 5
            rates[p.llr] = max(rate, 1e-12)
            if not goal.met(p):
                left += min(goal.frames - p.frames,
                            (goal.frame_errors - p.frame_errors) / rates[p.llr])
        return left

    with live() as show:
        def progress(points: list[error_rate]) -> None:
            nonlocal frames_before, start
            frames = sum(point.frames for point in points)
            if frames_before is None:
                frames_before, start = frames, time.monotonic()
            done = frames - frames_before

            def describe() -> str:
                seconds = (time.monotonic() - start) * frames_left(points) / max(done, 1)
                left = timedelta(seconds=round(min(seconds, 1e10))) if done else "unknown"
                begun = [point for point in points if point.frames]
                return f"{error_table(begun[-18:])}\n\ntime left: about {left}"

            show(describe, sum(map(goal.share, points)) / len(points))

        yield progress
