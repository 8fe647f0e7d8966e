"""The mean and variance of a pattern's non-induced count under the expected-degree model.

The chance that given vertices hold some edges is a product: a rate for each edge, and a moment of
the degrees for each vertex. That gives the mean. The second moment is the same product for two
copies of the pattern, summed over the ways in which they can share vertices (Picard et al. 2008).

A vertex of the pattern may fit several groups of the model, as a wildcard does. So each product is
a table with an axis for each vertex, which runs over the groups that the vertex fits.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations, permutations
from math import factorial, fsum, perm, prod
from typing import NamedTuple

import numpy as np

from motiflow.arrays import Bools, Floats, Int64s
from motiflow.errors import MotiflowError
from motiflow.graph.pattern import Edge, Pattern
from motiflow.nulls.expected_degree import ENTERING, LEAVING, Degree, ExpectedDegrees

LARGEST_SIZE = 6  # two copies can share vertices in 13,327 ways, and in ten times as many at 7
_MOST_CELLS = 4 * 10**6  # in one table
_MOST_WORK = 10**8  # cells, in the tables of all the ways to share every vertex

Places = tuple[int, ...]  # of vertices in the pattern


class Fitted(NamedTuple):
    """A pattern in the terms of the model."""

    groups: list[Int64s]  # that each vertex may be in
    edges: list[Edge]  # with the label None where the model is that of all edges


class Moments(NamedTuple):
    mean: float
    variance: float
    surplus: float  # at most this share of the mean comes from probabilities above 1


class _Copy(NamedTuple):
    """One of two copies of the pattern, seen from the vertices that they share."""

    fits: Bools  # [shared vertex, group]
    edges: set[Edge]  # among the shared vertices
    degrees: list[list[Degree]]  # that the other edges ask of each shared vertex
    table: Floats  # all other factors, summed over the groups of the other vertices

    def table_for(self, fits: Bools) -> Floats:
        """The cells of some of its groups."""
        table = self.table
        for axis, (own, wanted) in enumerate(zip(self.fits, fits, strict=True)):
            table = table.compress(wanted[own], axis)
        return table


def fitted_pattern(model: ExpectedDegrees, pattern: Pattern) -> Fitted:
    """Refuses a pattern that the formulas cannot serve."""
    groups = [model.groups_with(label) for label in pattern.labels]
    _check_cost(pattern, groups)
    return Fitted(groups, _modelled_edges(pattern, model.network.edge_label_names))


def count_moments(model: ExpectedDegrees, pattern: Fitted) -> Moments:
    vertices, size = model.vertex_count, len(pattern.groups)
    if not all(map(len, pattern.groups)):  # only unlinked vertices have one of its labels
        return Moments(0, 0, 0)
    chances = _Chances(model, pattern)
    single = chances.of_one_copy()
    # Copies that share nothing are independent. The mean's square comes off in whole numbers.
    terms = [(perm(vertices, 2 * size) - perm(vertices, size) ** 2) * single**2]
    for shared in range(1, size + 1):
        terms.append(perm(vertices, 2 * size - shared) * fsum(chances.of_two_copies(shared)))
    surplus = fsum(map(chances.beyond_certainty, pattern.edges))
    mean = perm(vertices, size) * single
    return Moments(mean, max(fsum(terms), 0), min(surplus / single, 1) if mean else 0)


class _Chances:
    """Of finding the pattern on given vertices, in a given order."""

    def __init__(self, model: ExpectedDegrees, pattern: Fitted) -> None:
        groups, edges = pattern
        self._model, self._edges, self._size = model, edges, len(groups)
        self._directed = model.network.directed
        # From here on, a group is known by its place among those that the pattern can meet.
        self._met = np.unique(np.concatenate(groups))
        self._fits = np.array([np.isin(self._met, each) for each in groups])
        self._axes = np.ix_(*map(np.flatnonzero, self._fits))
        self._rates = {
            label: model.layer(label).rates[self._met][:, self._met].toarray()
            for label in {edge.label for edge in edges}
        }
        self._shares = 1 / self._ways_to_lay()

    def of_one_copy(self) -> float:
        return float(self._summed_but_for(()))

    def of_two_copies(self, count: int) -> Iterator[float]:
        """For each way to lay `count` vertices of one copy on as many of the other."""
        subsets = list(combinations(range(self._size), count))
        tables = {subset: self._summed_but_for(subset) for subset in subsets}
        seconds = [
            self._copy(tuple(subset[i] for i in order), tables[subset].transpose(order))
            for subset in subsets
            for order in permutations(range(count))
        ]
        for subset in subsets:
            first = self._copy(subset, tables[subset])
            yield from (self._chance_of_both(first, second) for second in seconds)

    def beyond_certainty(self, edge: Edge) -> float:
        """The part of one copy's chance that goes if this edge's probability is cut off at 1."""
        model, ends = self._model, edge[:2]
        pairs = model.layer(edge.label).overfull
        fitting = [self._met[self._fits[end]] for end in ends]
        pairs = pairs[
            :, np.all(list(map(np.isin, model.groups[pairs], fitting, strict=True)), axis=0)
        ]
        groups = dict(zip(ends, np.searchsorted(self._met, model.groups[pairs]), strict=True))
        probabilities = {
            (u, v): self._rates[label][groups[u], groups[v]]
            * self._degree_product(ends, pairs, [Edge(u, v, label)])
            for u, v, label in self._edges
            if {u, v} == set(ends)
        }
        outer = [other for other in self._edges if other[:2] not in probabilities]
        probabilities[ends] -= 1
        table = self._summed_but_for(ends).transpose(np.argsort(ends))
        cells = table[tuple(map(np.searchsorted, fitting, model.groups[pairs], strict=True))]
        chances = cells * prod(probabilities.values()) * self._degree_product(ends, pairs, outer)
        return float(chances.sum()) / model.vertex_count**2

    def _degree_product(self, ends: Places, pairs: Int64s, edges: Sequence[Edge]) -> Floats:
        """What these edges ask of two vertices of the pattern, laid on pairs of the network."""
        first, second = (self._degrees_at(end, edges) for end in ends)
        return self._model.product(first, pairs[0]) * self._model.product(second, pairs[1])

    def _ways_to_lay(self) -> Floats:
        """How many symmetries of the shape fit the groups too. They all make one occurrence."""
        ways = np.zeros([axis.size for axis in self._axes])
        shape = set(self._moved(self._edges, range(self._size)))
        for order in permutations(range(self._size)):
            if shape.issuperset(self._moved(self._edges, order)):
                ways += prod(self._fits[v][axis] for v, axis in zip(order, self._axes, strict=True))
        return ways

    def _summed_but_for(self, shared: Places) -> Floats:
        """The factors of a copy that the other copy has no part in, by the groups of `shared`."""
        own = tuple(v for v in range(self._size) if v not in shared)
        table = self._shares
        for vertex in own:
            table = table * self._moment(self._degrees_at(vertex, self._edges), self._axes[vertex])
        for source, target, label in self._edges:
            if source in own or target in own:
                table = table * self._rates[label][self._axes[source], self._axes[target]]
        return table.sum(axis=own)

    def _copy(self, shared: Places, table: Floats) -> _Copy:
        number = {vertex: place for place, vertex in enumerate(shared)}
        inner = [edge for edge in self._edges if edge.source in number and edge.target in number]
        outer = [edge for edge in self._edges if edge not in inner]
        degrees = [self._degrees_at(vertex, outer) for vertex in shared]
        return _Copy(self._fits[list(shared)], set(self._moved(inner, number)), degrees, table)

    def _chance_of_both(self, first: _Copy, second: _Copy) -> float:
        fits, edges = first.fits & second.fits, first.edges | second.edges
        # A vertex has one group, and an edge one label.
        if not fits.any(axis=1).all() or len({edge[:2] for edge in edges}) < len(edges):
            return 0
        table = first.table_for(fits) * second.table_for(fits)
        axes = np.ix_(*map(np.flatnonzero, fits))
        for vertex, axis in enumerate(axes):
            outer = first.degrees[vertex] + second.degrees[vertex]
            table *= self._moment(outer + self._degrees_at(vertex, edges), axis)
        for source, target, label in sorted(edges):
            table *= self._rates[label][axes[source], axes[target]]
        return float(table.sum())

    def _moment(self, degrees: Iterable[Degree], axis: Int64s) -> Floats:
        return self._model.moment(degrees)[self._met[axis]]

    def _degrees_at(self, vertex: int, edges: Iterable[Edge]) -> list[Degree]:
        """The degrees of a vertex by which these edges multiply the chance."""
        return [
            (edge.label, ENTERING if self._directed and vertex == edge.target else LEAVING)
            for edge in edges
            if vertex in edge[:2]
        ]

    def _moved(
        self, edges: Iterable[Edge], places: Sequence[int] | Mapping[int, int]
    ) -> Iterator[Edge]:
        for source, target, label in edges:
            u, v = places[source], places[target]
            yield Edge(u, v, label) if self._directed or u < v else Edge(v, u, label)


def _modelled_edges(pattern: Pattern, edge_labels: Sequence[str]) -> list[Edge]:
    """Edge labels enter the model only where the pattern states them."""
    stated = {edge.label is not None for edge in pattern.edges}
    if len(edge_labels) < 2 or stated == {False}:
        return [edge._replace(label=None) for edge in pattern.edges]
    if len(stated) > 1:
        raise MotiflowError(
            f"Pattern {pattern} has labels on some of its edges only. "
            "For analytic p-values, label all of its edges or none."
        )
    for label in sorted({str(edge.label) for edge in pattern.edges}.difference(edge_labels)):
        raise MotiflowError(
            f"In {pattern}, {label!r} fits several edge labels. For analytic p-values, name one "
            "of them exactly, with = before it."
        )
    return list(pattern.edges)


def _check_cost(pattern: Pattern, groups: Sequence[Int64s]) -> None:
    if pattern.size > LARGEST_SIZE:
        raise MotiflowError(
            f"Analytic p-values are for patterns of up to {LARGEST_SIZE} vertices, and {pattern} "
            f"has {pattern.size}. Test it against replicates."
        )
    cells = max(prod(map(len, groups)), max(map(len, groups)) ** 2)
    if cells > _MOST_CELLS or cells * factorial(pattern.size) > _MOST_WORK:
        raise MotiflowError(
            f"The vertices of pattern {pattern} can have too many labels and blocks for analytic "
            "p-values. State more of its labels, read the network with fewer labels or blocks, "
            "or test it against replicates."
        )
