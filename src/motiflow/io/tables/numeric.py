"""Numbers as people write them: with a decimal point or comma, or as a percentage."""

import math
import re

import numpy as np

from motiflow.arrays import Bools, Floats
from motiflow.errors import MotiflowError
from motiflow.io.tables.table import Table

_NUMBER = re.compile(r"[-+\u2212]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][-+]?[0-9]+)?(\s?%)?")
# 1,234.5 and 1.234,5 and 1 234: the marks themselves say which one groups the digits.
_PLAINLY_GROUPED = re.compile(
    r"-?[0-9]{1,3}(?:([.,])[0-9]{3}(?:\1[0-9]{3})*(?!\1)[.,][0-9]+"
    r"|([\xa0\u202f'])[0-9]{3}(?:\2[0-9]{3})*(?:[.,][0-9]+)?)"
)
_PERHAPS_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_MISSING = ("", "na", "n/a", "nan", "#n/a", "<na>", "null")
_TRUTHS = {"true": 1.0, "false": 0.0, "yes": 1.0, "no": 0.0}


def is_missing(text: str) -> bool:
    """Whether a cell is empty, or is how R, pandas or a spreadsheet writes that."""
    return text.lower() in _MISSING


def is_number(text: str) -> bool:
    return not math.isnan(number_of(text))


def number_of(text: str) -> float:
    """NaN for what is no number."""
    if not _NUMBER.fullmatch(text):
        grouped = _PLAINLY_GROUPED.fullmatch(text)
        return number_of(text.replace(grouped[1] or grouped[2], "")) if grouped else math.nan
    number = float(text.rstrip("%").replace(",", ".").replace("\u2212", "-"))
    return round(number / 100, 15) if text.endswith("%") else number


def amount_of(text: str) -> float:
    """A weight or the cell of a matrix, which may also be true or false."""
    truth = _TRUTHS.get(text.lower())
    return number_of(text) if truth is None else truth


def numbers(table: Table, index: int, rows: Bools, what: str, gaps: bool = False) -> Floats:
    """A column as numbers, which it must hold in `rows`. With `gaps`, a missing one is NaN."""
    column = table.column(index)
    values = np.array([amount_of(text) for text in column.texts], float)[column.codes]
    if gaps:
        rows = rows & ~np.array([is_missing(text) for text in column.texts], bool)[column.codes]
    if len(faulty := np.flatnonzero(rows & ~np.isfinite(values))):
        row = faulty[0]
        problem = f"{column.at(row)!r} is not a number" if column.at(row) else "is missing"
        raise MotiflowError(
            f"{table.place(row)}: the {what} {problem}. Correct it, or choose another column "
            f"than {table.title(index)!r}."
        )
    return values


def coordinates(table: Table, index: int) -> Floats:
    """A column of positions, with NaN for what is no number."""
    column = table.column(index)
    if any("," in text for text in column.texts):
        refuse_thousands(table, index)
    return np.array([number_of(text) for text in column.texts], float)[column.codes]


def refuse_thousands(table: Table, index: int) -> None:
    """Refuse 1,234 unless the column has decimal commas, and 1.234 if it has."""
    column = table.column(index)
    certain = (text for text in column.texts if not _PERHAPS_GROUPED.fullmatch(text))
    commas = any(text.rfind(",") > text.rfind(".") for text in certain)
    for text in column.texts:
        if ("." if commas else ",") in text and _PERHAPS_GROUPED.fullmatch(text):
            raise MotiflowError(
                f"{table.place(int(column.equal(text).argmax()))}: {text!r} may have a decimal "
                "mark or a thousands mark. Write the column with decimal points and no grouping."
            )
