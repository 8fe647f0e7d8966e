"""How many shapes and classes a census will find, from the subgraphs that probes met.

Classes are estimated twice, and each way can only be much too high. A model of independent labels
fails where labels go together. Going on from the growth that the probes saw fails where all
classes are about equally common, and the growth ends at once.
"""

import itertools
from collections.abc import Sequence

import numpy as np

from motiflow.arrays import Bools, Floats, Int32s
from motiflow.counting.engine import Request
from motiflow.counting.probes import Probes, probe
from motiflow.graph.canonical import canonical_classes
from motiflow.graph.classes import Classes
from motiflow.graph.links import Links
from motiflow.graph.row_set import RowSet

_LASTING_SHARE_OF_GROWTH = 0.6
_SLOWING, _SLOWING_POWER = 0.55, 0.65  # fitted to 42 censuses of real networks and tissues
_FEW_CELLS, _FEW_PROBES = 2, 1000
_CONNECTED_GRAPHS = {3: 2, 4: 6, 5: 21, 6: 112, 7: 853, 8: 11_117, 9: 261_080, 10: 11_716_571}


def estimate_variety(links: Links, kinds: Sequence[Probes], share: float) -> tuple[float, float]:
    """The numbers of shapes and of classes, from probes of several kinds, the plain ones first."""
    shapes, modelled = map(
        max, zip(*(_modelled(links, each, share) for each in kinds), strict=True)
    )
    weights, vertices, types = map(np.concatenate, zip(*kinds, strict=True))
    found = np.flatnonzero(weights[:, -1])
    sets = RowSet(vertices.shape[1]).number(np.sort(vertices[found]))
    found = found[np.unique(sets, return_index=True)[1]]
    met = canonical_classes(types[found], links.labels[vertices[found]])
    total = share * kinds[0].weights[:, -1].sum()
    return shapes, min(modelled, _distinct_among(np.column_stack([met.shape, met.labels]), total))


def with_classes(request: Request, links: Links) -> Request:
    """With a rough estimate of its classes, unless they are too few to cost time."""
    cells = request.label_count * (request.type_count - 1)
    if request.classes or cells <= _FEW_CELLS or not len(links.neighbours):
        return request
    kinds = [probe(links, request.size, _FEW_PROBES)]
    if request.type_count > 2:  # each link then multiplies the classes, so most hold cycles
        kinds.append(probe(links, request.size, _FEW_PROBES, seek_cycles=True))
    classes, occurrences = estimate_variety(links, kinds, 1)[1], kinds[0].weights[:, -1].sum()
    return request._replace(classes=classes, occurrences=occurrences)


def _distinct_among(rows: Int32s, total: float) -> float:
    """How many of `total` rows would differ, of which these are a sample.

    They grow as a power of the rows seen. The share of those seen once is that power now
    (Good-Turing), and it falls as more are seen.
    """
    if total <= len(rows) or not len(rows):
        return min(total, len(np.unique(rows, axis=0)))
    seen = np.bincount(RowSet(rows.shape[1]).number(rows))
    power, further = np.mean(seen == 1), np.log(total / len(rows))
    slowing = 1 + _SLOWING * ((1 - power) * further) ** _SLOWING_POWER
    return float(len(seen) * np.exp(power * further / slowing))


def _modelled(links: Links, probes: Probes, share: float) -> tuple[float, float]:
    """The numbers of shapes and of classes, from the probes that reached the full size."""
    found = probes.weights[:, -1] > 0
    if not found.any():
        return 0, 0
    weights, types = share * probes.weights[found, -1], probes.types[found]
    labels = links.labels[probes.vertices[found]]
    plain = canonical_classes(np.minimum(types, 1), np.zeros_like(labels))
    shapes = _estimate_shapes(plain, weights)
    classes = np.maximum(_estimate_classes(links, plain, types, labels, weights), 1)
    # A shape that no probe met is rare, and so is taken to have as few classes as the poorer ones.
    return shapes, float(classes.sum() + (shapes - len(classes)) * np.quantile(classes, 0.25))


def _estimate_shapes(plain: Classes, weights: Floats) -> float:
    """Shapes without labels or directions, of which the probes see few above size 7."""
    seen = np.bincount(plain.shape)
    power = _LASTING_SHARE_OF_GROWTH * np.mean(seen == 1)
    growth = max(weights.mean(), 1) ** power
    return float(min(len(seen) * growth, _CONNECTED_GRAPHS.get(plain.size, np.inf)))


def _estimate_classes(
    links: Links, plain: Classes, types: Int32s, labels: Int32s, weights: Floats
) -> Floats:
    """The classes of each shape. Each occurrence stands for 1 / (count of its class) of a class.

    That count is modelled: shape, link types and labels are taken as independent. Within a shape
    all probes weigh the same, or else one heavy probe would stand for all its labellings.
    """
    pairs = types[:, *np.triu_indices(labels.shape[1], 1)]
    shape_counts = np.bincount(plain.shape, weights)[plain.shape]
    chances = _chances(labels).prod(axis=1)
    chances *= np.where(pairs > 0, _chances(pairs, pairs > 0), 1).prod(axis=1)
    # Twins can trade their labels within one class, unless those are the same anyway.
    twins = _twins(plain.shapes)
    alike = _twins(types) & (labels[:, :, None] == labels[:, None, :])
    ranks = twins.sum(axis=2).astype(float)
    orders = ranks.prod(axis=1)[plain.shape] / alike.sum(axis=2).prod(axis=1)
    counts = shape_counts * np.minimum(chances * orders, 1)
    shares = shape_counts * -np.expm1(-counts) / counts
    by_shape = np.bincount(plain.shape, shares) / np.bincount(plain.shape)
    # Labels that go together make rare classes look commoner than they can be.
    degrees, type_count = plain.shapes.sum(axis=2), len(links.reverse) - 1.0
    labellings = float(links.label_count) ** plain.size * type_count ** (degrees.sum(axis=1) / 2)
    cells = links.label_count * type_count**degrees
    possible = labellings * ((1 + (ranks - 1) / cells) / ranks).prod(axis=1)
    return np.asarray(np.minimum(by_shape, possible))


def _chances(codes: Int32s, among: Bools | bool = True) -> Floats:
    """How common each code is in the sample."""
    totals = np.bincount(codes.ravel(), (np.ones(codes.shape) * among).ravel())
    return np.asarray(totals[codes] / totals.sum())


def _twins(types: Int32s) -> Bools:
    """[graph, v, u]: whether u is v, or an earlier vertex with the same links to all others."""
    size = types.shape[1]
    twins = np.tile(np.eye(size, dtype=bool), (len(types), 1, 1))
    for u, v in itertools.combinations(range(size), 2):
        others = [w for w in range(size) if w not in (u, v)]
        twins[:, v, u] = (types[:, u, others] == types[:, v, others]).all(axis=1)
    return twins
