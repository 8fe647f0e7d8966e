"""Weights as edge labels: each edge is named after the range that its weight lies in."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from motiflow.arrays import Floats
from motiflow.errors import MotiflowError
from motiflow.graph.label_sets import JOINER
from motiflow.graph.network import Network
from motiflow.io.cleaning.merge import UNKNOWN
from motiflow.io.journal import Journal
from motiflow.io.options import ReadOptions, option


def cuts_for(networks: Sequence[Network], options: ReadOptions, journal: Journal) -> Floats:
    """The least weight of each bin but the first. Equal weights always share a bin."""
    weights = np.concatenate([each.weights for each in networks if each.weights is not None])
    weights = np.sort(weights[~np.isnan(weights)])
    cuts = np.unique(options.weight_bins or ())
    if (count := options.quantile_count) is not None:
        below = np.flatnonzero(np.diff(weights)) + 1  # edges under each place where a cut can be
        if not len(below):
            raise MotiflowError(f"All edges have one weight. Leave out {option('weight_bins')}.")
        wanted = np.arange(1, count) * len(weights) / count
        nearest = np.unique(below[np.searchsorted((below[:-1] + below[1:]) / 2, wanted)])
        cuts = np.array([_roundest(weights[place - 1], weights[place]) for place in nearest])
    sizes = np.bincount(np.searchsorted(cuts, weights, side="right"), minlength=len(cuts) + 1)
    bins = ", ".join(f"{name} ({size:,})" for name, size in zip(_names(cuts), sizes, strict=True))
    filled, asked = np.count_nonzero(sizes), count or len(sizes)
    lack = f" They fill only {filled} of the {asked} bins of {option('weight_bins')}."
    short = bool(filled < asked)
    journal.note(f"Weights became the edge labels {bins}.{lack if short else ''}", warn=short)
    return cuts


def binned(network: Network, cuts: Floats, options: ReadOptions) -> Network:
    """An edge that has a label keeps it, beside its bin."""
    weights = network.weights
    assert weights is not None
    bins = [*_names(cuts), UNKNOWN]
    places = np.where(np.isnan(weights), len(bins) - 1, np.searchsorted(cuts, weights, "right"))
    used, codes = np.unique(network.arcs.labels * len(bins) + places, return_inverse=True)
    texts = [
        JOINER.join(filter(None, (network.edge_label_names[label], bins[place])))
        for label, place in zip(*np.divmod(used, len(bins)), strict=True)
    ]
    names = sorted(set(texts))
    labels = np.array([names.index(text) for text in texts], np.int32)[codes]
    return replace(
        network,
        edge_label_names=tuple(names),
        arcs=network.arcs._replace(labels=labels),
        weights=weights if options.keeps_weights else None,
    )


def _roundest(low: float, high: float) -> float:
    """A cut above `low` and up to `high` that makes a short name."""
    rounded = (float(f"{high:.{digits}g}") for digits in range(1, 18))
    return next(cut for cut in rounded if low < cut <= high)


def _names(cuts: Floats) -> list[str]:
    texts = [np.format_float_positional(cut, trim="-") for cut in cuts]
    between = [f"from_{low}_under_{high}" for low, high in pairwise(texts)]
    return [f"under_{texts[0]}", *between, f"from_{texts[-1]}"]
