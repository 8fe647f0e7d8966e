"""ProMotE's Definition 2: the expected size of the best packing, estimated by drawing networks.

Each draw keeps every edge with its probability, and is then packed as a certain network. Several
draws are packed at once, as the parts of one network, which spares small ones the solver's start.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from motiflow.arrays import Floats, Int32s, Int64s
from motiflow.packing.embeddings import Embeddings
from motiflow.packing.methods import choose
from motiflow.packing.settings import PackSettings
from motiflow.threads import in_order, with_bar

_EMBEDDINGS_AT_ONCE = 10_000
_MOST_DRAWS_AT_ONCE = 1_000


def estimate_expected_maximum(
    embeddings: Embeddings, settings: PackSettings, threads: int
) -> dict[str, Any]:
    """Means of the best packing found in each draw, and of the bound on it, for the summary."""
    found, bounds = _pack_draws(embeddings, replace(settings, method="best"), threads)
    return {
        "draws": settings.draws,
        "exact_draws": int(np.count_nonzero(found == bounds)),
        "expected_maximum": float(found.mean()),
        "expected_maximum_se": _standard_error(found),
        "expected_maximum_upper": float(bounds.mean()),
        "expected_maximum_upper_se": _standard_error(bounds),
    }


def _pack_draws(embeddings: Embeddings, settings: PackSettings, threads: int) -> Floats:
    """[found or bound, draw]"""
    if (embeddings.weights == 1).all():  # every draw is the same
        return np.repeat(_pack_together(embeddings, settings, range(1)), settings.draws, axis=1)
    batches = list(_batches(embeddings, settings.draws))
    results = in_order(partial(_pack_together, embeddings, settings), batches, threads)
    return np.hstack(list(with_bar(results, "Drawn networks", len(batches))))


def _batches(embeddings: Embeddings, draws: int) -> Iterator[range]:
    at_once = min(math.ceil(_EMBEDDINGS_AT_ONCE / embeddings.weights.sum()), _MOST_DRAWS_AT_ONCE)
    return (range(first, min(first + at_once, draws)) for first in range(0, draws, at_once))


def _pack_together(embeddings: Embeddings, settings: PackSettings, draws: range) -> Floats:
    existing = [_existing(embeddings, settings.seed, draw) for draw in draws]
    rows, owners = np.concatenate(existing), np.arange(len(draws)).repeat(list(map(len, existing)))
    vertices, vertex_count = _kept_apart(embeddings.vertices[rows], owners)
    edges, edge_count = _kept_apart(embeddings.edges[rows], owners)
    union = Embeddings(vertices, edges, np.ones(edge_count), vertex_count, embeddings.by_vertex)
    chosen, gaps = choose(union, settings)
    return np.array([np.bincount(owners, sizes, len(draws)) for sizes in (chosen, chosen + gaps)])


def _existing(embeddings: Embeddings, seed: int, draw: int) -> Int64s:
    """The embeddings whose edges one draw keeps."""
    chances = np.random.default_rng([seed, draw]).random(len(embeddings.probabilities))
    return np.flatnonzero((chances < embeddings.probabilities)[embeddings.edges].all(axis=1))


def _kept_apart(numbers: Int32s, owners: Int64s) -> tuple[Int32s, int]:
    """Renumber the vertices or edges of each row so that no two draws share one."""
    distinct, renumbered = np.unique(owners[:, None] << 32 | numbers, return_inverse=True)
    return renumbered.reshape(numbers.shape).astype(np.int32), len(distinct)


def _standard_error(sizes: Floats) -> float:
    return float(sizes.std(ddof=1) / math.sqrt(len(sizes)))
