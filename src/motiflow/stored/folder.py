"""Which files in a folder of results are ours, and the guards on writing there.

The workflow and `save` share them. The Snakefile imports this, so at its top it may need no more
than Snakemake does.
"""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path, PurePath
from typing import NamedTuple

from motiflow.analyses import ANALYSES
from motiflow.errors import MotiflowError
from motiflow.io.atomic import LOCK, STAMP_LINE, PathLike, hold, last_line, user_path
from motiflow.nulls.settings import TESTS

_DIGEST = "[0-9a-f]" * 16
_LOGS = ("logs/*.log", "logs/*/*.log", "logs/*/*/*.log")


class Layout(NamedTuple):
    """The files of one kind of folder, as glob patterns. Users may keep their own beside them."""

    name: str
    telling: tuple[str, ...]  # any of these shows that a folder is of this kind
    others: tuple[str, ...]
    logs: tuple[str, ...]  # these show it too, where a failed job has taken the telling files

    def files(self, folder: Path) -> list[Path]:
        return _found(folder, self.telling + self.others)

    def is_in(self, folder: Path) -> bool:
        return not all(map(_is_users_table, _found(folder, self.telling)))


RUN = Layout(
    "run",
    ("network/vertices.parquet", "null_summary.json", "counts/size-*.parquet"),
    (
        *("network/edges.parquet", "network/reading.json", "estimate.json", "prepared/draws.json"),
        *(f"prepared/{test.kind}.parquet" for test in TESTS),
        *("counts/parts/size-*.parquet", "replicates/*/*[0-9]-[0-9]*.parquet", "census.parquet"),
        *("motifs.parquet", "absent.parquet", "shapes.parquet", "label_sets.parquet"),
        *("index/nodes.parquet", "index/edges.parquet", "index/classes.parquet"),
        *("report.html", "methods.txt", "pairs.parquet"),
        *("figures/top_motifs.svg", "figures/enrichment.png", "figures/triads.svg"),
        *(
            f"{key}/*/{name}"
            for key, analysis in ANALYSES.items()
            for name in (*analysis.files, *analysis.optional_files.values())
        ),
    ),
    ("estimate.log", "write_report.log"),
)
STUDY = Layout(
    "study",
    ("sample_counts.parquet", f"networks/{_DIGEST}/vertices.parquet"),
    (
        *("plan.json", f"networks/{_DIGEST}/edges.parquet"),
        *(f"batches/{_DIGEST}.json", f"counts/{_DIGEST}.parquet"),
        *("comparison.parquet", "samples.parquet", "summary.txt", "report.html", "methods.txt"),
        *(
            f"figures/{name}.{ending}"
            for name in ("differences", "heat_map", "tissues")
            for ending in ("svg", "pdf")
        ),
    ),
    ("compare_groups.log",),
)
_PATTERNS = (*RUN.telling, *RUN.others, *STUDY.telling, *STUDY.others, *_LOGS)


def is_result(path: Path, folder: Path) -> bool:
    """Whether a run into `folder` may write `path`, or the file that it is a link to."""
    with suppress(OSError, RuntimeError):  # whoever opens the path says what is wrong with it
        return folder.is_dir() and any(
            _is_named_as_ours(file.relative_to(parent))
            for file in (path.resolve(), path.parent.resolve() / path.name)
            for parent in file.parents
            if parent.exists() and parent.samefile(folder)
        )
    return False


def check_not_replaced(path: PathLike, folder: Path) -> None:
    if is_result(Path(path), folder):
        raise MotiflowError(
            f"The run would replace its own input, {path}. "
            "Give the results another name or folder, or copy the file out of them."
        )


def check_folder(folder: Path, layout: Layout) -> None:
    """Refuse a folder in which these results would replace anything but their like."""
    for other in {RUN, STUDY} - {layout}:
        if other.is_in(folder):
            raise MotiflowError(
                f"{folder.resolve()} holds a {other.name}, whose report this {layout.name} would "
                "replace. Give the results another name or folder."
            )
    is_ours = layout.is_in(folder) or any((folder / "logs" / log).exists() for log in layout.logs)
    for file in layout.files(folder):
        if not is_ours or _is_users_table(file):
            raise MotiflowError(
                f"{folder.resolve() / file.relative_to(folder)} is not from an earlier "
                f"{layout.name}, and this one would replace it. Move it, or give the results "
                "another name or folder."
            )


@contextmanager
def saving(
    place: object,
    layout: Layout,
    inputs: Iterable[Path],
    replaces: Callable[[Path], bool] = lambda folder: True,
) -> Iterator[Path]:
    """Hold a folder for a result from memory. Old results that it `replaces` go first, whole."""
    if not isinstance(place, str | os.PathLike):
        raise MotiflowError(f"Give the path of a folder, not {type(place).__name__}.")
    folder = user_path(place)
    for path in inputs:
        check_not_replaced(path, folder)
    check_folder(folder, layout)
    with ExitStack() as locks:
        if has_lock := (folder / LOCK).exists():
            hold(folder, locks)
        is_replaced = bool(layout.files(folder)) and replaces(folder)
        if not has_lock:  # made only now, so that a refusal leaves no trace
            hold(folder, locks)
        if is_replaced:
            logs = (log for log in _found(folder, _LOGS) if last_line(log).startswith(STAMP_LINE))
            _remove([*logs, *reversed(layout.files(folder))], folder)
        yield folder


def paths_among(*given: object) -> list[Path]:
    """The inputs that are files, as they will be known whatever the working folder becomes."""
    return [user_path(each).absolute() for each in given if isinstance(each, str | os.PathLike)]


def _found(folder: Path, patterns: Iterable[str]) -> list[Path]:
    return [path for pattern in patterns for path in sorted(folder.glob(pattern))]


def _is_named_as_ours(relative: Path) -> bool:
    name = PurePath(str(relative).lower())  # some file systems ignore case
    return any(name.match(each) for each in _PATTERNS if each.count("/") == len(name.parts) - 1)


def _is_users_table(file: Path) -> bool:
    """A damaged table is not, and is made again."""
    try:
        from motiflow.stored.artifacts import stamp_fields
    except ImportError:  # with `--sdm conda`, only the jobs may have Arrow
        return False
    return file.suffix == ".parquet" and stamp_fields(file) == {}


def _remove(files: Iterable[Path], folder: Path) -> None:
    for file in files:
        file.unlink(missing_ok=True)
        with suppress(OSError):  # at the first folder that is not empty
            for parent in file.relative_to(folder).parents[:-1]:
                (folder / parent).rmdir()
