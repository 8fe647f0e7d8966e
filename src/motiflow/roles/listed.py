"""Roles in given patterns of any size, from a listing of their occurrences."""

import math
from collections.abc import Sequence
from functools import cache, partial
from itertools import chain, permutations, product

import numpy as np

from motiflow.arrays import Int32s, Int64s
from motiflow.counting.team import Share, Team
from motiflow.errors import MotiflowError
from motiflow.graph.label_sets import matching
from motiflow.graph.network import Network, arc_numbers
from motiflow.graph.pattern import Edge, Pattern, reordered
from motiflow.graph.symmetry import orbits
from motiflow.matching.search import Limit, PatternSearch
from motiflow.roles.sums import Matrix, Sum, matrix_of

Groups = Sequence[Sequence[int]]  # of a pattern's positions, or of its edges: each is a column

KEYS_AT_ONCE = 2**21


class TooManyOccurrences(Exception):
    """The listing has passed its budget."""


def count_listed(
    network: Network,
    of: str,
    patterns: Sequence[Pattern],
    groups: Sequence[Groups],
    threads: int,
    *,
    known_counts: Limit = None,
    budget: float = math.inf,
) -> Matrix:
    """[vertex or arc, group]: the occurrences in which it stands at a place of that group."""
    search = PatternSearch(network.alphabet, patterns)
    places = _Places(network, of, search, groups)

    def count(_: object, share: Share) -> Matrix:
        total, listed = Sum(places.height), 0
        keys: list[Int64s] = []
        for indices, vertices in search.listings(
            network.links, known_counts, share.part, share.parts
        ):
            share.report(0)
            listed += len(indices) * share.parts
            if listed > budget:
                raise TooManyOccurrences
            keys.append(places.keys(indices, vertices))
            if sum(map(len, keys)) > KEYS_AT_ONCE:
                total.add(places.matrix(keys))
                keys = []
        total.add(places.matrix(keys))
        return total.matrix()

    total = Sum(places.height)
    with Team(max(pattern.size for pattern in patterns)) as team:
        for part in team.run(count, range(threads)):
            total.add(part)
    return total.matrix()


class _Places:
    """Writes each vertex or edge of an occurrence as a key: its row, and then its column."""

    def __init__(
        self, network: Network, of: str, search: PatternSearch, groups: Sequence[Groups]
    ) -> None:
        self._network, self._patterns = network, search.patterns
        self._arc_numbers = partial(arc_numbers, network) if of == "edges" else None
        self.height = network.edge_count if of == "edges" else network.vertex_count
        most = max(sum(map(len, each)) for each in groups)
        self._columns = np.full((len(groups), most), -1)  # [pattern, place]
        self._ends = np.zeros((2, len(groups), most), np.int64)
        self._width = 0
        for index, pattern in enumerate(self._patterns):
            if of == "edges":
                self._ends[:, index, : len(pattern.edges)] = list(zip(*pattern.edges, strict=True))[
                    :2
                ]
            for group in groups[index]:
                self._columns[index, group] = self._width
                self._width += 1
        # With several labels a vertex may fit two roles of one occurrence, and counts for both.
        ambiguous = search.plan.patterns[search.plan.ambiguous]
        self._ambiguous = [index for index in ambiguous.tolist() if len(groups[index]) > 1]
        for pattern in filter(has_wildcard, (self._patterns[i] for i in self._ambiguous)):
            raise MotiflowError(
                f"In {pattern} a vertex has no single role: wildcards and stated labels can "
                "change places. State every label."
            )
        self._fitting = cache(
            lambda label: matching(label, network.label_names, network.label_sets)
        )

    def keys(self, indices: Int32s, vertices: Int32s) -> Int64s:
        is_ambiguous = np.isin(indices, self._ambiguous)
        if is_ambiguous.any():
            fits = [
                self._every_fit(i, vertices[indices == i]) for i in np.unique(indices[is_ambiguous])
            ]
            return np.concatenate(
                [self.keys(indices[~is_ambiguous], vertices[~is_ambiguous]), *fits]
            )
        keys = self._keys(indices, vertices)
        return keys[keys >= 0]

    def matrix(self, blocks: Sequence[Int64s]) -> Matrix:
        keys, counts = np.unique(
            np.concatenate([np.zeros(0, np.int64), *blocks]), return_counts=True
        )
        rows, columns = np.divmod(keys, self._width)
        return matrix_of(rows, columns, counts, self.height, self._width)

    def _keys(self, indices: Int32s, vertices: Int32s) -> Int64s:
        """[occurrence, place], with -1 beyond the places of its pattern."""
        columns, rows = self._columns[indices], vertices.astype(np.int64)
        if self._arc_numbers:
            rows = self._arc_numbers(
                *(np.take_along_axis(rows, ends[indices], 1) for ends in self._ends)
            )
        return np.where(columns < 0, -1, rows * self._width + columns)

    def _every_fit(self, index: int, vertices: Int32s) -> Int64s:
        pattern, found = self._patterns[index], []
        fits = np.array([self._fitting(label) for label in pattern.labels])
        for order in _symmetries(pattern.size, pattern.edges, pattern.directed):
            moved = vertices.copy()
            moved[:, : pattern.size] = vertices[:, order]
            labels = self._network.label_codes[vertices[:, order]]
            rows = np.flatnonzero(fits[np.arange(pattern.size), labels].all(axis=1))
            keys = self._keys(np.full(len(rows), index), moved[rows])
            found.append((keys * len(vertices) + rows[:, None])[keys >= 0])
        return np.unique(np.concatenate(found)) // len(vertices)


def has_wildcard(pattern: Pattern) -> bool:
    return None in pattern.labels or any(edge.label is None for edge in pattern.edges)


def orbits_of(pattern: Pattern, of: str) -> Groups:
    """The positions, or the edges, that the pattern's symmetries exchange, by their first."""
    colours = tuple(map(pattern.labels.index, pattern.labels))
    return _orbits(colours, pattern.edges, pattern.directed, of)


@cache
def _orbits(colours: tuple[int, ...], edges: tuple[Edge, ...], directed: bool, of: str) -> Groups:
    """Each edge becomes a vertex between its ends, so that nauty gives its orbit too."""
    size, labels = len(colours), [edge.label for edge in edges]
    arcs = np.zeros((size + len(edges),) * 2, int)
    for middle, (source, target, _) in enumerate(edges, size):
        arcs[source, middle] = arcs[middle, target] = 1
    arcs = arcs if directed else arcs | arcs.T
    least = orbits(arcs.tolist(), [*colours, *(size + labels.index(label) for label in labels)])
    least = least[:size] if of == "vertices" else least[size:]
    return [[i for i, first in enumerate(least) if first == orbit] for orbit in sorted(set(least))]


@cache
def _symmetries(size: int, edges: tuple[Edge, ...], directed: bool) -> list[list[int]]:
    """The orders of a shape's vertices that leave its edges as they are."""
    shape = Pattern(("",) * size, edges, directed)
    groups = orbits_of(shape, "vertices")
    places = np.argsort(np.concatenate(groups))
    orders = (
        np.array([*chain(*moved)])[places].tolist() for moved in product(*map(permutations, groups))
    )
    return [order for order in orders if reordered(shape, order) == shape]
