"""From the entries of a matrix to a network: Matrix Market, and NumPy's and SciPy's arrays."""

import io
import re
import zipfile
from collections.abc import Collection
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from motiflow.arrays import Bools, Floats, Int64s
from motiflow.errors import MotiflowError
from motiflow.io.files.limits import check_declared_vertices, check_unpacked
from motiflow.io.files.unpack import Source
from motiflow.io.formats.raw import LEFT_AND_RIGHT, ROWS_AND_COLUMNS, RawNetwork
from motiflow.io.journal import Journal
from motiflow.io.options import ReadOptions, option
from motiflow.io.tables.records import records
from motiflow.io.tables.table import Table, TableBuilder, Values, as_written, numbered_rows

_WIDEST_EDGE_ARRAY = 4  # two ends, a weight and a time


class Entries(NamedTuple):
    """The cells of a matrix that are not zero."""

    rows: Int64s
    columns: Int64s
    weights: Floats

    def only(self, kept: Bools) -> Entries:
        return Entries(self.rows[kept], self.columns[kept], self.weights[kept])

    def renumbered(self, rows: Int64s | None = None, columns: Int64s | None = None) -> Entries:
        return Entries(
            self.rows if rows is None else rows[self.rows],
            self.columns if columns is None else columns[self.columns],
            self.weights,
        )


def read_matrix_market(name: str, text: str, options: ReadOptions, journal: Journal) -> RawNetwork:
    import scipy.io

    # Some collections write the banner with one %, and editors add blank and comment lines.
    banner, _, body = text.lstrip().partition("\n")
    body = re.sub(r"(?m)^[ \t]*%.*", "", body).replace(",", ".")
    data = f"%%MatrixMarket {' '.join(banner.lower().split()[1:])}\n{body.rstrip()}\n".encode()
    try:
        height, width, entries, *_ = scipy.io.mminfo(io.BytesIO(data))
        check_declared_vertices(name, max(height, width), len(data))
        if entries > 2 * len(data):  # before SciPy makes room for them
            raise ValueError(f"{entries:,} entries are stated")
        matrix = scipy.io.mmread(io.BytesIO(data), spmatrix=False)
    except MotiflowError:
        raise
    except (ValueError, OverflowError, RuntimeError) as error:
        raise MotiflowError(
            f"{name} is truncated or not valid Matrix Market ({error}). Get it again."
        ) from None
    found = _entries(name, matrix)
    if height == width and not options.bipartite:
        return one_side("matrix_market", name, [str(n + 1) for n in range(height)], found)
    raw = numbered_sides("matrix_market", name, found, (height, width), 1, LEFT_AND_RIGHT)
    return replace(raw, labelled_by_side=False)


def load_array(source: Source) -> Any:
    """An npy file, or a sparse matrix in an npz file. Neither may hold pickled objects."""
    import scipy.sparse

    try:
        if not source.data.startswith(b"PK"):
            return np.load(io.BytesIO(source.data), allow_pickle=False)
        size = sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(source.data)).infolist())
        check_unpacked(source.name, size, source.limit)
        matrix = scipy.sparse.load_npz(io.BytesIO(source.data))
        check_declared_vertices(source.name, max(matrix.shape), size)
        if hasattr(matrix, "check_format"):  # SciPy's loops trust the indices
            matrix.check_format(full_check=True)
    except MotiflowError:
        raise
    except Exception as error:  # a damaged header may raise anything
        raise MotiflowError(
            f"{source.name} is truncated, or holds no array of numbers ({error}). Save it again."
        ) from None
    return matrix


def from_array(name: str, matrix: Any, bipartite: bool | None) -> RawNetwork:
    """Vertices are numbered from 0. A matrix that is not square is a bipartite network."""
    entries = _entries(name, matrix)
    height, width = matrix.shape
    check_declared_vertices(name, max(height, width), None if len(entries.rows) else 0)
    if height == width and not bipartite:
        return one_side("matrix", name, [str(number) for number in range(height)], entries)
    narrow = width <= _WIDEST_EDGE_ARRAY or height == 2
    if isinstance(matrix, np.ndarray) and narrow and not bipartite:
        raise MotiflowError(
            f"{name} is {height} by {width}, so it is not square. Set {option('bipartite')} if "
            f"its rows and columns are two sides, or {option('format')} to table if it lists edges."
        )
    return numbered_sides("matrix", name, entries, (height, width), first=0)


def labels_in_order(
    name: str,
    text: str,
    raw: RawNetwork,
    keys: Collection[str],
    options: ReadOptions,
    journal: Journal,
) -> Table | None:
    """A file of one label a line, for a matrix or numbered vertices. None for any other file."""
    if not raw.is_matrix and re.search("[\t,;]", text):
        return None
    if not (ids := raw.in_order(keys, text.count("\n") + 1)) or options.vertex_id is not None:
        return None
    rows = [row for row in records(name, text, "\t") if row.filled and not row.marked]
    cells = [row.filled[0] for row in rows]
    known = set(ids)
    # Numbered classes may equal ids, but unlike ids they repeat.
    with_ids = sum(
        not known.isdisjoint(re.split('[,; "]', cell)) or cell in known for cell in cells
    )
    lists_ids = 2 * with_ids >= len(cells) and len(set(cells)) >= 0.9 * len(cells)
    if not raw.is_matrix:  # a list of ids may be mostly of vertices without edges
        numbered = [cell for cell in cells if cell[0].isdecimal()]
        lists_ids |= len(set(numbered)) > 0.9 * len(numbered)
    if lists_ids or any(len(row.filled) > 1 for row in rows):
        return None
    whose, what = ("matrix", "rows") if raw.is_matrix else ("network", "vertices")
    counts = (len(ids), raw.first_side)  # of two sides, the rows alone will do
    headed = len(rows) not in counts if options.nodes_header is None else options.nodes_header
    if len(rows) - headed not in counts:
        if any(re.search("[,; ]", cell) for cell in cells):
            return None
        raise MotiflowError(
            f"{name} has {len(rows):,} lines of one cell, and the {whose} has "
            f"{raw.first_side or len(ids):,} {what}. Give one label for each, or a table of "
            "ids and labels."
        )
    title = cells[0] if headed else "label"
    below = f", below the heading {title!r}" if headed else ""
    journal.note(
        f"The vertex file labels the {what} of the {whose} in order{below}.",
        warn=headed and options.nodes_header is None,
    )
    table = TableBuilder(name, ("id", title))
    for vertex, row in zip(ids, rows[headed:], strict=False):
        table.add(row.line, [("id", vertex), (title, row.filled[0])])
    return table.table()


def _entries(name: str, matrix: Any) -> Entries:
    import scipy.sparse

    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf":
        raise MotiflowError(f"{name} is not a matrix of real numbers. Give one, or a table.")
    entries = scipy.sparse.coo_array(matrix if matrix.dtype == np.float32 else matrix.astype(float))
    if not np.isfinite(entries.data).all():
        raise MotiflowError(f"{name} has entries that are not finite. Write 0 for no edge.")
    rows, columns = entries.row.astype(np.int64), entries.col.astype(np.int64)
    return Entries(rows, columns, as_written(entries.data)).only(entries.data != 0)


def one_side(kind: str, name: str, ids: list[str], entries: Entries) -> RawNetwork:
    """Row i and column i are the same vertex."""
    rows, columns, weights = entries
    forward, backward = np.lexsort((columns, rows)), np.lexsort((rows, columns))
    symmetric = all(
        np.array_equal(one[forward], other[backward])
        for one, other in ((rows, columns), (columns, rows), (weights, weights))
    )
    if symmetric:
        entries = entries.only(rows <= columns)
    # One triangle may be half of an undirected network, or a whole acyclic one.
    triangular = bool((rows <= columns).all() or (rows >= columns).all())
    raw = _network(kind, name, ids, entries)
    raw.directed, raw.undirected_rows = (
        False if symmetric else None if triangular else True,
        symmetric,
    )
    return raw


def two_sides(
    kind: str, name: str, rows: list[str], columns: list[str], entries: Entries
) -> RawNetwork:
    """Each row and each column is a vertex. If the user wants arcs, they go from row to column."""
    entries = entries._replace(columns=entries.columns + len(rows))
    raw = _network(kind, name, rows + columns, entries)
    raw.directed, raw.labelled_by_side = False, True
    raw.sides, raw.first_side = ROWS_AND_COLUMNS, len(rows)
    return raw


def numbered_sides(
    kind: str,
    name: str,
    entries: Entries,
    shape: tuple[int, int],
    first: int,
    sides: tuple[str, str] = ROWS_AND_COLUMNS,
) -> RawNetwork:
    rows, columns = ([f"{sides[n]}:{first + i}" for i in range(shape[n])] for n in (0, 1))
    return replace(two_sides(kind, name, rows, columns, entries), sides=sides)


def _network(kind: str, name: str, ids: list[str], entries: Entries) -> RawNetwork:
    def load(index: int) -> Values:
        values, codes = np.unique(entries[index], return_inverse=True)
        return codes.astype(np.int32), [ids[v] for v in values] if index < 2 else values.tolist()

    def place(entry: int) -> str:
        return f"{name}, row {ids[entries.rows[entry]]}, column {ids[entries.columns[entry]]}"

    numbers = np.arange(len(ids), dtype=np.int32)
    return RawNetwork(
        kind,
        Table(name, 3, ["row", "column", "weight"], load, place),
        vertices=Table(name, 1, ["id"], lambda _: (numbers, ids), numbered_rows(name, "vertex")),
        is_matrix=True,
    )
