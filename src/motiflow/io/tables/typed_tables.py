"""Tables whose cells have types: Parquet and Feather files, and pandas frames."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from motiflow.arrays import Int64s, to_arrow
from motiflow.errors import MotiflowError
from motiflow.io.files.limits import check_unpacked
from motiflow.io.files.unpack import Source
from motiflow.io.tables.column_names import VERTEX_IDS, end_columns
from motiflow.io.tables.table import (
    Table,
    Values,
    arrow_values,
    as_written,
    list_cell,
    name_key,
    numbered_rows,
    text_of,
)

if TYPE_CHECKING:
    import pandas

_DAMAGE = (pa.ArrowException, OSError, ValueError)
_MOST_EDGE_COLUMNS = 3  # of numbers alone, before a matrix is considered


class ArrowFile:
    """A Parquet or Feather file. A column of Parquet is unpacked only if it is needed."""

    MAGIC = (b"PAR1\x15", b"ARROW1\0", b"FEA1\0")

    def __init__(self, source: Source) -> None:
        self.name = source.name
        self._column: Callable[[int], pa.ChunkedArray]
        self._whole: Callable[[], pa.Table]
        try:
            (self._open_parquet if source.data.startswith(b"PAR") else self._open_feather)(source)
            self._index = (self._schema.pandas_metadata or {}).get("index_columns", [])
        except MotiflowError:
            raise
        except _DAMAGE as error:
            raise self._damaged(error) from None

    def table(self, of_vertices: bool) -> Table:
        names = self._schema.names

        def pick(index: int, rows: Int64s | None = None) -> Values:
            try:
                column = _plain(self._column(index))
                if len(column) != self._row_count:
                    raise ValueError("a column lacks rows")
                column = column if rows is None else column.take(to_arrow(rows))
                if pa.types.is_nested(column.type):
                    return _lists(self.name, names[index], column.to_pylist(), of_vertices)
                return arrow_values(column)
            except MotiflowError:
                raise
            except pa.ArrowNotImplementedError, KeyError, OverflowError:
                raise MotiflowError(
                    f"{self.name}: {names[index]!r} holds values of the type "
                    f"{self._schema.types[index]}. Store text or numbers in it."
                ) from None
            except _DAMAGE as error:
                raise self._damaged(error) from None

        place = numbered_rows(self.name)
        table = Table(self.name, len(names), names, pick, place, typed=True, pick=pick)
        return self._with_counted_index(table) if of_vertices else table

    def as_matrix(self, asked: bool) -> "pandas.DataFrame | None":
        """The frame that was saved, if it has the shape and the types of a matrix."""
        kinds = [field.type for field in self._schema if field.name not in self._index]
        texts = [n for n, kind in enumerate(kinds) if not pa.types.is_primitive(kind)]
        named = bool(texts) or len(kinds) < len(self._schema)
        likely = named or len(kinds) > _MOST_EDGE_COLUMNS or self._row_count == len(kinds)
        if not asked and (texts not in ([], [0]) or not likely or end_columns(self._schema.names)):
            return None
        try:
            frame: pandas.DataFrame = self._plain_whole().to_pandas()
        except (*_DAMAGE, KeyError, TypeError) as error:
            raise self._damaged(error) from None
        return frame

    def _plain_whole(self) -> pa.Table:
        whole = self._whole()
        columns = list(map(_plain, whole.columns))
        return pa.table(columns, whole.column_names, metadata=whole.schema.metadata)

    def _with_counted_index(self, table: Table) -> Table:
        """Of an index that counts, pandas stores only the start and the step. It may be the ids."""
        counted = next((index for index in self._index if isinstance(index, dict)), None)
        if counted is None or table.named(*VERTEX_IDS) is not None:
            return table
        codes = np.arange(self._row_count, dtype=np.int32)
        ids = (counted.get("start", 0) + counted.get("step", 1) * codes.astype(int)).tolist()

        def load(index: int) -> Values:
            return (codes, ids) if index == table.width else table.load(index)

        header = [*self._schema.names, str(counted.get("name") or "")]
        return replace(table, width=len(header), header=header, load=load, pick=None, added=1)

    def _open_parquet(self, source: Source) -> None:
        file = pq.ParquetFile(pa.py_buffer(source.data))
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        # Runs of one value take no room in the file, so rows count too.
        size = sum(group.total_byte_size + 8 * group.num_rows for group in groups)
        check_unpacked(source.name, size, source.limit)
        self._schema, self._row_count = file.schema_arrow, file.metadata.num_rows
        names = self._schema.names

        def column(index: int) -> pa.ChunkedArray:
            namesakes = file.read([names[index]], use_threads=False)
            return namesakes[names[:index].count(names[index])]

        self._column, self._whole = column, lambda: file.read(use_threads=False)

    def _open_feather(self, source: Source) -> None:
        if source.data.startswith(b"FEA1"):  # the first version, which has no compression
            import pyarrow.feather

            table = pyarrow.feather.read_table(pa.BufferReader(source.data))
        else:
            file, batches, size = pa.ipc.open_file(pa.py_buffer(source.data)), [], 0
            for number in range(file.num_record_batches):
                batches.append(file.get_batch(number))
                size += batches[-1].get_total_buffer_size() + 8 * len(batches[-1])
                check_unpacked(source.name, size, source.limit)
            table = pa.Table.from_batches(batches, file.schema)
        table.validate(full=True)  # Arrow trusts the offsets in such a file
        self._schema, self._row_count = table.schema, len(table)
        self._column, self._whole = table.column, lambda: table

    def _damaged(self, error: Exception) -> MotiflowError:
        reason = str(error).partition("\n")[0]
        return MotiflowError(f"{self.name} is truncated or damaged ({reason}). Save it again.")


def _plain(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Without categories, and without the views of strings on which much of Arrow fails."""
    if pa.types.is_dictionary(column.type):
        kind = column.type.value_type
        kind = pa.large_string() if pa.types.is_string_view(kind) else kind
        chunks = [chunk.dictionary.cast(kind).take(chunk.indices) for chunk in column.chunks]
        return pa.chunked_array(chunks, kind)
    return column.cast(pa.large_string()) if pa.types.is_string_view(column.type) else column


def frame_table(frame: "pandas.DataFrame", of_vertices: bool, name: str | None = None) -> Table:
    name = name or f"The {'vertex' if of_vertices else 'edge'} frame"
    if _index_holds_ids(frame, of_vertices):
        titles = ["" if title is None else title for title in frame.index.names]
        frame = frame.reset_index(names=titles, allow_duplicates=True)

    def pick(index: int, rows: Int64s | None = None) -> Values:
        column = frame.iloc[:, index] if rows is None else frame.iloc[rows, index]
        try:
            codes, values = column.factorize()
        except TypeError:
            return _lists(name, str(frame.columns[index]), column.tolist(), of_vertices)
        if str(column.dtype).lower().startswith(("float32", "float[")):
            values = as_written(np.asarray(values, np.float32))
        # A missing value has code -1, which picks the last of the values.
        return codes.astype(np.int32), values.tolist() + ([None] if (codes < 0).any() else [])

    width = len(frame.columns)
    header = None if list(frame.columns) == list(range(width)) else list(map(str, frame.columns))
    return Table(name, width, header, pick, numbered_rows(name), typed=True, pick=pick)


def _index_holds_ids(frame: "pandas.DataFrame", of_vertices: bool) -> bool:
    """An index of integers without a name is mostly what filtering or sorting left behind."""
    if any(title is not None and title not in frame.columns for title in frame.index.names):
        return True
    if not of_vertices or any(name_key(str(title)) in VERTEX_IDS for title in frame.columns):
        return False
    return frame.index.dtype.kind not in "iu" or len(frame.columns) == 1


def _lists(name: str, title: str, cells: list[Any], allowed: bool) -> Values:
    """A vertex may have a list of labels."""
    if not allowed or any(isinstance(cell, dict) for cell in cells):
        raise MotiflowError(f"{name}: {title!r} holds lists or records. Store one value in a cell.")
    many = (list, tuple, set, np.ndarray)
    values = [list_cell(map(text_of, cell)) if isinstance(cell, many) else cell for cell in cells]
    return np.arange(len(cells), dtype=np.int32), values
