"""How often each vertex or edge takes each role in induced occurrences.

A role is a class and one of its orbits: the positions, or the edges, that its symmetries exchange.
Whole sizes up to 5 are counted in bulk. Given motifs are listed, unless bulk is quicker.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from scipy import sparse

from motiflow import memory
from motiflow.arrays import Int64s, to_arrow, to_arrow_text
from motiflow.counting.census import census_table, count_classes
from motiflow.graph.label_sets import counts_each, matching
from motiflow.graph.network import Network
from motiflow.graph.pattern import Edge, Pattern
from motiflow.roles import bulk, cost
from motiflow.roles.columns import COLUMN_SCHEMA, MotifColumns, RoleColumns
from motiflow.roles.listed import Groups, TooManyOccurrences, count_listed, has_wildcard, orbits_of
from motiflow.roles.sums import Matrix, Sum, matrix_of

SECONDS_ALWAYS_IN_BULK = 0.5  # so that a small run compiles one kernel, and not two
_BYTES_PER_LONG_ROW, _ROWS_PER_CHUNK = 120, 2**20


class Roles(NamedTuple):
    """Row i is vertex i of the network, or its arc i. Only roles that occur have a column."""

    counts: Matrix
    columns: pa.Table  # of `COLUMN_SCHEMA`

    def names(self) -> list[str]:
        motifs, orbits = self.columns["motif"].to_pylist(), self.columns["orbit"].to_pylist()
        return [f"{motif}@{orbit}" for motif, orbit in zip(motifs, orbits, strict=True)]


def roles_of_sizes(
    network: Network,
    sizes: Sequence[int],
    of: str = "vertices",
    threads: int = 1,
    *,
    ignore_estimate: bool = False,
) -> Roles:
    """The roles in every class of these sizes, in the order of the census."""
    if not ignore_estimate:
        cost.check_cost(network, sizes, of)
    small = [size for size in sorted(sizes) if bulk.supports(network.links, of, size)]
    parts = [_in_bulk(network, of, small, None, threads)] if small else []
    for size in sorted(set(sizes) - set(small)):
        census = census_table(*count_classes(network, size, threads=threads), network.alphabet)
        patterns = list(map(Pattern.from_id, census["motif"].to_pylist()))
        parts.append(
            roles_of_motifs(network, patterns, of, threads, counts=census["count"].to_numpy())
        )
    return _joined(network, of, parts)


def roles_of_motifs(
    network: Network,
    patterns: Sequence[Pattern],
    of: str = "vertices",
    threads: int = 1,
    *,
    counts: Int64s | None = None,
) -> Roles:
    """The roles in some patterns, which are in the order of their ids. `counts` must be exact."""

    def listed(rows: Int64s, budget: float) -> Roles:
        some = [patterns[row] for row in rows]
        groups = [orbits_of(pattern, of) for pattern in some]
        known = None if counts is None else counts[rows]
        matrix = count_listed(network, of, some, groups, threads, known_counts=known, budget=budget)
        used = _used(matrix)
        return Roles(matrix[:, used], _named(some, groups).take(to_arrow(used)))

    def in_bulk(rows: Int64s, size: int) -> Roles:
        return _in_bulk(network, of, [size], [str(patterns[row]) for row in rows], threads)

    sizes = _sizes_as_classes(network, patterns)
    parts = [part for _, part in _by_the_quicker(network, of, sizes, counts, listed, in_bulk)]
    roles = _joined(network, of, parts)
    given = pc.index_in(roles.columns["motif"], to_arrow_text(list(map(str, patterns))))
    order = np.argsort(given.to_numpy(), kind="stable")
    return Roles(roles.counts[:, order], roles.columns.take(to_arrow(order)))


def participation(
    network: Network,
    motifs: Sequence[str],
    of: str = "vertices",
    threads: int = 1,
    *,
    size: int | None = None,
    counts: Int64s | None = None,
) -> Matrix:
    """[vertex or arc, motif]: how many of the motif's occurrences hold it, in any role.

    `motifs` are the ids of distinct patterns. For classes of one census, its `size` and their exact
    `counts` save time.
    """
    if size is None:
        patterns = list(map(Pattern.from_id, motifs))
        if patterns and all(map(_is_shape, patterns)):
            bare = [
                Pattern(("",) * p.size, tuple(Edge(*e[:2]) for e in p.edges), p.directed)
                for p in patterns
            ]
            return participation(without_labels(network), [p.id for p in bare], of, threads)
        sizes = _sizes_as_classes(network, patterns)
    else:
        sizes = np.full(len(motifs), size)

    def listed(rows: Int64s, budget: float) -> Matrix:
        some = [Pattern.from_id(motifs[row]) for row in rows]
        groups = [[range(p.size if of == "vertices" else len(p.edges))] for p in some]
        known = None if counts is None else counts[rows]
        return count_listed(network, of, some, groups, threads, known_counts=known, budget=budget)

    def in_bulk(rows: Int64s, size: int) -> Matrix:
        cost.refuse_overflow(network.links, size)
        columns = MotifColumns(network.alphabet, [size], [motifs[row] for row in rows])
        return bulk.count_in_bulk(network, of, [size], columns, threads)

    total = Sum(_height(network, of))
    total.add(sparse.csr_array((_height(network, of), len(motifs)), dtype=np.int64))
    for rows, matrix in _by_the_quicker(network, of, sizes, counts, listed, in_bulk):
        own = np.arange(matrix.shape[1])
        total.add(matrix @ matrix_of(own, rows[own], np.ones_like(own), len(own), len(motifs)))
    return total.matrix()


def role_table(network: Network, patterns: Sequence[Pattern], threads: int = 1) -> pa.Table:
    """The `long_table` of the vertices of some patterns."""
    roles = roles_of_motifs(network, [pattern.canonical() for pattern in patterns], threads=threads)
    return long_table(network, roles, "vertices")


def long_table(network: Network, roles: Roles, of: str) -> pa.Table:
    """A row for each count: by role, and then the greatest first."""
    entries = roles.counts.tocoo()
    memory.require(entries.nnz * _BYTES_PER_LONG_ROW, "a row for each count")
    order = np.lexsort((entries.row, -entries.data, entries.col))
    # Text has 32-bit offsets, so a long table is in chunks.
    chunks = np.split(order, range(_ROWS_PER_CHUNK, len(order), _ROWS_PER_CHUNK))
    ids = row_ids(network, of)
    names = ["motif", "orbit", "positions", *(["vertex"] if of == "vertices" else ids), "count"]
    return pa.concat_tables(
        pa.table(
            [
                *roles.columns.take(to_arrow(entries.col[chunk])).columns,
                *(each.take(to_arrow(entries.row[chunk])) for each in ids.values()),
                to_arrow(entries.data[chunk]),
            ],
            names,
        )
        for chunk in chunks
    )


def row_ids(network: Network, of: str) -> dict[str, pa.Array]:
    ids = to_arrow_text(network.ids.tolist())
    if of == "vertices":
        return {"id": ids}
    return {
        "source": ids.take(to_arrow(network.arcs.sources)),
        "target": ids.take(to_arrow(network.arcs.targets)),
    }


def without_labels(network: Network) -> Network:
    """The network whose classes are this one's shapes."""
    return replace(
        network,
        label_names=("",),
        label_codes=np.zeros_like(network.label_codes),
        label_sets=None,
        edge_label_names=("",),
        arcs=network.arcs._replace(labels=np.zeros_like(network.arcs.labels)),
    )


def _by_the_quicker[Part](
    network: Network,
    of: str,
    sizes: Int64s,
    counts: Int64s | None,
    listed: Callable[[Int64s, float], Part],
    in_bulk: Callable[[Int64s, int], Part],
) -> Iterator[tuple[Int64s, Part]]:
    """Yield the motifs of each size, and their counts. Those of size 0 can only be listed.

    Where their occurrences are not known, list them until bulk would have been quicker.
    """
    for size in np.unique(sizes).tolist():
        rows = np.flatnonzero(sizes == size)
        seconds = cost.seconds_in_bulk(network, of, size) if size else math.inf
        if seconds >= SECONDS_ALWAYS_IN_BULK and (
            counts is None or cost.seconds_listed(of, size, counts[rows]) <= seconds
        ):
            with suppress(TooManyOccurrences):
                yield rows, listed(rows, seconds / (cost.SECONDS_PER_PLACE_LISTED * max(size, 1)))
                continue
        yield rows, in_bulk(rows, size)


def _sizes_as_classes(network: Network, patterns: Sequence[Pattern]) -> Int64s:
    """The size of each pattern, or 0 if it is not one class of a census."""
    is_class = cache(partial(_is_label_of_classes, network))
    sizes = [0 if has_wildcard(p) or not all(map(is_class, p.labels)) else p.size for p in patterns]
    return np.array(sizes, np.int64)


def _is_shape(pattern: Pattern) -> bool:
    """Whether it asks for no label, in a network that has some."""
    return has_wildcard(pattern) and not any([*pattern.labels, *(e.label for e in pattern.edges)])


def _is_label_of_classes(network: Network, label: str) -> bool:
    """Whether the label fits the same vertices in a pattern as in a class of the census."""
    names, sets = network.label_names, network.label_sets
    if label not in names:
        return False
    if sets is None or not counts_each(sets):
        return True
    return matching(label, names, sets).tolist() == [label in sets.parts_of(n) for n in names]


def _in_bulk(
    network: Network, of: str, sizes: Sequence[int], motifs: Sequence[str] | None, threads: int
) -> Roles:
    cost.refuse_overflow(network.links, max(sizes))
    columns = RoleColumns(network.alphabet, of, sizes, motifs)
    matrix = bulk.count_in_bulk(network, of, sizes, columns, threads)
    order, names = columns.named(_used(matrix))
    return Roles(matrix[:, order], names)


def _used(matrix: Matrix) -> Int64s:
    is_used = np.zeros(matrix.shape[1], bool)
    is_used[matrix.indices] = True
    return np.flatnonzero(is_used)


def _named(patterns: Sequence[Pattern], groups: Sequence[Groups]) -> pa.Table:
    rows = [
        {"motif": motif, "orbit": orbit, "places": places}
        for motif, orbits in zip(map(str, patterns), groups, strict=True)
        for orbit, places in enumerate(orbits)
    ]
    return pa.Table.from_pylist(rows, COLUMN_SCHEMA)


def _joined(network: Network, of: str, parts: Sequence[Roles]) -> Roles:
    if len(parts) == 1:
        return parts[0]
    nothing = sparse.csr_array((_height(network, of), 0), dtype=np.int64)
    return Roles(
        sparse.hstack([nothing, *(part.counts for part in parts)], format="csr"),
        pa.concat_tables([COLUMN_SCHEMA.empty_table(), *(part.columns for part in parts)]),
    )


def _height(network: Network, of: str) -> int:
    return network.vertex_count if of == "vertices" else network.edge_count
