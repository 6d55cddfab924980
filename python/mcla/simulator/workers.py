# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs chunks of frames on threads, or on MPI ranks."""
import sys
import time
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Callable

import numpy as np
from numpy.typing import NDArray

# Eb/N0, the LLR methods, the chunk's index, and its frames.
Task = tuple[float, list[str], int, int]
# For each method: the bit errors, iterations and convergence of each frame.
Outcome = list[tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.uint8]]]
Work = Callable[[float, list[str], int, int], Outcome]


class Threads:
    """The work releases the GIL, so threads run side by side."""

    def __init__(self, work: Work, count: int) -> None:
        self.count = count
        self._work = work
        self._pool = ThreadPoolExecutor(count)

    def submit(self, task: Task) -> Future[Outcome]:
        return self._pool.submit(self._work, *task)

    def result(self, future: Future[Outcome]) -> Outcome:
        return future.result()

    def close(self) -> None:
        interrupted = sys.exc_info()[0] is KeyboardInterrupt
        self._pool.shutdown(wait=not interrupted, cancel_futures=True)


def mpi_world() -> Any:
    try:
        from mpi4py import MPI
    except ImportError:
        raise ValueError("MPI needs mpi4py; install the package python3-mpi4py") from None
    return MPI.COMM_WORLD


class Ranks:
    """Rank 0 hands out the tasks, and works on a thread of its own. The others call serve()."""

    def __init__(self, work: Work, world: Any) -> None:
        self.count: int = world.size
        self._world = world
        self._own = Threads(work, 1)
        self._own_task: Future[Outcome] | None = None
        self._idle = list(range(world.size))
        self._waiting: deque[tuple[Task, Future[Outcome]]] = deque()
        self._running: dict[int, Future[Outcome]] = {}

    def submit(self, task: Task) -> Future[Outcome]:
        future: Future[Outcome] = Future()
        self._waiting.append((task, future))
        self._hand_out()
        return future

    def result(self, future: Future[Outcome]) -> Outcome:
        while not future.done():
            self._collect()
            self._hand_out()
        return future.result()

    def close(self) -> None:
        while self._running:
            self._collect()
        for rank in range(1, self.count):
            self._world.send(None, dest=rank)
        self._own.close()

    def _hand_out(self) -> None:
        while self._idle and self._waiting:
            task, future = self._waiting.popleft()
            if future.set_running_or_notify_cancel():
                rank = self._idle.pop()
                self._running[rank] = future
                if rank == 0:
                    self._own_task = self._own.submit(task)
                else:
                    self._world.send(task, dest=rank)

    def _collect(self) -> None:
        if self._own_task and self._own_task.done():
            rank, answer = 0, self._own_task.exception() or self._own_task.result()
            self._own_task = None
        elif self._world.iprobe():
            rank, answer = self._world.recv()
        else:
            time.sleep(0.0003)  # a blocking receive would spin, and slow rank 0's own work
            return
        future = self._running.pop(rank)
        self._idle.append(rank)
        if isinstance(answer, BaseException):
            future.set_exception(answer)
        else:
            future.set_result(answer)


def serve(work: Work, world: Any) -> None:
    while (task := world.recv(source=0)) is not None:
        try:
            world.send((world.rank, work(*task)), dest=0)
        except (ValueError, MemoryError) as error:
            world.send((world.rank, error), dest=0)
