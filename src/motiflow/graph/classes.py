"""Many labelled classes of one size, as arrays of codes."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from motiflow.arrays import Int32s, Int64s


class Classes(NamedTuple):
    """Class i has the link types `shapes[shape[i]]` and the vertex labels `labels[i]`.

    Vertices are in canonical order, and codes are those of one `Alphabet`.
    """

    shapes: Int32s  # [shape, from, to]
    shape: Int32s
    labels: Int32s  # [class, vertex]

    @property
    def size(self) -> int:
        return int(self.labels.shape[1])

    def take(self, rows: NDArray[Any] | slice) -> Classes:
        """Some of the classes, with only the shapes that they use."""
        shape = self.shape[rows]
        used = np.bincount(shape, minlength=len(self.shapes)) > 0
        renumbered = (np.cumsum(used) - 1).astype(np.int32)
        return Classes(self.shapes[used], renumbered[shape], self.labels[rows])


def sort_order(classes: Classes) -> Int64s:
    """Order classes by number of links, shape and labels, however they were found."""
    # The upper triangle decides: each type below it is the reverse of one that comes earlier.
    pairs = classes.shapes.transpose(1, 2, 0)[np.triu_indices(classes.size, 1)]
    shape_keys = _packed([np.count_nonzero(pairs, axis=0), *(pairs.max(initial=0) - pairs)])
    shape_ranks = np.argsort(np.argsort(shape_keys))
    return np.argsort(_packed([shape_ranks[classes.shape], *classes.labels.T]))


def _packed(columns: list[NDArray[Any]]) -> Int64s:
    """One number a row that sorts as the columns do: several times quicker than a lexsort."""
    keys, span = np.zeros(len(columns[0]), np.int64), 1
    for column in columns:
        radix = int(column.max(initial=0)) + 1
        if span * radix >= 2**63:
            keys, span = np.unique(keys, return_inverse=True)[1], len(keys)
        keys *= radix
        keys += column
        span *= radix
    return keys
