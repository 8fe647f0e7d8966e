"""What counting roles will take, in bulk or by listing, and when to refuse it."""

import math
from collections.abc import Sequence

import numpy as np

from motiflow import memory
from motiflow.arrays import Floats, Int64s
from motiflow.counting.estimate import YEAR, describe_seconds, estimate_cost
from motiflow.errors import MotiflowError
from motiflow.graph.label_sets import counts_each
from motiflow.graph.links import Links, end_vertices
from motiflow.graph.network import Network
from motiflow.roles import bulk
from motiflow.roles.sums import BYTES_PER_ENTRY
from motiflow.wording import roughly

# Only the choice of a method, and refusals, rest on these.
SECONDS_PER_PLACE_LISTED, _SECONDS_PER_PATTERN = 25e-9, 200e-6
_SECONDS_PER_LINK_READ, _SECONDS_PER_ENTRY, _SECONDS_PER_ROLE = 10e-9, 30e-9, 0.5e-6
_MOST_SUBGRAPHS = 2**63 // bulk.WHOLE
_COPIES_OF_ANSWER, _BYTES_PER_COLUMN = 3, 1500
_BYTES_NOT_WORTH_AN_ESTIMATE = 2**30
_BENEFIT_OF_DOUBT = 2  # the count checks memory again as it grows


def seconds_for(network: Network, of: str, size: int, counts: Floats | Int64s) -> float:
    """What it takes to go through some classes of one size, which have these counts."""
    return min(seconds_listed(of, size, counts), seconds_in_bulk(network, of, size))


def _trees(links: Links, size: int) -> Floats:
    """For each vertex, a bound on the subgraphs that hold it: the trees that grow from it.

    Their generating function is at most exp(z * the sum of those of its neighbours).
    """
    vertices = end_vertices(links)
    trees: list[Floats] = [np.ones(len(links.labels))]
    branches: list[Floats] = []
    for edges in range(1, size):
        sums = np.bincount(vertices, trees[-1][links.neighbours], len(links.labels))
        branches.append(sums.astype(float))
        trees.append(
            np.sum([(j + 1) * each * trees[-1 - j] for j, each in enumerate(branches)], axis=0)
            / edges
        )
    return trees[-1]


def refuse_overflow(links: Links, size: int) -> None:
    most = _trees(links, size).max(initial=0)
    if most >= _MOST_SUBGRAPHS:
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


def seconds_listed(of: str, size: int, counts: Floats | Int64s) -> float:
    places = size if of == "vertices" else 3 * size  # each edge must be looked up
    return (
        float(counts.sum(dtype=float)) * places * SECONDS_PER_PLACE_LISTED
        + len(counts) * _SECONDS_PER_PATTERN
    )


def seconds_in_bulk(network: Network, of: str, size: int) -> float:
    links = network.links
    if not bulk.supports(links, of, size):
        return math.inf
    trees, roles = _trees(links, size), _possible_roles(links, size)
    if trees.max(initial=0) >= _MOST_SUBGRAPHS:
        return math.inf
    entries = _entries(links, trees, roles, bulk.anchor_size(of, size) == 2)
    return (
        bulk.links_read(links, of, size) * _SECONDS_PER_LINK_READ
        + entries * _SECONDS_PER_ENTRY
        + min(roles, entries) * _SECONDS_PER_ROLE
    )


def check_cost(network: Network, sizes: Sequence[int], of: str) -> None:
    """Refuse a table that cannot fit, or would take over a year. A rough bound clears most."""
    links, size, on_links = network.links, max(sizes), of == "edges"
    trees = _trees(links, size)
    if size <= bulk.LARGEST_SIZE and not counts_each(network.label_sets):
        roles = _possible_roles(links, size)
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
