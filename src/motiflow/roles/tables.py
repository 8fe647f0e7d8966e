"""The arrays that `roles.kernel` reads: what each vertex and link offers, whatever the anchor."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from motiflow import memory
from motiflow.arrays import Int64s, offsets_of
from motiflow.graph.links import Links, end_vertices
from motiflow.roles.kernel import Graph, Histograms, Layout, Scratch, Tables, list_triangles
from motiflow.roles.sums import matrix_of

Entries = tuple[NDArray[Any], ...]  # rows, keys and counts
_BYTES_PER_ENTRY = 80  # while it is built


def kernel_graph(links: Links) -> Graph:
    vertices = end_vertices(links)
    lower = np.bincount(vertices[links.neighbours < vertices], minlength=len(links.labels))
    return Graph(
        offsets=links.offsets.astype(np.uint64),
        uppers=(links.offsets[:-1] + lower).astype(np.uint64),
        neighbours=links.neighbours.astype(np.uint32),
        types=links.types.astype(np.uint32),
        reverse=links.reverse.astype(np.uint32),
        labels=links.labels.astype(np.int64) + 1,
    )


def tables_of(links: Links, graph: Graph, layout: Layout) -> Tables:
    vertices, reverse = end_vertices(links).astype(np.int64), links.reverse
    # Of each link end: its neighbour as an arm of its vertex, and its vertex as the neighbour's.
    out = graph.labels[links.neighbours] * layout.types + reverse[links.types]
    back = graph.labels[vertices] * layout.types + links.types
    arms = _histograms(len(links.labels), (vertices, out, np.ones_like(out)))
    if layout.added < 3:
        return Tables(arms, arms, arms)
    first, second, starts = layout.first_arm, layout.second_arm, arms.offsets.view(np.int64)

    # In the middle of a wedge: two arms.
    owners = np.repeat(np.arange(len(links.labels)), np.diff(starts))
    one, other = _ranges(np.arange(len(owners)), starts[owners + 1])
    pairs = arms.counts[one] * (arms.counts[other] - (one == other)) >> (one == other)
    middles = owners[one], arms.keys[one] * first + arms.keys[other] * second, pairs

    # At the end of one: an arm of a neighbour, but for the one that leads back.
    ends, onward = _ranges(starts[links.neighbours], starts[links.neighbours + 1])
    far = (arms.keys - arms.keys % layout.types) * second + reverse[arms.keys % layout.types]
    ways = arms.counts[onward] - (arms.keys[onward] == back[ends])
    paths = vertices[ends], out[ends] * first + far[onward], ways

    # Triangles a < b < c, seen from each link and from each corner.
    ab, ac, bc = _triangles(graph)
    ones, types = np.ones_like(ab), links.types
    beside_ab = ab, out[ac] * second + types[bc], ones
    beside_ac = ac, out[ab] * second + reverse[types[bc]], ones
    beside_bc = bc, back[ab] * second + reverse[types[ac]], ones
    at_a = vertices[ab], out[ab] * first + beside_ab[1], ones
    at_b = vertices[bc], out[bc] * first + beside_bc[1], ones
    at_c = links.neighbours[bc], back[ac] * first + back[bc] * second + types[ab], ones
    return Tables(
        arms,
        _histograms(len(links.labels), middles, paths, at_a, at_b, at_c),
        _histograms(len(vertices), beside_ab, beside_ac, beside_bc),
    )


def _ranges(starts: Int64s, stops: Int64s) -> tuple[Int64s, Int64s]:
    """Each number in each of the ranges: which range it is in, and the number."""
    offsets = offsets_of(stops - starts)
    memory.require(int(offsets[-1]) * _BYTES_PER_ENTRY, "the wedges at each vertex")
    which = np.repeat(np.arange(len(starts)), stops - starts)
    return which, np.arange(len(which)) + (starts - offsets[:-1])[which]


def _triangles(graph: Graph) -> Int64s:
    marks = np.zeros(len(graph.labels), np.int64)
    count = list_triangles(graph, marks, np.empty((0, 3), np.int64))
    memory.require(count * 4 * _BYTES_PER_ENTRY, "the triangles")
    sides = np.empty((count, 3), np.int64)
    list_triangles(graph, marks, sides)
    return sides.T


def _histograms(height: int, *parts: Entries) -> Histograms:
    rows, keys, counts = map(np.concatenate, zip(*parts, strict=True))
    matrix = matrix_of(rows, keys, counts, height)
    return Histograms(matrix.indptr.astype(np.uint64), matrix.indices.astype(np.int64), matrix.data)


def new_scratch(graph: Graph, layout: Layout) -> Scratch:
    vertices, ends, cells = (
        len(graph.labels) + 1,
        len(graph.neighbours) + 1,
        layout.cells,
    )
    return Scratch(
        cells=graph.labels.copy(),
        found=np.empty(vertices, np.uint32),
        members=np.empty(vertices, np.uint32),
        kinds=np.empty(vertices, np.int64),
        sizes=np.zeros(cells, np.int64),
        places=np.empty(cells, np.int64),
        inner_starts=np.empty(vertices, np.uint64),
        inner_stops=np.empty(vertices, np.uint64),
        inner_ends=np.empty(ends, np.uint32),
        inner_neighbours=np.empty(ends, np.uint32),
        inner_types=np.empty(ends, np.uint32),
        marks=np.zeros(vertices, np.int64),
        closing=np.empty(vertices, np.int64),
        first_arms=np.zeros(vertices, np.int64),
        centres=np.empty(vertices, np.uint32),
        heads=np.zeros(vertices, np.uint32),
        arms=np.zeros(vertices + ends, np.int64),
        arm_counts=np.empty(vertices + ends, np.int64),
        previous=np.empty(vertices + ends, np.uint32),
    )
