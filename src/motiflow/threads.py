"""Work on threads, and progress bars. Only the threads of a census are joblib's."""

import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any


def in_order[Task, Outcome](
    function: Callable[[Task], Outcome], tasks: Iterable[Task], threads: int
) -> Generator[Outcome]:
    """Like `map`, on threads. It runs only a little ahead of its reader, and so holds few results.

    After an error or Ctrl-C it starts no further task, and does not wait for those under way.
    """
    if threads == 1:
        yield from map(function, tasks)
        return
    pool, waiting = ThreadPoolExecutor(threads), deque[Future[Outcome]]()
    try:
        for task in tasks:
            waiting.append(pool.submit(function, task))
            if len(waiting) > 2 * threads:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def is_watched() -> bool:
    """Whether there is a terminal or a notebook to show progress on."""
    return bool(sys.stderr and sys.stderr.isatty()) or "ipykernel" in sys.modules


def bar(title: str, total: float | None = None, *, shown: bool = True, **options: Any) -> Any:
    """A tqdm bar that appears once the work has taken a second, and goes when it is done."""
    from tqdm import tqdm

    hidden = not (shown and is_watched())
    return tqdm(desc=title, total=total, leave=False, disable=hidden, **{"delay": 1, **options})


def with_bar[Task](items: Iterable[Task], title: str, total: int | None = None) -> Iterable[Task]:
    # A job spares itself the import of tqdm.
    return bar(title, total, iterable=items, unit="") if is_watched() else items
