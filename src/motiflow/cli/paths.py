"""Keep every command from writing over what it reads, or over its own other output."""

import argparse
from collections.abc import Iterable
from itertools import combinations
from pathlib import Path

from motiflow.errors import MotiflowError
from motiflow.io.atomic import user_path
from motiflow.stored.folder import is_result

# The names under which commands keep their paths.
_OUTPUTS = ("out", "vertices_out", "summary_out", "clean_subgraph")
_INPUTS = ("edges", "nodes", "configfile")
_RUN_FOLDERS = ("folder", "results")


def check_paths(arguments: argparse.Namespace, *further_outputs: Path) -> None:
    """Refuse an output that is an input, a part of the run being read, or another output."""
    given = {name: value for name, value in vars(arguments).items() if value}
    outputs = (name for name in _OUTPUTS if name in given)
    flags = {f"--{name.replace('_', '-')}": user_path(given[name]) for name in outputs}
    for (first, one), (second, other) in combinations(flags.items(), 2):
        if _same(one, other):
            raise MotiflowError(f"{first} and {second} are the same file. Give each its own.")
    inputs = [user_path(file) for name in _INPUTS for file in _listed(given.get(name, []))]
    patterns = given.get("pattern") or given.get("patterns") or given.get("motifs", [])
    runs = [user_path(given[name]) for name in _RUN_FOLDERS if name in given]
    for out in [*flags.values(), *further_outputs]:
        if _among(out, [*inputs, *_pattern_files(patterns)]):
            raise MotiflowError(f"Writing {out} would replace the input. Choose another name.")
        if any(_belongs_to_run(out, folder) for folder in runs):
            raise MotiflowError(f"{out} is a result of the run. Choose another name.")


def _listed(files: str | list[str]) -> list[str]:
    return files if isinstance(files, list) else [files]


def _pattern_files(patterns: str | list[str]) -> list[Path]:
    if not patterns:
        return []
    from motiflow.io.patterns import pattern_file

    files = map(pattern_file, _listed(patterns))
    return [file for file in files if file is not None]


def _belongs_to_run(out: Path, folder: Path) -> bool:
    """A new file among the run's queries, say, is the user's own."""
    return is_result(out, folder) and (_same(out.parent, folder) or out.exists())


def _among(path: Path, others: Iterable[Path]) -> bool:
    return any(_same(path, other) for other in others)


def _same(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)  # sees through a file system that ignores case, too
    except FileNotFoundError:
        return one.resolve() == other.resolve()
    except OSError:
        return False  # whoever opens the path says what is wrong with it
