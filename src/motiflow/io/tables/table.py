"""Columns of text, whatever they came from. Each distinct value is handled once."""

import math
import operator
import re
import unicodedata
from array import array
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from motiflow.arrays import Bools, Floats, Int32s, Int64s, to_numpy
from motiflow.errors import MotiflowError, unknown
from motiflow.io.journal import Journal
from motiflow.io.options import Column, option

Values = tuple[Int32s, Sequence[Any]]  # row i holds values[codes[i]]
_EXACT_FLOATS = 2**53
_MISSING_TYPES = ("NoneType", "NAType", "NaTType", "MaskedConstant")


class Texts(NamedTuple):
    """Row i holds `texts[codes[i]]`, trimmed. The texts are distinct, and "" is an empty cell."""

    codes: Int32s
    texts: list[str]
    trimmed: int = 0  # how many distinct values had spaces around them

    def equal(self, text: str) -> Bools:
        return self.codes == (self.texts.index(text) if text in self.texts else -1)

    def at(self, row: int) -> str:
        return self.texts[self.codes[row]]

    def rows(self) -> list[str]:
        return list(np.array(self.texts, object)[self.codes])


@dataclass
class Table:
    name: str
    width: int
    header: list[str] | None
    load: Callable[[int], Values]
    place: Callable[[int], str]  # of a row, for messages: "edges.tsv, line 7"
    typed: bool = False  # an empty cell is a missing value, and not something that was typed
    repeats_header: bool = False  # files that were joined may have it again among the rows
    pick: Callable[[int, Int64s], Values] | None = None  # loads some rows faster than all
    added: int = 0  # columns at the end that the file does not have, and that -1 does not count
    shared: bool = False  # a vertex table of all samples, which lends each only its own vertices
    _loaded: dict[int, Texts] = field(default_factory=dict)

    def column(self, index: int) -> Texts:
        if index not in self._loaded:
            self._loaded[index] = self._texts(index)
        return self._loaded[index]

    def codes(self, index: int) -> Int64s:
        """A number from 0 for each row, equal for equal values, without the cost of their texts."""
        return self.load(index)[0].astype(np.int64) + 1

    def some(self, index: int, rows: Int64s) -> Values:
        """Some rows of a column, without the cost of all its values."""
        if index not in self._loaded and self.pick is not None:
            return self.pick(index, rows)
        codes, values = self._loaded[index][:2] if index in self._loaded else self.load(index)
        return codes[rows], values

    def sample(self, index: int, rows: Int64s) -> list[str]:
        """The texts of `some` rows. Lists give empty cells."""
        try:
            codes, values = self.some(index, rows)
        except MotiflowError:
            return [""] * len(rows)
        texts = {code: text_of(values[code]).strip() for code in np.unique(codes).tolist()}
        return [texts[code] for code in codes.tolist()]

    def title(self, index: int) -> str:
        return (self.header[index] if self.header else "") or f"column {index + 1}"

    def named(self, *names: str) -> int | None:
        """The column with the first of `names` that the table has, in any case or spelling."""
        keys = [name_key(name) for name in self.header or ()]
        return next((keys.index(name) for name in map(name_key, names) if name in keys), None)

    def find(self, column: Column, role: str) -> int:
        """The column that the user chose for `role`."""
        is_number = isinstance(column, Integral) or re.fullmatch(r"-?[0-9]{1,9}", str(column))
        if is_number and 1 <= int(column) <= self.width:
            return int(column) - 1
        if is_number and 1 <= -int(column) <= self.width - self.added:
            return self.width - self.added + int(column)
        # A heading such as 2019 is no column's number.
        found = self._matches(column, exactly=bool(is_number)) if isinstance(column, str) else []
        if len(found) == 1:
            return found[0]
        if found:
            problem = f"Several columns are called {column!r}. Give the number of one."
        elif is_number:
            problem = f"There is no column {column}. Give a number from 1 to {self.width}."
        elif self.header is None:
            problem = f"No header names a column {column!r}. Give a number from 1 to {self.width}."
        else:
            problem = unknown("column or attribute", str(column), self.header)
        raise MotiflowError(f"{self.name}, {option(role)}: {problem}")

    def with_columns(self, changed: Mapping[int, Values]) -> Table:
        """The same table, but for these columns."""
        return self._with_load(changed, lambda index: changed[index])

    def with_texts(self, index: int, change: Callable[[str], str]) -> Table:
        """The same table, with each cell of one column changed."""

        def load(index: int) -> Values:
            return self.column(index).codes, list(map(change, self.column(index).texts))

        return self._with_load([index], load)

    def _with_load(self, changed: Collection[int], load: Callable[[int], Values]) -> Table:
        return replace(
            self,
            load=lambda index: (load if index in changed else self.load)(index),
            pick=None,
            _loaded={index: texts for index, texts in self._loaded.items() if index not in changed},
        )

    def with_rows(self, rows: Int64s) -> Table:
        """Some rows, which keep their places for messages."""

        def load(index: int) -> Values:
            codes, texts, _ = self.column(index)
            used, places = np.unique(codes[rows], return_inverse=True)
            return places.astype(np.int32), [texts[code] for code in used.tolist()]

        def pick(index: int, some: Int64s) -> Values:
            return self.some(index, rows[some])

        def place(row: int) -> str:
            return self.place(rows[row])

        return replace(self, load=load, place=place, pick=pick, shared=False, _loaded={})

    def without(self, dropped: int) -> Table:
        """The same table, less one column."""
        kept, pick = [index for index in range(self.width) if index != dropped], self.pick
        return replace(
            self,
            width=len(kept),
            header=self.header and [self.header[index] for index in kept],
            load=lambda index: self.load(kept[index]),
            pick=pick and (lambda index, rows: pick(kept[index], rows)),
            _loaded={},
        )

    def data_rows(self, journal: Journal) -> Table:
        """Without the empty rows of spreadsheets, and the headers of files that were joined."""

        def rows_of(cells: Sequence[str]) -> Int64s:
            rows = np.flatnonzero(self.column(0).equal(cells[0]))
            for index in range(1, self.width):
                if len(rows):
                    rows = rows[[cell == cells[index] for cell in self.sample(index, rows)]]
            return rows

        skipped = rows_of([""] * self.width)
        if self.header and self.width > 1:
            headers = rows_of(self.header)
            journal.count("repeated_headers", len(headers), "Repeats of the header skipped")
            skipped = np.append(skipped, headers)
        if not len(skipped):
            return self
        return self.with_rows(np.setdiff1d(np.arange(len(self.column(0).codes)), skipped))

    def _matches(self, name: str, exactly: bool) -> list[int]:
        titles = list(enumerate(self.header or ()))
        exact = [index for index, title in titles if title == name]
        if exact or exactly:
            return exact
        return [index for index, title in titles if name_key(title) == name_key(name)]

    def _texts(self, index: int) -> Texts:
        codes, values = self.load(index)
        texts = [value if type(value) is str else self._text(value, index) for value in values]
        plain = list(map(str.strip, texts))
        trimmed = sum(map(operator.ne, plain, texts, strict=True)) - sum(map(str.isspace, texts))
        if not all(map(str.isascii, plain)):  # an accent may be one character or, on macOS, two
            plain = [unicodedata.normalize("NFC", text) for text in plain]
        if len(set(plain)) == len(plain):  # the indexing turns a code of -1 into the last
            return Texts(np.arange(len(plain), dtype=np.int32)[codes], plain, trimmed)
        code_of: dict[str, int] = {}
        merged = np.array([code_of.setdefault(text, len(code_of)) for text in plain], np.int32)
        return Texts(merged[codes], list(code_of), trimmed)

    def _text(self, value: Any, index: int) -> str:
        if isinstance(value, float) and _EXACT_FLOATS <= abs(value) < math.inf:
            raise MotiflowError(
                f"{self.name}: {self.title(index)} holds {value!r}, too long to be exact as a "
                "floating-point number. Store the column as text or as integers."
            )
        return text_of(value)


def text_of(value: Any) -> str:
    """A typed value as a table would show it: 7.0 is "7", and a missing value is empty."""
    if isinstance(value, float | np.floating):
        whole = float(value).is_integer() and abs(float(value)) < _EXACT_FLOATS
        return "" if math.isnan(value) else str(int(value) if whole else value)
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    if isinstance(value, np.ndarray):  # it prints without commas, and cut short
        return str(value.tolist())
    return "" if type(value).__name__ in _MISSING_TYPES else str(value)


def as_written(values: NDArray[Any]) -> Floats:
    """Numbers of single precision as the decimals that they print as: 0.7, and not 0.69999999."""
    if values.dtype != np.float32:
        return np.asarray(values, float)
    texts = pa.array(values.ravel()).cast(pa.string())
    return to_numpy(pa.chunked_array([texts.cast(pa.float64())]), np.float64).reshape(values.shape)


def list_cell(items: Iterable[str]) -> str:
    """Several values as one cell, which the reader of labels takes apart again."""
    distinct = list(filter(None, dict.fromkeys(items)))
    return str(distinct) if len(distinct) > 1 else "".join(distinct)


def name_key(name: str) -> str:
    """A column's name without case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", name.casefold()) or name


def arrow_values(column: pa.ChunkedArray) -> Values:
    if pa.types.is_float32(column.type):
        column = column.cast(pa.string()).cast(pa.float64())  # see `as_written`
    chunks = column.dictionary_encode(null_encoding="encode").chunks  # they share one dictionary
    codes = to_numpy(pa.chunked_array([chunk.indices for chunk in chunks], pa.int32()), np.int32)
    return codes, chunks[-1].dictionary.to_pylist() if chunks else []


def numbered_rows(name: str, what: str = "row") -> Callable[[int], str]:
    return lambda row: f"{name}, {what} {row + 1}"


class TableBuilder:
    """Collects rows that need not all have the same columns."""

    def __init__(self, name: str, columns: Iterable[Any], unit: str = "line") -> None:
        self._name, self._unit = name, unit
        self._numbers = array("q")
        self._columns = {column: self._new_column() for column in columns}

    def __len__(self) -> int:
        return len(self._numbers)

    def add(self, number: int, cells: Iterable[tuple[Any, str]]) -> None:
        """Add the (column, text) pairs of the line, or other unit, with this number."""
        row = len(self._numbers)
        self._numbers.append(number)
        for column, text in cells:
            if column not in self._columns:
                self._columns[column] = self._new_column()
            rows, codes, code_of = self._columns[column]
            rows.append(row)
            codes.append(code_of.setdefault(text, len(code_of)))

    def table(self) -> Table:
        columns = list(self._columns.values())

        def load(index: int) -> Values:
            rows, codes, code_of = columns[index]
            filled = np.full(len(self), len(code_of), np.int32)
            filled[np.asarray(rows)] = codes
            return filled, [*code_of, ""] if len(rows) < len(self) else list(code_of)

        def place(row: int) -> str:
            return f"{self._name}, {self._unit} {self._numbers[row]}"

        return Table(self._name, len(columns), list(map(str, self._columns)), load, place)

    @staticmethod
    def _new_column() -> tuple[array[int], array[int], dict[str, int]]:
        return array("i"), array("i"), {}


def with_attributes(own: dict[str, str], attributes: dict[str, str]) -> list[tuple[str, str]]:
    """The cells of a vertex or edge, whose attributes may be called `id` or `source` too."""
    renamed = ((f"{key} attribute" if key in own else key, v) for key, v in attributes.items())
    return [*own.items(), *renamed]
