"""The exact distribution of an embedding's overlaps, by ProMotE's x-polynomial, and the greedy
selection under any monotone loss, which needs those distributions.

A neighbour is an overlapping embedding, given as the edges that it needs beside the embedding's
own. Collapsing asks only whether an exponent of x is complete, so a term keeps one bit for each
open neighbour (set once an edge of it is missing), and its coefficient is a polynomial in t.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from motiflow.arrays import Bools, Floats, Int32s, Int64s
from motiflow.errors import MotiflowError
from motiflow.packing.embeddings import Embeddings
from motiflow.packing.sets import Sets

MOST_COEFFICIENTS = 2**25  # held at once: 256 MB
MOST_PRODUCTS = 5_000_000  # of a term and an edge polynomial, for one distribution

# An early stop waits for this multiple of the best cost, so that its bound outlasts a few picks.
_MARGIN = 3

Terms = dict[int, Floats]
Loss = Callable[[int], float]


class EdgePolynomial(NamedTuple):
    probability: float
    users: int  # the neighbours that need this edge, as bits
    collapsing: int  # those of them that need no later edge


def partial_distributions(
    neighbours: Sequence[Sequence[int]],
    probabilities: Floats,
    *,
    most_coefficients: int = MOST_COEFFICIENTS,
    most_products: int = MOST_PRODUCTS,
) -> Iterator[Floats]:
    """Yield the distribution of the number of neighbours known to exist, as that grows.

    The last is exact. Under a monotone loss each of them bounds the exact loss from below
    (the paper's Theorem 1), so a caller may stop early.
    """
    needs = [[edge for edge in edges if probabilities[edge] < 1] for edges in neighbours]
    factors = list(ordered_edge_polynomials(needs, probabilities))
    certain = np.zeros(len(needs) + 1)
    certain[needs.count([])] = 1
    yield certain
    # Terms beyond this many wait on a stack, which holds one batch an edge at most.
    batch = max(most_coefficients // (len(certain) * (len(factors) + 2)), 1)
    finished, products = np.zeros_like(certain), 0
    stack = [(0, {0: certain}, np.zeros_like(certain))]  # next edge, terms, sum of all below
    while stack:
        start, terms, waiting = stack.pop()
        for place in range(start, len(factors)):
            if len(terms) > batch:
                deferred = dict(islice(terms.items(), batch, None))
                stack.append((place, deferred, waiting))
                terms, waiting = dict(islice(terms.items(), batch)), sum(deferred.values(), waiting)
            products += len(terms)
            if products > most_products:
                raise MotiflowError(
                    f"An embedding's {len(needs):,} overlaps are too entangled for their exact "
                    "distribution. Use a smaller pattern, fewer edges, or the default loss."
                )
            terms = _multiply(terms, factors[place])
            if factors[place].collapsing:
                yield sum(terms.values(), finished + waiting)
        finished = sum(terms.values(), finished)


def _multiply(terms: Terms, edge: EdgePolynomial) -> Terms:
    """Multiply by an edge polynomial, collapse, and collect like terms."""
    product: Terms = {}
    for broken, coefficients in terms.items():
        completed = (edge.collapsing & ~broken).bit_count()
        present = np.zeros(len(coefficients))
        present[completed:] = edge.probability * coefficients[: len(coefficients) - completed]
        absent = (1 - edge.probability) * coefficients
        for bits, part in ((broken, present), (broken | edge.users, absent)):
            key = bits & ~edge.collapsing
            product[key] = product[key] + part if key in product else part
    return product


def ordered_edge_polynomials(
    needs: Sequence[Sequence[int]], probabilities: Floats
) -> Iterator[EdgePolynomial]:
    """The paper's order: next comes the edge that brings most neighbours nearest to collapse."""
    missing = [set(edges) for edges in needs]
    users = defaultdict(list)
    for neighbour, edges in enumerate(needs):
        for edge in edges:
            users[edge].append(neighbour)
    levels = max(map(len, needs), default=0)

    def rank(edge: int) -> tuple[list[float], int]:
        """The edge's row of the paper's matrix D, negated for the heap."""
        row, probability = [0.0] * levels, float(probabilities[edge])
        for neighbour in users[edge]:
            row[len(missing[neighbour]) - 1] -= probability
        return row, edge

    # Ranks only improve, so an edge's outdated entries surface after its current one.
    heap = sorted(map(rank, users))
    while users:
        _, edge = heapq.heappop(heap)
        if own := users.pop(edge, None):
            for neighbour in own:
                missing[neighbour].remove(edge)
            for other in set().union(*(missing[neighbour] for neighbour in own)):
                heapq.heappush(heap, rank(other))
            collapsing = sum(1 << neighbour for neighbour in own if not missing[neighbour])
            bits = sum(1 << neighbour for neighbour in own)
            yield EdgePolynomial(float(probabilities[edge]), bits, collapsing)


def overlap_distributions(embeddings: Embeddings, remains: Bools, row: int) -> Iterator[Floats]:
    """The `partial_distributions` of one embedding's remaining overlaps, given that it exists."""
    others = _overlapping(embeddings.sets, remains, row)
    own = set(embeddings.edges[row].tolist())
    rows = embeddings.edges[others[others != row]].tolist()
    neighbours = [[edge for edge in edges if edge not in own] for edges in rows]
    return partial_distributions(neighbours, embeddings.probabilities)


def select_by_loss(embeddings: Embeddings, loss: Loss) -> Bools:
    """Repeatedly pick the embedding of least E[loss(overlaps)] / probability."""
    selection = _Selection(embeddings, loss)
    chosen = np.zeros(len(embeddings), bool)
    while selection.remains.any():
        row = selection.cheapest()
        chosen[row] = True
        selection.drop_overlaps(row)
    return chosen


class _Selection:
    def __init__(self, embeddings: Embeddings, loss: Loss) -> None:
        self.embeddings, self.sets = embeddings, embeddings.sets
        self.remains = np.ones(len(embeddings), bool)
        self.overlaps = self._count_overlaps()
        self.losses = _tabulate(loss, min(int(self.overlaps.max()), len(embeddings) - 1))
        self.costs = np.zeros(len(embeddings))  # a lower bound, unless `is_exact`
        self.is_exact = np.zeros(len(embeddings), bool)
        self.last_seen: dict[int, tuple[Floats, int]] = {}  # a distribution, and `overlaps` then

    def cheapest(self) -> int:
        best = float(self.costs[self.remains & self.is_exact].min(initial=np.inf))
        rows = np.flatnonzero(self.remains & ~self.is_exact & (self.costs <= best))
        # The likely winners go first, so that the others can stop early.
        for row in rows[np.argsort(self.overlaps[rows] / self.sets.weights[rows], kind="stable")]:
            if self.costs[row] <= best:
                best = min(best, self._evaluate(int(row), best))
        return int(np.flatnonzero(self.remains & self.is_exact & (self.costs <= best))[0])

    def drop_overlaps(self, picked: int) -> None:
        self.remains[_overlapping(self.sets, self.remains, picked)] = False
        before, self.overlaps = self.overlaps, self._count_overlaps()
        for row in np.flatnonzero(self.remains & (self.overlaps < before)).tolist():
            # Each neighbour that has gone took one overlap away at most.
            distribution, earlier = self.last_seen[row]
            self.costs[row] = self._cost(row, distribution[earlier - self.overlaps[row] :])
            self.is_exact[row] = False

    def _evaluate(self, row: int, best: float) -> float:
        """Raise an embedding's cost until it is exact, or well above `best`."""
        for distribution in overlap_distributions(self.embeddings, self.remains, row):
            cost = self._cost(row, distribution)
            if cost > _MARGIN * best:
                break
        else:
            self.is_exact[row] = True
        self.costs[row], self.last_seen[row] = cost, (distribution, self.overlaps[row])
        return cost

    def _cost(self, row: int, distribution: Floats) -> float:
        return float(distribution @ self.losses[: len(distribution)] / self.sets.weights[row])

    def _count_overlaps(self) -> Int64s:
        """Each embedding's remaining neighbours, counted once for every element that they share."""
        elements = self.sets.elements
        members = np.bincount(elements[self.remains].ravel(), minlength=len(self.sets.offsets))
        return (members[elements] - 1).sum(axis=1)


def _overlapping(sets: Sets, remains: Bools, row: int) -> Int32s:
    """The remaining sets that share an element with one, itself included."""
    lists = [sets.members[sets.offsets[e] : sets.offsets[e + 1]] for e in sets.elements[row]]
    rows = np.unique(np.concatenate(lists))
    return rows[remains[rows]]


def _tabulate(loss: Loss, most_overlaps: int) -> Floats:
    rule = (
        "loss must be a function of the number of overlaps that is 0 at 0, never falls, and is "
        f"finite up to {most_overlaps}, such as `lambda overlaps: overlaps**2`."
    )
    try:
        losses = np.array([float(loss(overlaps)) for overlaps in range(most_overlaps + 1)])
    except (TypeError, ValueError, ArithmeticError) as error:
        raise MotiflowError(f"{rule} It gave: {error}") from error
    if not np.isfinite(losses).all() or losses[0] != 0 or (np.diff(losses) < 0).any():
        raise MotiflowError(rule)
    return losses
