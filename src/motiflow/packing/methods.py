"""The ways to choose non-overlapping embeddings."""

from dataclasses import replace
from functools import partial
from operator import call
from typing import Any

import numpy as np

from motiflow.arrays import Bools, Floats
from motiflow.errors import MotiflowError
from motiflow.packing.anneal import anneal
from motiflow.packing.bound import find_bound
from motiflow.packing.embeddings import Embeddings
from motiflow.packing.exact import solve_small_components
from motiflow.packing.greedy import select_greedily
from motiflow.packing.losses import build_losses, part_count
from motiflow.packing.polynomial import Loss, select_by_loss
from motiflow.packing.settings import PackSettings
from motiflow.threads import in_order

# For each embedding that `max_embeddings` allows: parts in memory, or else steps of scanning.
_PARTS_ALLOWED = 12
_SCANNING_ALLOWED = 1_000


def choose(
    embeddings: Embeddings, settings: PackSettings, loss: Loss | None = None, threads: int = 1
) -> tuple[Bools, Floats]:
    """The chosen embeddings, and how much heavier a packing can be at most: 0 proves them best.

    That gap is found for each group of overlapping embeddings, and stands at the first of them.
    """
    if not len(embeddings):
        return np.zeros(0, bool), np.zeros(0)
    sets = embeddings.sets
    greedy = partial(_greedy_choice, embeddings, settings, loss)
    tasks: list[Any] = [greedy, partial(find_bound, sets)]
    chosen, bound = in_order(call, tasks, threads)
    if settings.method == "best":
        chosen = anneal(sets, chosen, bound, settings.seed)
        chosen, bound = solve_small_components(sets, chosen, bound)
    return chosen, bound.gaps(sets, chosen)


def _greedy_choice(embeddings: Embeddings, settings: PackSettings, loss: Loss | None) -> Bools:
    if loss is not None:
        return select_by_loss(embeddings, loss)
    if settings.method in ("best", "promote"):
        return promote(embeddings, settings)
    # A baseline takes some edges as certain. The greedy rule then picks by fewest overlaps.
    kept = np.all(_kept_edges(embeddings, settings)[embeddings.edges], axis=1)
    certain = replace(embeddings.take(kept), probabilities=np.ones_like(embeddings.probabilities))
    chosen = np.zeros(len(embeddings), bool)
    chosen[kept] = promote(certain, settings)
    return chosen


def _kept_edges(embeddings: Embeddings, settings: PackSettings) -> Bools:
    probabilities = embeddings.probabilities
    if settings.method == "sampling":
        return np.random.default_rng(settings.seed).random(len(probabilities)) < probabilities
    return probabilities > (settings.threshold if settings.method == "threshold" else 0)


def promote(embeddings: Embeddings, settings: PackSettings) -> Bools:
    """Find losses by parts, or by scans where a large pattern has more parts than overlaps."""
    parts = len(embeddings) * part_count(embeddings)
    scanning = float(np.square(np.diff(embeddings.sets.offsets), dtype=float).sum())
    parts_fit = parts <= _PARTS_ALLOWED * settings.max_embeddings
    if not parts_fit and scanning > _SCANNING_ALLOWED * settings.max_embeddings:
        raise MotiflowError(
            f"The {len(embeddings):,} embeddings of this pattern overlap in too many ways to pack. "
            "Use a smaller or labelled pattern, drop unlikely edges, or raise max_embeddings "
            "(--max-embeddings), which also limits this work."
        )
    losses = build_losses(embeddings, by_parts=parts_fit and parts <= scanning)
    return select_greedily(embeddings.sets, losses)
