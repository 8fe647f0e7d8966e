"""Random descents of the census walk, whose weights estimate its size (Knuth 1975)."""

from typing import NamedTuple

import numpy as np

from motiflow.arrays import Floats, Int32s, wide
from motiflow.graph.links import Links, end_vertices
from motiflow.jit import inline_step, lean_kernel

MOST_PROBES = 20_000
_LINKS_PER_PROBE = 1500  # where hubs make descents dearer than this, fewer are made
_LEAST_SHARE = 1 / 40
_CHANCE_TO_CLOSE = 0.6


class Probes(NamedTuple):
    """Column d of `weights` sums to an unbiased estimate of the connected sets of size d + 1."""

    weights: Floats  # [probe, vertices fixed - 1]; 0 from where the descent ran out
    vertices: Int32s
    types: Int32s  # [probe, from, to]


class _Met(NamedTuple):
    """The candidates of a descent."""

    by: Int32s  # of each vertex: the last descent that met it
    cycles: Int32s  # of each vertex: its links to the fixed vertices, beyond the first
    queue: Int32s


def probe(links: Links, size: int, most: int = MOST_PROBES, seek_cycles: bool = False) -> Probes:
    """Make up to `most` descents, the same ones each time. The network must have a link.

    With `seek_cycles` they favour vertices that close a cycle, and weigh less accordingly. That
    meets more shapes, and estimates the total less closely.
    """
    vertex_count, vertices = len(links.labels), end_vertices(links)
    lower = np.bincount(vertices[links.neighbours < vertices], minlength=vertex_count).astype(float)
    # Half the roots go by links and half by stars, since either can dominate.
    chances = lower / lower.sum() / 2 + lower ** (size - 1) / (lower ** (size - 1)).sum() / 2
    count = int(most * np.clip(_LINKS_PER_PROBE / (size * chances @ lower), _LEAST_SHARE, 1))
    rng = np.random.default_rng(0)
    probes = Probes(
        np.zeros((count, size)),
        np.zeros((count, size), np.int32),
        np.zeros((count, size, size), np.int32),
    )
    roots = rng.choice(vertex_count, count, p=chances)
    probes.vertices[:, 0], probes.weights[:, 0] = roots, 1 / (chances[roots] * count)
    met = _Met(np.full(vertex_count, -1, np.int32), *np.empty((2, vertex_count), np.int32))
    _descend(links, rng.random((count, size)), _CHANCE_TO_CLOSE * seek_cycles, probes, met)
    return probes


@inline_step
def _pull(met: _Met, place: int) -> int:
    cycles: int = met.cycles[met.queue[place]]
    return cycles * cycles  # numba would compile a function for a power


@inline_step
def _pick(met: _Met, first: int, last: int, draw: float, closing: float) -> tuple[int, float]:
    """The place of one candidate among those from `first` on, and the chance that it had."""
    count, total = last - first, 0
    for place in range(count if closing else 0):
        total += _pull(met, first + place)
    closing = closing if total else 0.0
    if draw < closing:
        place, left = -1, int(draw / closing * total)
        while left >= 0:
            place += 1
            left -= _pull(met, first + place)
    else:
        # Early candidates have the larger subtrees, so favour them and weigh accordingly.
        even = (draw - closing) / (1 - closing)
        place = int(even * even * count)
    chance = (1 - closing) * (np.sqrt((place + 1) / count) - np.sqrt(place / count))
    return place, chance + closing * _pull(met, first + place) / max(total, 1)


@lean_kernel
def _descend(links: Links, draws: Floats, closing: float, probes: Probes, met: _Met) -> None:
    for number in range(len(draws)):
        chosen, first, last = probes.vertices[number], wide(0), wide(0)
        for depth in range(len(chosen)):
            if depth:
                if first == last:
                    break
                place, chance = _pick(met, first, last, draws[number, depth], closing)
                probes.weights[number, depth] = probes.weights[number, depth - 1] / chance
                chosen[depth] = met.queue[first + place]
                first += place + 1
            for end in range(
                links.offsets[chosen[depth] + 1] - 1, links.offsets[chosen[depth]] - 1, -1
            ):
                neighbour = links.neighbours[end]
                if neighbour < chosen[0] and met.by[neighbour] != number:
                    met.by[neighbour], met.cycles[neighbour], met.queue[last] = number, 0, neighbour
                    last += 1
                    continue
                met.cycles[neighbour] += 1
                for earlier in range(depth):
                    if chosen[earlier] == neighbour:
                        probes.types[number, depth, earlier] = links.types[end]
                        probes.types[number, earlier, depth] = links.reverse[links.types[end]]
