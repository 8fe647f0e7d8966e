"""Where to draw each vertex of a whole network. This needs no matplotlib.

Vertices without positions are placed so that distances on the page follow hops in the network: by
pivot MDS (Brandes and Pich 2006), and then by sparse stress (Ortmann, Klimenta and Brandes 2016).
In a small network every vertex is a pivot, and that is ordinary stress majorization.
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from motiflow.arrays import Floats
from motiflow.graph.links import end_vertices
from motiflow.graph.network import Network, drawn_positions

_PAIRS, _FEWEST_PIVOTS = 300_000, 25  # of a vertex and a pivot
_ROUNDS, _FEWEST_ROUNDS = 80, 12
_JITTER = 0.3  # in hops: twins would otherwise stay on one spot
_GAP = 1.0
_LARGEST_ON_CIRCLE = 6  # there may be thousands of such components


def network_layout(network: Network) -> Floats:
    """[vertex, 2]: the network's own positions if it has any. It is the same every time."""
    if network.positions is not None:
        return drawn_positions(network)
    links, count = network.links, network.vertex_count
    ones = np.ones(len(links.neighbours))
    graph = sparse.csr_array((ones, (end_vertices(links), links.neighbours)), (count, count))
    _, component = csgraph.connected_components(graph, directed=False)
    order = np.argsort(component, kind="stable")
    sizes, graph = np.bincount(component), graph[order][:, order]
    most_pivots = max(_PAIRS // count, _FEWEST_PIVOTS)
    rounds = max(min(_ROUNDS, _ROUNDS * _PAIRS // (count * most_pivots)), _FEWEST_ROUNDS)
    parts = [
        _placed(graph[stop - size : stop, stop - size : stop], most_pivots, rounds)
        if size > _LARGEST_ON_CIRCLE or size == sizes.max() > 2
        else _on_circle(int(size))
        for size, stop in zip(sizes, np.cumsum(sizes), strict=True)
    ]
    points = np.empty((count, 2))
    points[order] = np.concatenate(_on_shelves(parts))
    return points


def _on_circle(size: int) -> Floats:
    angles = 2 * np.pi * np.arange(size) / size
    return np.column_stack([np.cos(angles), np.sin(angles)]) * np.sqrt(size - 1) / 2


def _placed(
    graph: sparse.csr_array[np.float64, tuple[int, int]], most_pivots: int, rounds: int
) -> Floats:
    count, random = graph.shape[0], np.random.default_rng(0)
    pivots = random.permutation(count)[:most_pivots]
    hops = csgraph.shortest_path(graph, "D", unweighted=True, indices=pivots)
    squares = hops**2 - (hops**2).mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    axes = np.linalg.eigh(squares @ squares.T)[1][:, -2:]
    points = (squares.T @ axes) @ np.array([1j, 1])
    points *= hops.mean() / max(np.abs(points - points[pivots, None]).mean(), 1e-9)
    points += _JITTER * random.normal(size=(count, 2)) @ np.array([1j, 1])

    # A pivot stands for the vertices nearest to it. Neighbours are terms of their own.
    regions = np.bincount(hops.argmin(axis=0), minlength=len(pivots))[:, None]
    weights = np.where(hops > 1, regions / np.maximum(hops, 1) ** 2, 0)
    reaches, (rows, columns) = (weights * hops).astype(np.float32), graph.nonzero()
    totals = weights.sum(axis=0) + np.diff(graph.indptr)
    for _ in range(rounds):
        near = points[columns] + np.sign(points[rows] - points[columns])
        wanted = np.add.reduceat(near, graph.indptr[:-1])
        coarse = points.astype(np.complex64)
        away = coarse - coarse[pivots, None]
        away *= reaches / np.maximum(np.abs(away), 1e-9)
        wanted += points[pivots].real @ weights + 1j * (points[pivots].imag @ weights)
        points = (points + 3 * (wanted + away.sum(axis=0)) / totals) / 4  # damped, not to swing
    return np.column_stack([points.real, points.imag])


def _on_shelves(parts: list[Floats]) -> list[Floats]:
    """Components in rows, the largest first."""
    parts = [part - part.min(axis=0) for part in parts]
    # Small ones are shrunk to the largest one's density, so that they do not crowd it out.
    largest = max(parts, key=len)
    unit = max(np.sqrt(largest.max(axis=0).prod() / len(largest)), 1e-9)
    scale = min(1, 1.5 * unit) if len(largest) > _FEWEST_PIVOTS else 1
    parts = [part if part is largest else part * scale for part in parts]
    boxes = np.array([part.max(axis=0) for part in parts]) + _GAP * scale
    width = max(np.sqrt(boxes.prod(axis=1).sum()), boxes[:, 0].max())
    left = top = tallest = 0.0
    for place in np.argsort([-len(part) for part in parts], kind="stable"):
        if left + boxes[place, 0] > width:
            left, top, tallest = 0, top + tallest, 0
        parts[place] = parts[place] + [left, top]
        left, tallest = left + boxes[place, 0], max(tallest, boxes[place, 1])
    return parts
