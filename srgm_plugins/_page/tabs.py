"""What the server holds for each browser tab, and for how long."""

from __future__ import annotations

import gc
import io
import re
import secrets
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

from .._estimation import Progress
from .._messages.display import printable
from .._messages.errors import InputError
from .._reading.formats.sizes import MAX_BYTES

# These bound the memory that forgotten browser tabs can hold.
MOST_TABS = 8
MOST_BYTES = 2 * MAX_BYTES
IDLE_SECONDS = 1800
_LONGEST_NAME = 120
T = TypeVar("T")


class Dropped(Exception):
    """Nobody waits for this work any more."""


class Tab:
    """One upload, and the latest result of each kind of work on it."""

    def __init__(self, name: str, content: bytes, example: str | None = None) -> None:
        # Only a label, but a configuration names the file by it.
        name = printable(re.split(r"[/\\]", name)[-1]).replace("\\", "_")
        self.name = name.lstrip("-~. ")[-_LONGEST_NAME:] or "data"
        self.content = content
        self.example = example
        self.used = time.monotonic()
        self.progress: dict[str, tuple[str, int, int]] = {}
        self.work: dict[str, tuple[object, Future[Any]]] = {}
        self._lock = threading.Lock()

    def open(self) -> io.BytesIO:
        file = io.BytesIO(self.content)
        file.name = self.name
        return file

    def kept(self, kind: str, key: object, make: Callable[[Progress], T]) -> T:
        """Requests with one key share the work. Another key stops it, at its next step."""
        with self._lock:
            held = self.work.get(kind)
            future: Future[T] = held[1] if held and held[0] == key else Future()
            self.work[kind] = key, future

        def progress(doing: str, done: int, total: int) -> None:
            if self.work.get(kind, (None, None))[1] is not future:
                raise Dropped
            self.progress[kind] = printable(doing), done, total

        if not held or future is not held[1]:
            try:
                future.set_result(make(progress))
            except BaseException as error:
                future.set_exception(error)
            self.progress.pop(kind, None)
        refusal = future.exception()
        if isinstance(refusal, InputError):
            # Its traceback would grow each time.
            raise refusal.with_traceback(None)
        return future.result()


class Tabs:
    """The least recently used go first. A page that finds its tab gone sends its data again."""

    def __init__(self) -> None:
        self._tabs: dict[str, Tab] = {}
        self._lock = threading.RLock()

    def add(self, tab: Tab) -> str:
        token = secrets.token_urlsafe()
        with self._lock:
            self._tabs[token] = tab
            self.sweep()
        return token

    def get(self, token: str) -> Tab | None:
        if tab := self._tabs.get(token):
            tab.used = time.monotonic()
        return tab

    def close(self, token: str) -> None:
        with self._lock:
            if tab := self._tabs.pop(token, None):
                tab.work.clear()
                del tab
                # Tables refer to themselves, and an idle process collects nothing.
                gc.collect()

    def sweep(self) -> None:
        with self._lock:
            size, newest = 0, sorted(self._tabs.items(), key=lambda item: -item[1].used)
            for k, (token, tab) in enumerate(newest):
                size += len(tab.content)
                idle = time.monotonic() - tab.used
                if k >= MOST_TABS or size > MOST_BYTES or idle > IDLE_SECONDS:
                    self.close(token)
