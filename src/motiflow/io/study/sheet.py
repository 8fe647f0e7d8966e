"""The sample sheet: which samples it lists, and where their files are."""

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from motiflow.arrays import Int64s
from motiflow.errors import MotiflowError, listing, unknown
from motiflow.io.journal import Journal
from motiflow.io.options import ReadOptions, option
from motiflow.io.samples import SampleInput
from motiflow.io.tables.table import Table, Texts
from motiflow.wording import counted

_SUBJECTS = ("subject", "patient", "donor", "animal", "mouse", "individual", "case")


def warn_of_subjects(table: Table, index: int, journal: Journal) -> None:
    """Images of one patient that pass for patients make every p-value too small."""
    column = table.named(*_SUBJECTS, *(f"{name}_id" for name in _SUBJECTS))
    if column is None:
        return
    owners = table.column(column).codes[first_rows([table.column(index)])]
    if len(set(owners.tolist())) < len(owners):
        journal.note(
            f"Several samples have the same {table.title(column)!r}, but each is tested as a "
            f"subject of its own. Name that column with {option('subject')}.",
            warn=True,
        )


def first_rows(columns: list[Texts]) -> Int64s:
    """The rows that repeat no earlier row."""
    codes = np.column_stack([column.codes for column in columns])
    changes = np.flatnonzero(np.diff(codes, axis=0, prepend=-1).any(axis=1))  # far fewer to sort
    return changes[np.sort(np.unique(codes[changes], axis=0, return_index=True)[1])]


def natural(name: str) -> list[Any]:
    """Puts patient2 before patient10."""
    parts = re.split(r"([0-9]{1,18})", name)
    return [[int(part) if place % 2 else part for place, part in enumerate(parts)], name]


def match_samples(
    listed: Sequence[str], sheet: Table, known: Mapping[str, Any], where: str, journal: Journal
) -> None:
    if missing := [name for name in listed if name not in known]:
        row = int(sheet.column(0).equal(missing[0]).argmax())
        others = f" Nor {listing(missing[1:6])}." if missing[1:] else ""
        raise MotiflowError(
            f"{sheet.place(row)}: there is nothing of the sample {missing[0]!r} in {where}.{others}"
            f" Spell it as there, or remove its row. {unknown('sample', missing[0], known)}"
        )
    if unlisted := sorted(set(known) - set(listed), key=natural):
        journal.note(
            f"Left out {counted(len(unlisted), 'sample')} that the sheet does not list: "
            f"{listing(unlisted)}.",
            warn=True,
        )


def sample_files(
    sheet: Table, nodes: Any, options: ReadOptions, locate: Callable[[str], Path | None]
) -> dict[str, SampleInput]:
    edges_column, nodes_column = sheet.named("edges"), sheet.named("nodes")
    if edges_column is None:
        raise MotiflowError(
            f"{sheet.name} has no column `edges` with each sample's file. Add it, or give one "
            f"table of all samples and {option('split_by')}."
        )

    def path(row: int, column: int) -> Path:
        text = sheet.column(column).at(row)
        if not text or (found := locate(text)) is None:
            problem = f"there is no file {text!r}" if text else "the sample has no file"
            raise MotiflowError(
                f"{sheet.place(row)}: {problem}. Give its path from the sheet's folder or from "
                "the working folder. A workflow takes paths only from a TSV or CSV sheet in UTF-8."
            )
        return found

    inputs = {}
    for row, name in enumerate(sheet.column(0).rows()):
        if name:
            has_nodes = nodes_column is not None and sheet.column(nodes_column).at(row)
            own_nodes = path(row, nodes_column or 0) if has_nodes else nodes
            inputs[name] = path(row, edges_column), own_nodes, options
    return inputs
