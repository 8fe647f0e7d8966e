"""Decide whether the first row of a table names its columns or holds data."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from itertools import chain

from motiflow.errors import MotiflowError, listing
from motiflow.io.options import option
from motiflow.io.tables import column_names
from motiflow.io.tables.column_names import counts_rows
from motiflow.io.tables.numeric import is_number
from motiflow.io.tables.records import Record, occurs_twice
from motiflow.io.tables.table import name_key

_NUMBERED = re.compile(r"(.*\D)\d+")


@dataclass(frozen=True)
class Expected:
    """What is known of a table before it is read."""

    header: bool | None
    names: Collection[str]  # of the columns that the user asked for
    ids: Collection[str] | None = None  # for a vertex table: the vertices of the network
    ragged: bool = False  # a row may leave out any cell after its ends

    def is_header(self, cells: list[str]) -> bool:
        keys = {name_key(cell) for cell in cells}
        if self.ids is None:
            usual = column_names.end_columns(cells) is not None or "sharedname" in keys
        else:
            # "protein" may be a label, and "name" a vertex.
            labelled = bool(keys.intersection(column_names.VERTEX_LABELS))
            named = (
                keys if labelled else {name_key(c) for c in cells[:1] if c.strip() not in self.ids}
            )
            usual = bool(named.intersection(column_names.VERTEX_IDS))
        return usual or bool(self.names and keys.issuperset(map(name_key, self.names)))


def has_header(name: str, text: str, top: Record, below: list[Record], expected: Expected) -> bool:
    verdict = expected.header
    if verdict is None:
        verdict = header_verdict(text, top, below, expected)
    if verdict is None:
        key = "header" if expected.ids is None else "nodes_header"
        raise MotiflowError(
            f"{name}, line {top.line}: {listing(map(str.strip, top.cells))} could be a header or "
            f"data. Say which with {option(key)} or --no-{key.replace('_', '-')}."
        )
    return verdict


def header_verdict(text: str, top: Record, below: list[Record], expected: Expected) -> bool | None:
    """True for a header, False for data, None where nothing tells."""
    cells = [cell.strip() for cell in top.cells]
    below = [row for row in below if row.cells != top.cells]
    columns = [
        [c.strip() for row in below for c in row.cells[n : n + 1]] for n in range(len(cells))
    ]
    if expected.ids is None:
        return _edge_verdict(cells, columns, expected, text)
    return _vertex_verdict(cells, columns, expected, expected.ids)


def _edge_verdict(
    cells: list[str], columns: list[list[str]], expected: Expected, text: str
) -> bool | None:
    if len(cells) < 2:
        return False
    named_over_numbers = _names_numbers(cells, columns)
    if expected.is_header(cells):
        alike = names_vertices(cells, chain(*columns))
        # "pre-B cell" is a vertex if it stands below as well.
        alike |= not expected.names and any(
            column_names.side_of(cell) and not cell.isalpha() and cell in chain(*columns[:2])
            for cell in cells[:2]
        )
        return None if alike and not named_over_numbers else True
    if _is_frame_header(cells, columns):
        return True
    while len(cells) > 2 and not cells[0] and not any(columns[0]):  # a sheet's empty margin
        cells, columns = cells[1:], columns[1:]
    if any(is_number(cell) or occurs_twice(text, cell) for cell in cells[:2]):
        return False
    stems = {found[1] for cell in chain(*columns[:2]) if (found := _NUMBERED.fullmatch(cell))}
    numbered = [found[1] for cell in cells[:2] if (found := _NUMBERED.fullmatch(cell))]
    if stems.intersection(numbered) and not named_over_numbers:  # gene7 above gene12
        return False
    if named_over_numbers or _names_attribute(cells, columns, column_names.EDGE_ATTRIBUTES):
        return True
    if not any(map(is_number, cells)):
        if any(map(column_names.is_heading, cells[:2])):
            return True
        if stem := _numbered_stem(cells):
            if stem in map(name_key, stems):
                return False
            return True if stem in column_names.COLUMN_STEMS else None  # CDK1 and CDK2 are genes
    return False if _resembles_data(cells, columns) else None


def names_vertices(cells: list[str], others: Iterable[str]) -> bool:
    """Whether `gene1,gene2` may be an edge, since other cells are such as `gene10` or `geneC`."""
    stems = [
        re.escape(cell[:-1]) for cell in map(str.strip, cells) if column_names.could_be_id(cell)
    ]
    alike = re.compile(rf"({'|'.join(stems)})(\d+|\w)")
    return bool(stems) and any(alike.fullmatch(cell.strip()) for cell in others)


def _is_frame_header(cells: list[str], columns: list[list[str]]) -> bool:
    """Whether pandas or R wrote it: nothing over the row names, or 0, 1, ... for no names."""
    if not cells[0] and all(cells[1:]) and any(columns[0]):
        return counts_rows(cells[1:]) or not any(map(is_number, cells))
    ends = list(chain(*columns[:2]))
    return cells[0] == "0" and counts_rows(cells) and bool(ends) and not any(map(is_number, ends))


def _numbered_stem(cells: list[str]) -> str:
    """The `v` of a row that starts with V1 and V2, or else nothing."""
    first, second = map(name_key, cells[:2])
    stem = first.removesuffix("1")
    return stem if stem.isalpha() and (first, second) == (f"{stem}1", f"{stem}2") else ""


def _vertex_verdict(
    cells: list[str], columns: list[list[str]], expected: Expected, ids: Collection[str]
) -> bool | None:
    if expected.is_header(cells) or (len(cells) > 1 and _is_frame_header(cells, columns)):
        return True
    if any(cell in ids for cell in cells) or cells[0].casefold() in map(str.casefold, ids):
        return False
    if _names_numbers(cells, columns):
        return True
    if _names_attribute(cells, columns, column_names.VERTEX_LABELS):
        return True
    if _resembles_data(cells, columns):
        return False
    # Every row below is a vertex of the network and this one is not.
    return True if any(column and set(column).issubset(ids) for column in columns) else None


def _names_numbers(cells: list[str], columns: list[list[str]]) -> bool:
    return any(
        not is_number(cell) and any(column) and all(map(is_number, filter(None, column)))
        for cell, column in zip(cells, columns, strict=True)
    ) and not any(map(is_number, cells))


def _names_attribute(cells: list[str], columns: list[list[str]], usual: Collection[str]) -> bool:
    pairs = zip(cells, columns, strict=True)
    return any(name_key(cell) in usual and cell not in column for cell, column in pairs)


def _resembles_data(cells: list[str], columns: list[list[str]]) -> bool:
    """Whether the row has a number, a value of those below, or an id built like theirs."""
    if not any(columns) or all(len(cell) < 2 for cell in cells[:2]):
        return True
    if any(is_number(c) or c in column for c, column in zip(cells, columns, strict=True)):
        return True
    return "9" in _shape(cells[0]) and _shape(cells[0]) in map(_shape, columns[0])


def _shape(cell: str) -> str:
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", cell))
