"""The paths that Snakemake sees.

Snakemake reads braces and angle brackets in a path as placeholders, and its cluster plugins paste
paths into shell commands. So a folder with such punctuation in its name is reached through a hidden
link. Letters of any alphabet need none.
"""

import hashlib
import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

_LETTER = r"0-9A-Za-z_\x80-\U0010ffff"
_PLAIN = re.compile(rf"[{_LETTER}./][{_LETTER}./+-]*(?: [{_LETTER}./+-]+)*")


def is_plain(path: str) -> bool:
    return path.isprintable() and _PLAIN.fullmatch(path) is not None


def results_root(results_dir: str) -> Path:
    """The results folder, spelt the same way however the config spells it."""
    real = Path(results_dir).resolve()
    short = real.relative_to(Path.cwd()) if real.is_relative_to(Path.cwd()) else Path(results_dir)
    if is_plain(str(short)):
        return short
    return _link(Path(".snakemake", f"results-{_digest(str(real))}"), real)


def folder_aliases(parent: Path, names: Iterable[str]) -> dict[str, str]:
    """Map each wildcard value to the name, of a folder in `parent`, that it stands for."""
    return {_alias(parent, name): name for name in names}


def _alias(parent: Path, name: str) -> str:
    return name if is_plain(name) else _link(parent / f".{_digest(name)}", Path(name)).name


def _link(link: Path, target: Path) -> Path:
    link.parent.mkdir(parents=True, exist_ok=True)
    (link.parent / target).mkdir(parents=True, exist_ok=True)
    # A copy of the results may have made a folder of the link, or left it leading to the original.
    while True:
        with suppress(FileExistsError):
            link.symlink_to(target, target_is_directory=True)
        if link.is_symlink() and link.readlink() == target:
            return link
        link = link.with_name(f"{link.name}_")


def _digest(text: str) -> str:
    return hashlib.sha256(os.fsencode(text)).hexdigest()[:12]
