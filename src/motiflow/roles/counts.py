"""How often each vertex or edge takes each role in induced occurrences.

A role is a class and one of its orbits: the positions, or the edges, that its symmetries exchange.
Whole sizes up to 5 are counted in bulk. Given motifs are listed, unless bulk is quicker.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from scipy import sparse

from motiflow import memory
from motiflow.arrays import Floats, Int64s, to_arrow, to_arrow_text
from motiflow.counting.census import census_table, count_classes
from motiflow.counting.estimate import YEAR, describe_seconds, estimate_cost
from motiflow.errors import MotiflowError
from motiflow.graph.label_sets import counts_each, matching
from motiflow.graph.links import Links, end_vertices
from motiflow.graph.network import Network
from motiflow.graph.pattern import Pattern
from motiflow.roles import bulk
from motiflow.roles.columns import COLUMN_SCHEMA, MotifColumns, RoleColumns
from motiflow.roles.listed import Groups, TooManyOccurrences, count_listed, has_wildcard, orbits_of
from motiflow.roles.sums import BYTES_PER_ENTRY, Matrix, Sum, matrix_of
from motiflow.wording import roughly

Part = TypeVar("Part")

# Only the choice of a method, and refusals, rest on these.
_SECONDS_PER_PLACE_LISTED, _SECONDS_PER_PATTERN = 25e-9, 100e-6
_SECONDS_PER_LINK_READ, _SECONDS_PER_ENTRY, _SECONDS_PER_ROLE = 10e-9, 50e-9, 2e-6
SECONDS_ALWAYS_LISTED = 0.3  # so that a small job never compiles the second kernel
_COPIES_OF_ANSWER, _BYTES_PER_COLUMN = 3, 1500
_BYTES_PER_LONG_ROW, _ROWS_PER_CHUNK = 120, 2**20
_BYTES_NOT_WORTH_AN_ESTIMATE = 2**30
_BENEFIT_OF_DOUBT = 2  # the count checks memory again as it grows


class Roles(NamedTuple):
    """Row i is vertex i of the network, or its arc i. Only roles that occur have a column."""

    counts: Matrix
    columns: pa.Table  # of `COLUMN_SCHEMA`

    def names(self) -> list[str]:
        pairs = zip(
            self.columns["motif"].to_pylist(), self.columns["orbit"].to_pylist(), strict=True
        )
        return [f"{motif}@{orbit}" for motif, orbit in pairs]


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
        check_cost(network, sizes, of)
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

    parts = [part for _, part in _by_the_quicker(network, of, patterns, counts, listed, in_bulk)]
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
    counts: Int64s | None = None,
) -> Matrix:
    """[vertex or arc, motif]: how many of the motif's occurrences hold it, in any role.

    `motifs` are the ids of distinct patterns. Their `counts`, if exact, save time.
    """
    patterns = list(map(Pattern.from_id, motifs))
    if patterns and all(map(_is_shape, patterns)):
        patterns = [
            Pattern(("",) * p.size, [e[:2] for e in p.edges], p.directed).canonical()
            for p in patterns
        ]
        network, motifs = without_labels(network), list(map(str, patterns))

    def listed(rows: Int64s, budget: float) -> Matrix:
        some = [patterns[row] for row in rows]
        groups = [[range(p.size if of == "vertices" else len(p.edges))] for p in some]
        known = None if counts is None else counts[rows]
        return count_listed(network, of, some, groups, threads, known_counts=known, budget=budget)

    def in_bulk(rows: Int64s, size: int) -> Matrix:
        _refuse_overflow(network.links, size)
        columns = MotifColumns(network.alphabet, [size], [motifs[row] for row in rows])
        return bulk.count_in_bulk(network, of, [size], columns, threads)

    total = Sum(_height(network, of))
    total.add(sparse.csr_array((_height(network, of), len(motifs)), dtype=np.int64))
    for rows, matrix in _by_the_quicker(network, of, patterns, counts, listed, in_bulk):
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


def seconds_for(network: Network, of: str, size: int, counts: Floats | Int64s) -> float:
    """What it takes to go through some classes of one size, which have these counts."""
    return min(_seconds_listed(of, size, counts), _seconds_in_bulk(network, of, size))


def _by_the_quicker(
    network: Network,
    of: str,
    patterns: Sequence[Pattern],
    counts: Int64s | None,
    listed: Callable[[Int64s, float], Part],
    in_bulk: Callable[[Int64s, int], Part],
) -> Iterator[tuple[Int64s, Part]]:
    """Yield some of the patterns at a time, and their counts.

    Where their occurrences are not known, list them until bulk would have been quicker.
    """
    is_class = cache(partial(_is_label_of_classes, network))
    sizes = np.array(
        [0 if has_wildcard(p) or not all(map(is_class, p.labels)) else p.size for p in patterns]
    )
    for size in np.unique(sizes).tolist():
        rows = np.flatnonzero(sizes == size)
        seconds = max(
            _seconds_in_bulk(network, of, size) if size else math.inf, SECONDS_ALWAYS_LISTED
        )
        if counts is not None:
            is_quicker = _seconds_listed(of, size, counts[rows]) <= seconds
            yield rows, listed(rows, math.inf) if is_quicker else in_bulk(rows, size)
            continue
        with suppress(TooManyOccurrences):
            yield rows, listed(rows, seconds / (_SECONDS_PER_PLACE_LISTED * max(size, 1)))
            continue
        yield rows, in_bulk(rows, size)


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
    _refuse_overflow(network.links, max(sizes))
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


def _trees(links: Links, size: int) -> Floats:
    """For each vertex, a bound on the subgraphs that hold it: the trees that grow from it.

    Their generating function is at most exp(z * the sum of those of its neighbours).
    """
    vertices = end_vertices(links)
    trees: list[Floats] = [np.ones(len(links.labels))]
    branches: list[Floats] = []
    for edges in range(1, size):
        branches.append(np.bincount(vertices, trees[-1][links.neighbours], len(links.labels)))
        trees.append(
            np.sum([(j + 1) * each * trees[-1 - j] for j, each in enumerate(branches)], axis=0)
            / edges
        )
    return trees[-1]


def _refuse_overflow(links: Links, size: int) -> None:
    most = _trees(links, size).max(initial=0)
    if most * bulk.WHOLE >= 2**63:
        raise MotiflowError(
            f"One vertex is in up to {roughly(most)} subgraphs of size {size}, too many to count "
            "in 64 bits. Use a smaller size, or remove the largest hubs."
        )


def _possible_roles(links: Links, size: int) -> float:
    """Within a small factor, where every label and link type occurs everywhere."""
    labelled = float(links.label_count) ** size * float(len(links.reverse)) ** math.comb(size, 2)
    return labelled / math.factorial(size - 1)


def _entries(links: Links, trees: Floats, roles: float, on_links: bool) -> float:
    """A vertex has no more roles than occurrences. Nor has a link, which takes a share of those."""
    if not on_links:
        return float(np.minimum(trees, roles).sum())
    degrees = np.diff(links.offsets)
    return float(np.minimum(trees, roles * degrees / 2).sum())


def _seconds_listed(of: str, size: int, counts: Floats | Int64s) -> float:
    places = size if of == "vertices" else 3 * size  # each edge must be looked up
    return (
        float(counts.sum(dtype=float)) * places * _SECONDS_PER_PLACE_LISTED
        + len(counts) * _SECONDS_PER_PATTERN
    )


def _seconds_in_bulk(network: Network, of: str, size: int) -> float:
    links = network.links
    if not bulk.supports(links, of, size):
        return math.inf
    trees, roles = _trees(links, size), _possible_roles(links, size)
    entries = _entries(links, trees, roles, bulk.anchor_size(of, size) == 2)
    return (
        bulk.links_read(links, of, size) * _SECONDS_PER_LINK_READ
        + entries * _SECONDS_PER_ENTRY
        + min(roles, entries) * _SECONDS_PER_ROLE
    )


def check_cost(network: Network, sizes: Sequence[int], of: str) -> None:
    """Refuse a table that cannot fit, or would take over a year. A rough bound clears most."""
    links, size, on_links = network.links, max(sizes), of == "edges"
    trees, roles = _trees(links, size), _possible_roles(links, size)
    if size <= bulk.LARGEST_SIZE and not counts_each(network.label_sets):
        entries = _entries(links, trees, roles, on_links)
        if _bytes(entries, min(roles, entries)) < _BYTES_NOT_WORTH_AN_ESTIMATE:
            return
    cost = estimate_cost(network, size)
    roles = cost.classes * size
    trees *= size * max(cost.occurrences, cost.combinations) / max(trees.sum(), 1)
    entries = _entries(links, trees, roles, on_links)
    needed, free = _bytes(entries, roles), memory.available_bytes()
    seconds = seconds_for(network, of, size, np.array([cost.occurrences]))
    remedy = (
        "Use a smaller size, merge labels into fewer, or give `motifs` (--motifs). To go on all "
        "the same, set `ignore_estimate` (--ignore-estimate)."
    )
    if needed > _BENEFIT_OF_DOUBT * free:
        raise MotiflowError(
            f"The roles of size {size} would fill about {roughly(entries)} cells in "
            f"{roughly(roles)} columns and need about {needed / memory.MEGABYTE:,.0f} MB, and "
            f"{free / memory.MEGABYTE:,.0f} MB are free. {remedy}"
        )
    if seconds > YEAR:
        raise MotiflowError(
            f"The roles of size {size} would take roughly {describe_seconds(seconds)} of CPU "
            f"time, and the limit is one year. {remedy}"
        )


def _bytes(entries: float, columns: float) -> float:
    return entries * BYTES_PER_ENTRY * _COPIES_OF_ANSWER + columns * _BYTES_PER_COLUMN
