"""Rows of a Parquet file by number: from memory, or from only the row groups that hold them."""

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from motiflow.arrays import Int64s, offsets_of, to_arrow

# About 1 GB in memory.
_MOST_ROWS_HELD = 3_000_000


class RowReader:
    """Keeps the file open, so that a later run that replaces it cannot change the answers."""

    def __init__(self, file: pq.ParquetFile) -> None:
        self._file = file
        self._held: pa.Table | None = None
        groups = range(file.num_row_groups)
        lengths = [file.metadata.row_group(group).num_rows for group in groups]
        self._group_offsets = offsets_of(np.array(lengths, np.int64))

    def hold(self) -> None:
        """Read the whole file now, if it is small enough, to make each later `take` quick."""
        if self._file.metadata.num_rows <= _MOST_ROWS_HELD:
            # Arrow joins the chunks of a column anew for every take.
            self._held = self._file.read().combine_chunks()

    def cost(self, rows: Int64s) -> int:
        """How many rows must be read from disk to take these."""
        if self._held is not None:
            return 0
        groups = np.unique(np.searchsorted(self._group_offsets, rows, "right") - 1)
        return int(np.diff(self._group_offsets)[groups].sum())

    def take(self, rows: Int64s, columns: list[str] | None = None) -> pa.Table:
        if self._held is not None:
            table = self._held if columns is None else self._held.select(columns)
            return table.take(to_arrow(rows))
        if (np.diff(rows) > 0).all():
            return self._read(rows, columns)
        order = np.argsort(rows)
        return self._read(rows[order], columns).take(to_arrow(np.argsort(order)))

    def _read(self, ascending: Int64s, columns: list[str] | None) -> pa.Table:
        cuts = np.searchsorted(ascending, self._group_offsets)
        parts = [self._file.read_row_groups([], columns)]
        for group in np.flatnonzero(np.diff(cuts)).tolist():
            within = ascending[cuts[group] : cuts[group + 1]] - self._group_offsets[group]
            parts.append(self._file.read_row_group(group, columns).take(to_arrow(within)))
        return pa.concat_tables(parts)
