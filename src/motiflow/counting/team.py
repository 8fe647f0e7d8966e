"""The threads of one census, its progress bar, and the way to stop it."""

import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from typing import Any, NamedTuple, Self

from motiflow.threads import bar, is_watched

_SECONDS_BEFORE_BAR = 2


class Share(NamedTuple):
    """What one thread counts: of every `parts` vertices or sets, the one numbered `part`."""

    part: int
    parts: int
    report: Callable[[float], None]  # takes the fraction just finished; raises to stop the thread


class Team:
    """Counts one of `parts` parts. With a `stop`, the caller shows the progress and may cancel."""

    def __init__(
        self, size: int, part: int = 0, parts: int = 1, stop: threading.Event | None = None
    ) -> None:
        self._title, self._part, self._parts, self._stop = f"size {size}", part, parts, stop
        self._started, self._done = time.monotonic(), 0.0
        self._lock, self._ended = threading.Lock(), False
        self._bar: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._ended = True
        if self._bar is not None:
            self._bar.close()

    def run[Worker, Outcome](
        self,
        task: Callable[[Worker, Share], Outcome],
        workers: Sequence[Worker],
        fraction: float = 1,
    ) -> list[Outcome]:
        """Deal the part out to the workers, a thread each, as `fraction` of the progress bar.

        It is the same part for any number of workers.
        """

        def report(done: float) -> None:
            self._report(done * fraction / len(workers))

        shares = [
            Share(self._part + self._parts * thread, self._parts * len(workers), report)
            for thread in range(len(workers))
        ]
        if len(workers) == 1:
            return [task(workers[0], shares[0])]
        from joblib import Parallel, delayed

        jobs = map(delayed(task), workers, shares, strict=True)
        return list(Parallel(len(workers), backend="threading")(jobs))

    def for_whole_network(self) -> Team:
        """A team that counts every part, stops when this one is told to, and shows no bar."""
        return Team(0, stop=self._stop or threading.Event())

    def pause(self) -> None:
        """Raise `CancelledError` if the census has been stopped, or has failed in a thread."""
        if self._ended or (self._stop is not None and self._stop.is_set()):
            raise CancelledError

    def _report(self, done: float) -> None:
        self.pause()
        if self._stop is not None:
            return
        with self._lock:
            self._done += done
            slow = time.monotonic() - self._started > _SECONDS_BEFORE_BAR
            if self._bar is None and slow and is_watched():
                # No time left is shown: hubs make the shares too uneven to extrapolate from.
                layout = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}"
                self._bar = bar(self._title, 1, delay=0, bar_format=layout)
            if self._bar is not None:
                self._bar.n = min(self._done, 1)
                self._bar.refresh()
