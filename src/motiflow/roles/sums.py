"""Sparse matrices of whole numbers, with a row for each vertex or each arc."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from motiflow import memory

type Matrix = sparse.csr_array[np.int64, tuple[int, int]]

BYTES_PER_ENTRY = 12


def matrix_of(
    rows: NDArray[Any],
    columns: NDArray[Any],
    amounts: NDArray[Any],
    height: int,
    width: int | None = None,
) -> Matrix:
    """Amounts in one place add up. By default it is as wide as it must be."""
    if width is None:
        width = int(columns.max(initial=-1)) + 1
    # SciPy keeps the type that it is given, and 32 bits make an entry a quarter smaller.
    index = np.int32 if max(height, width) < 2**31 else np.int64
    places: Any = rows.astype(index), columns.astype(index)
    matrix: Matrix = sparse.csr_array((amounts, places), shape=(height, width), dtype=np.int64)
    matrix.eliminate_zeros()
    return matrix


class Sum:
    """Adds up matrices of any width. Like sizes are merged, so an entry is seldom copied."""

    def __init__(self, height: int) -> None:
        self._parts: list[Matrix] = [sparse.csr_array((height, 0), dtype=np.int64)]

    def add(self, matrix: Matrix) -> None:
        self._parts.append(matrix)
        while len(self._parts) > 1 and self._parts[-2].nnz <= 2 * self._parts[-1].nnz:
            self._merge()

    def matrix(self) -> Matrix:
        while len(self._parts) > 1:
            self._merge()
        return self._parts[0]

    def _merge(self) -> None:
        one, other = self._parts.pop(), self._parts.pop()
        memory.require((one.nnz + other.nnz) * BYTES_PER_ENTRY, "the table of roles")
        one, other = of_one_width([one, other])
        self._parts.append(one + other if other.nnz else one)


def of_one_width(matrices: Sequence[Matrix]) -> list[Matrix]:
    """The narrower ones gain empty columns."""
    width = max(each.shape[1] for each in matrices)
    return [
        sparse.csr_array((each.data, each.indices, each.indptr), shape=(each.shape[0], width))
        for each in matrices
    ]
