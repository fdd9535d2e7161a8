"""The processes of `--jobs`, which end when the command does."""

import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager

from .._messages.errors import PluginWarning


@contextmanager
def processes(jobs: int) -> Iterator[Executor | None]:
    if jobs < 2:
        yield None
        return
    others = set(multiprocessing.active_children())
    # Forking a process that runs threads, as the progress bar does, can deadlock.
    with ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _prepare) as pool:
        try:
            # A task starts a worker. Started so, it is deaf to Ctrl-C even while it imports.
            with _deaf():
                for _ in range(jobs):
                    pool.submit(int)
            yield pool
        except BaseException:
            # The pool would otherwise wait for every history.
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()
            raise


@contextmanager
def _deaf() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _prepare() -> None:
    """In a worker: keep standard output for the result, and do not repeat the parent's warnings."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr
    warnings.simplefilter("ignore", PluginWarning)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
