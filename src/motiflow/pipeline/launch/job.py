"""What every job of the workflow shares: its log, its stamp, and its one-line error."""

import atexit
import gc
import logging
import sys
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, Literal, NamedTuple, TextIO

from motiflow.errors import MotiflowError
from motiflow.io.atomic import explain_os_error
from motiflow.pipeline.launch.stamps import JobStamp

# These start the lines that are meant for the user, among Snakemake's own.
MESSAGE = "motiflow: "
WARNING = f"{MESSAGE}warning: "
ERROR = f"{MESSAGE}error: "
# This starts one of Snakemake's events, as JSON, for `motiflow run`.
EVENT = "motiflow event: "

_ALLOCATIONS_BETWEEN_PASSES = 500_000


class Job:
    """Snakemake's account of a job, with the folders of its declared files."""

    def __init__(self, snakemake: Any) -> None:
        self.input, self.output = snakemake.input, snakemake.output
        self.params, self.wildcards = snakemake.params, snakemake.wildcards
        self.threads, self.resources = snakemake.threads, snakemake.resources
        self.config, self.log = snakemake.config, Path(snakemake.log[0])
        self.out = Path(self.output[0])
        self.out_dir = self.out.parent

    @property
    def network_dir(self) -> Path:
        """The stored network that the rule declares as its input `network`."""
        return Path(self.input.network[0]).parent

    @property
    def folder(self) -> Path:
        """The results of that network."""
        return self.network_dir.parent


class Step(NamedTuple):
    """One kind of job: its work, and how a run treats it."""

    work: Callable[[Job], None]
    # What says whether it is current: the stamp in its log, or its output's own, so that a census
    # or a batch is kept when an input is only remade. None leaves that to Snakemake.
    stamp: Literal["log", "census", "batch"] | None = "log"
    # What a run looks into before it starts, if this job is due: the items, or the costs too.
    checks: Literal["items", "costs"] | None = None
    shown: int = logging.INFO  # messages from this level up go to the console too
    # Files beside its first output that only some data give, so that no rule can declare them.
    may_write: tuple[str, ...] = ()

    @property
    def is_self_stamped(self) -> bool:
        return self.stamp in ("census", "batch")

    def files(self, declared: Sequence[str]) -> list[Path]:
        """All that its stamp vouches for."""
        return [*map(Path, declared), *map(Path(declared[0]).parent.joinpath, self.may_write)]


def step(**treatment: Any) -> Callable[[Callable[[Job], None]], Step]:
    """Make a function a `Step`, which a rule names by its param `job`."""
    return partial(Step, **treatment)


def step_named(name: str) -> Step:
    """`count` is in pipeline/jobs.py, and `paper.page` in paper/jobs.py."""
    package, _, function = name.rpartition(".")
    found: Step = getattr(import_module(f"motiflow.{package or 'pipeline'}.jobs"), function)
    return found


def run(snakemake: Any) -> None:
    """Do a job. The last line of its log is its stamp, or else its error.

    The main process repeats an error from there, since the console of a cluster job is not the
    user's.
    """
    job, step = Job(snakemake), step_named(snakemake.params.job)
    subject = _subject(job)
    try:
        with job.log.open("w", encoding="utf-8", errors="backslashreplace") as log:
            _log_to(log, step.shown, subject)
            stamp = JobStamp.of_job(job, ()) if step.stamp == "log" else JobStamp.of((), (), ())
            step.work(job)
            log.write(stamp.line(step.files(job.output), with_details=step.is_self_stamped))
    except Exception as error:
        _report(error, job, subject)
        raise SystemExit(1) from None


@contextmanager
def exiting_on_error() -> Iterator[None]:
    """In the main process: end with one line, in place of Snakemake's traceback."""
    try:
        yield
    except MotiflowError as error:
        sys.exit(ERROR + " ".join(str(error).splitlines()))


def collect_rarely() -> None:
    """Call before the large imports. Garbage collection over them takes a third of a small job."""
    gc.set_threshold(_ALLOCATIONS_BETWEEN_PASSES)
    atexit.register(gc.freeze)


class _ConsoleFormatter(logging.Formatter):
    def __init__(self, subject: str) -> None:
        super().__init__()
        self.subject = subject

    def format(self, record: logging.LogRecord) -> str:
        start = WARNING if record.levelno >= logging.WARNING else MESSAGE
        return "\n".join(start + self.subject + line for line in record.getMessage().splitlines())


def _log_to(log: TextIO, shown: int, subject: str) -> None:
    console = logging.StreamHandler()
    console.setLevel(shown)
    console.setFormatter(_ConsoleFormatter(subject))
    logger = logging.getLogger("motiflow")
    logger.setLevel(logging.INFO)
    logger.propagate = False
    logger.handlers = [logging.StreamHandler(log), console]


def _subject(job: Job) -> str:
    """The network and the query or other item, under the user's own names."""
    folders = {folder.name: folder for folder in job.out.parents}
    values = filter(None, map(job.wildcards.get, ("network", "study_name", "item")))
    return "".join(f"{folders[value].resolve().name}: " for value in values)


def _report(error: Exception, job: Job, subject: str) -> None:
    line = " ".join(f"{ERROR}{subject}{_explain(error, job)}".splitlines())
    print(line, file=sys.stderr)  # a full disk takes no log, and a module has no hook to show one
    with suppress(OSError), job.log.open("a", encoding="utf-8", errors="backslashreplace") as log:
        if not isinstance(error, MotiflowError | OSError):
            traceback.print_exception(error, file=log)
        print(line, file=log)


def _explain(error: Exception, job: Job) -> str:
    if isinstance(error, MotiflowError):
        return str(error)
    if isinstance(error, OSError):
        return explain_os_error(error, job.out_dir)
    if isinstance(error, MemoryError):
        return "A job ran out of memory. Give it more, or use fewer cores or a smaller size."
    return f"Unexpected {error!r}. Report it with {job.log.resolve()}."
