"""Outputs that appear whole or not at all, and folders that one run writes to at a time."""

import errno
import json
import os
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from motiflow.errors import MotiflowError

PathLike = str | os.PathLike[str]

LOCK = ".lock"
STAMP_LINE = "stamp: "  # starts the last line of a finished job's log
_LOCK_ATTEMPTS = 5
_LEAST_ROOM = 2**20
_NO_ROOM = {errno.ENOSPC, getattr(errno, "EDQUOT", errno.ENOSPC)}


def user_path(path: PathLike) -> Path:
    """With `~` read as a shell reads it, and as Arrow and pandas do."""
    return Path(os.path.expanduser(path))  # noqa: PTH111 (pathlib raises for an unknown user)


@contextmanager
def atomic_path(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path with the same ending, which becomes `path` if the block succeeds."""
    target = user_path(path)
    if target.is_dir():
        raise MotiflowError(f"{target} is a folder. Name a file to write.")
    scratch = target.with_name(f".{os.urandom(6).hex()}.partial{target.suffix}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        scratch.touch()
    except OSError as error:
        raise _cannot_write(target, error) from None
    try:
        yield scratch
        scratch.replace(target)
    except OSError as error:
        if error.errno in _NO_ROOM:
            raise MotiflowError(full_disk(target)) from None
        raise
    finally:
        scratch.unlink(missing_ok=True)


def _cannot_write(target: Path, error: OSError) -> MotiflowError:
    refusal = f"Cannot write {target}: {error.strerror}. Choose another place."
    return MotiflowError(full_disk(target) if error.errno in _NO_ROOM else refusal)


def write_text(path: PathLike, text: str) -> None:
    with atomic_path(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def write_json(path: PathLike, value: object) -> None:
    write_text(path, json.dumps(value, indent=2) + "\n")


def last_line(log: PathLike) -> str:
    try:
        return Path(log).read_text(encoding="utf-8", errors="replace").splitlines()[-1]
    except OSError, IndexError:
        return ""


def full_disk(place: PathLike) -> str:
    return f"There is no room for {place}: the disk or your quota is full. Free some and run again."


def check_room(folder: Path) -> None:
    """Only writing shows a quota."""
    scratch = folder / f".{os.urandom(6).hex()}.partial"
    try:
        scratch.write_bytes(bytes(_LEAST_ROOM))
    except OSError as error:
        if error.errno in _NO_ROOM:
            raise MotiflowError(full_disk(folder)) from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def explain_os_error(error: OSError, place: PathLike) -> str:
    return full_disk(place) if error.errno in _NO_ROOM else str(error)


def lock(file: IO[Any], *, shared: bool = False) -> None:
    """Hold `file` until it is closed or the process ends, however that ends.

    Raises BlockingIOError if another process holds it, and OSError where there are no locks.
    """
    try:
        import fcntl
    except ImportError:
        raise OSError("This system has no file locks.") from None
    fcntl.flock(file, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)


def hold(folder: Path, locks: ExitStack) -> bool:
    """Keep other writers out of `folder` until `locks` closes. False where there are no locks."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        file = locks.enter_context((folder / LOCK).open("ab"))
    except OSError as error:
        raise _cannot_write(folder, error) from None
    for _ in range(_LOCK_ATTEMPTS):
        try:
            lock(file)
        except BlockingIOError:
            time.sleep(0.02)  # a query holds it for an instant
        except OSError:
            return False
        else:
            return True
    raise MotiflowError(f"Another run is writing to {folder.resolve()}. Wait for it to end.")


@contextmanager
def blaming_a_run(folder: PathLike) -> Iterator[None]:
    """While a run is at work in `folder`, files that are missing or do not agree are no fault."""
    try:
        yield
    except MotiflowError, OSError:
        if _is_being_written(folder):
            raise MotiflowError(f"A run is writing to {folder}. Wait for it to end.") from None
        raise


def _is_being_written(folder: PathLike) -> bool:
    try:
        with Path(folder, LOCK).open("rb") as file:
            lock(file, shared=True)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False
