"""Every numba option, and a compile cache that cannot go stale."""

import hashlib
import logging
import os
import pickle
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, cast

import numba
from llvmlite import binding
from numba.core.runtime import rtsys
from numba.extending import intrinsic

from motiflow.compiler import KernelCompiler, StepCompiler
from motiflow.sources import with_imports

logger = logging.getLogger(__name__)


_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "_nrt": False,
    "pipeline_class": KernelCompiler,
}
_STEP_OPTIONS = {**_OPTIONS, "no_cpython_wrapper": True, "pipeline_class": StepCompiler}


def lean_kernel[Function: Callable[..., Any]](function: Function) -> Function:
    """Compile and cache a function that Python calls, always with the same types.

    It may allocate and return no array, and so runs without reference counting.
    """
    folder = _cache_folder(Path(function.__code__.co_filename).resolve())
    if folder is None:
        return cast(Function, numba.njit(**_OPTIONS)(function))
    # numba takes the folder from its global config, at the moment of decoration.
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        dispatcher = numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # numba found no folder that it can write to
        dispatcher = numba.njit(**_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = previous
    store = getattr(dispatcher, "_cache", None)
    # Where that folder fails, numba falls back on one of its own, which could serve old code.
    if store is None or not Path(store.cache_path or "").is_relative_to(folder):
        _say_uncached()
        return cast(Function, numba.njit(**_OPTIONS)(function))
    _skip_compiler_setup(store)
    _survive_failed_writes(store)
    return cast(Function, dispatcher)


def step[Function: Callable[..., Any]](function: Function) -> Function:
    """Compile a function that only kernels call, and that allocates no array."""
    return cast(Function, numba.njit(**_STEP_OPTIONS)(function))


def inline_step[Function: Callable[..., Any]](function: Function) -> Function:
    """A `step` of an inner loop: inlining spares it the copying of its tuples of arrays."""
    return cast(Function, numba.njit(forceinline=True, **_STEP_OPTIONS)(function))


def _count_bits(_: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return numba.int64(numba.int64), emit


# In kernels: how many bits of a word are 1.
count_bits = cast(Callable[[int], int], intrinsic(_count_bits))


def _skip_compiler_setup(store: Any) -> None:
    """Before it loads cached code numba imports its whole compiler: a third of a short job.

    Our kernels need its runtime alone, and a cache miss still sets the compiler up. This uses a
    private method; without it, loading is only slower.
    """
    if hasattr(store, "_load_overload"):

        def load_overload(signature: Any, context: Any) -> Any:
            rtsys.initialize(context)
            try:
                return store._load_overload(signature, context)
            except OSError, EOFError, pickle.UnpicklingError:
                with suppress(OSError):
                    store.flush()  # a damaged cache is an empty one
                return None

        store.load_overload = load_overload


def _survive_failed_writes(store: Any) -> None:
    """A full disk costs the next process its compiling, and must not end this one."""
    save = store.save_overload

    def save_overload(signature: Any, compiled: Any) -> None:
        try:
            save(signature, compiled)
        except OSError, EOFError, pickle.UnpicklingError:
            _say_uncached()

    store.save_overload = save_overload


@cache
def _say_uncached() -> None:
    logger.warning(
        "The compile cache cannot be written, so every start compiles again. "
        "Set MOTIFLOW_CACHE_DIR to a writable folder with free space."
    )


@cache
def _cache_folder(source: Path) -> Path | None:
    """Named by a hash of a module, of all that it imports from us, and of the CPU.

    numba misses edits to a callee in another file, and two CPUs that write one index can race.
    """
    root = _cache_root()
    if root is None or not source.is_file():
        _say_uncached()
        return None
    digests = [_digest(path) for path in sorted(with_imports([source]))]
    return root / hashlib.sha256(b"".join([*digests, _target()])).hexdigest()[:16]


@cache
def _digest(path: Path) -> bytes:
    return hashlib.sha256(path.read_bytes()).digest()


@cache
def _cache_root() -> Path | None:
    """The first writable choice; never the install, which may be read-only."""
    user = os.getuid() if hasattr(os, "getuid") else None  # Windows' temporary folder is private
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    for folder in filter(None, [os.environ.get("MOTIFLOW_CACHE_DIR"), user_cache / "motiflow"]):
        if _is_writable(Path(folder)):
            return Path(folder)
    with suppress(OSError):
        shared = Path(tempfile.gettempdir(), f"motiflow-{user}")
        # The cache is code: in a public place, trust only a folder of our own.
        if _is_writable(shared) and user in (None, shared.lstat().st_uid):
            return shared
    return None


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError:
        return False
    return os.access(folder, os.W_OK)


@cache
def _target() -> bytes:
    cpu = numba.config.CPU_NAME or binding.get_host_cpu_name()
    features = numba.config.CPU_FEATURES or binding.get_host_cpu_features().flatten()
    return f"{numba.__version__} {cpu} {features}".encode()
