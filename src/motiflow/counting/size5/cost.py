"""The time that the size-5 formulas will take, from degrees and from how varied the labels are."""

from typing import NamedTuple

import numpy as np

from motiflow.arrays import Bools, Floats, Int32s, Int64s
from motiflow.counting.engine import SECONDS_PER_ENTRY
from motiflow.counting.size5.shapes import key_spans
from motiflow.graph.links import Links, end_vertices

_PAIRS_SAMPLED = 200
_GOLDEN = (5**0.5 - 1) / 2  # its multiples spread evenly


class _Steps(NamedTuple):
    censuses: float
    link_ends: float
    wedges: float
    five_cycles: float  # the links that join two wedges, times the length of a histogram
    triangles: float  # times the same
    five_cliques: float
    products: float  # the additions that hang on vertices
    keys: float  # to be made canonical


# Fitted to 50 cases, real and simulated, sparse and dense, with up to 109 labels.
_SECONDS_EACH = _Steps(2.5e-3, 0.35e-6, 16e-9, 3e-9, 1.3e-6, 3e-9, 2e-9, SECONDS_PER_ENTRY)
_KEYS_PER_CLASS = 15  # its spellings, its folds, and the class without each link


def estimate_seconds(links: Links, classes: float = 0) -> float:
    steps = _steps(links)
    steps = steps._replace(keys=max(steps.keys, _KEYS_PER_CLASS * classes))
    return float(np.dot(steps, _SECONDS_EACH))


def _steps(links: Links) -> _Steps:
    vertices, neighbours = end_vertices(links), links.neighbours
    degrees = np.diff(links.offsets).astype(float)

    def around(amounts: Floats | Bools) -> Floats:
        return np.asarray(np.bincount(vertices, amounts[neighbours], len(degrees)), float)

    labels, types = _variety(links.labels[neighbours]), _variety(links.types)
    higher = np.asarray(np.bincount(vertices, neighbours > vertices, len(degrees)), float)
    leaves = np.minimum(degrees, labels * types)
    paths = np.minimum(around(leaves), (labels * types) ** 2)
    products = (paths @ (paths + leaves**2) + (leaves**4).sum() / 12) / 2
    tops, lengths = around(higher), np.sqrt(np.minimum(higher, labels * types**2))
    closed = _share_closed(links, vertices, higher.astype(np.int64))
    return _Steps(
        censuses=1,
        link_ends=len(neighbours),
        wedges=float(degrees @ around(degrees > 2)),
        five_cycles=float((higher * lengths) @ tops),
        triangles=closed * float(lengths @ (higher * (higher - 1) / 2)),
        five_cliques=closed**6 * (higher**4).sum() / 24,
        products=products,
        keys=min(sum(key_spans(labels, types)), products + higher @ tops),
    )


def _share_closed(links: Links, vertices: Int32s, higher: Int64s) -> float:
    """Of a sample of the pairs of higher neighbours of a vertex, the share that are linked."""
    pairs = np.cumsum(higher * (higher - 1))
    if not len(pairs) or not pairs[-1]:
        return 0
    drawn = (np.arange(_PAIRS_SAMPLED) * _GOLDEN % 1 * pairs[-1]).astype(np.int64)
    centres = np.searchsorted(pairs, drawn, "right")
    one, other = np.divmod(pairs[centres] - 1 - drawn, higher[centres] - 1)
    last = links.offsets[centres + 1] - 1
    ones, others = links.neighbours[last - one], links.neighbours[last - other - (other >= one)]
    known = vertices * np.int64(len(higher)) + links.neighbours
    asked = ones * np.int64(len(higher)) + others
    return float(np.mean(known.take(np.searchsorted(known, asked), mode="clip") == asked))


def _variety(codes: Int32s) -> float:
    """How many equally common codes would be as varied: rare ones add little work."""
    roots = np.sqrt(np.bincount(codes) / max(len(codes), 1))
    return float(roots.sum() ** 2)
