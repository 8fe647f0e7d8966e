"""Are a class's edges stronger or weaker than edges of their kind? (Onnela et al. 2005)

The intensity of a class is the geometric mean of the weights over the edges of all its occurrences.
Its logarithm is linear in the log weights, given how many occurrences hold each edge. So one sparse
matrix serves every shuffle, and gives the exact mean and variance over all of them.

A shuffle moves whole links. The two weights of a mutual pair tend to be alike, and parting them
would make the classes with such pairs seem to vary less than they do.
"""

import logging
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
from scipy import sparse

from motiflow.arrays import Floats, Int64s, to_numpy
from motiflow.graph.links import end_vertices
from motiflow.graph.network import Network, arc_numbers, log_weights
from motiflow.nulls.settings import NullModel
from motiflow.roles.cost import seconds_for
from motiflow.roles.counts import participation, without_labels
from motiflow.statistics.compare import nan_as_null
from motiflow.statistics.scores import Tail
from motiflow.wording import counted

if TYPE_CHECKING:
    from motiflow.statistics.findings import Findings

logger = logging.getLogger(__name__)

COLUMNS = ("intensity", "intensity_mean", "intensity_p", "intensity_fdr")
# These bounds are on estimates from the input, so results do not depend on the machine.
_MOST_ENTRIES, _MOST_SECONDS = 10**8, 1800
_SHUFFLES_IF_SMALL, _SMALL_EDGES = 1000, 20_000
_CELLS_AT_ONCE = 2**22
_STREAM = 0x77656967  # keeps these random numbers apart from those of the replicates
_ROUNDING = 1e-9


def with_intensity(findings: "Findings", network: Network, null_model: NullModel) -> "Findings":
    """Add `COLUMNS` to the classes and the shapes. Those of one size are a family of tests."""
    test, warnings = WeightShuffles(network, null_model), []
    assert network.weights is not None
    if count := int(np.count_nonzero(network.weights <= 0)):
        warnings.append(
            f"Intensity leaves out {counted(count, 'edge')} with a weight of 0 or below, which has "
            "no logarithm. Drop those with `min_weight` and `keep_weights`, or make the sign an "
            "edge label with `weight_bins` 0 0."
        )

    def extended(table: pa.Table, counted_in: Network, what: str) -> pa.Table:
        values = np.full((len(COLUMNS), len(table)), np.nan)
        sizes, counts = to_numpy(table["size"], np.int32), to_numpy(table["count"], np.int64)
        is_exact = "estimated" not in table.column_names
        for size in np.unique(sizes).tolist():
            rows = np.flatnonzero(sizes == size)
            if _is_too_costly(counted_in, size, counts[rows]):
                warnings.append(
                    f"The {what} of size {size} have too many occurrences to be given an "
                    "intensity. Use fewer labels, or keep fewer edges with `min_weight` and "
                    "`keep_weights`."
                )
                continue
            ids, known = table["motif"].take(rows).to_pylist(), counts[rows] if is_exact else None
            held = participation(counted_in, ids, "edges", size=size, counts=known)
            values[:, rows] = test.of(held)
        for name, column in zip(COLUMNS, values, strict=True):
            table = table.append_column(name, nan_as_null(column))
        return table

    motifs = extended(findings.motifs, network, "classes")
    shapes = extended(findings.shapes, without_labels(network), "shapes")
    absent = findings.absent
    if absent is not None:
        for name in COLUMNS:
            absent = absent.append_column(name, pa.nulls(len(absent), pa.float64()))
    for warning in warnings:
        logger.warning(warning)
    details = findings.details | {
        "warnings": [*findings.details["warnings"], *warnings],
        "weight_shuffles": test.count,
    }
    return findings._replace(motifs=motifs, shapes=shapes, absent=absent, details=details)


def _is_too_costly(network: Network, size: int, counts: Int64s) -> bool:
    entries = np.minimum(counts * float(size), network.edge_count).sum()
    return entries > _MOST_ENTRIES or seconds_for(network, "edges", size, counts) > _MOST_SECONDS


class WeightShuffles:
    """Weights dealt anew among the links of one type, between the same labels and blocks."""

    def __init__(self, network: Network, null_model: NullModel) -> None:
        is_small = network.edge_count <= _SMALL_EDGES
        self.count = max(null_model.replicates, _SHUFFLES_IF_SMALL if is_small else 0)
        self._seed = null_model.seed
        links, logs = network.links, log_weights(network)
        once = end_vertices(links) < links.neighbours
        first, second, types = end_vertices(links)[once], links.neighbours[once], links.types[once]
        # An induced occurrence holds both arcs of a link or neither, so one stands for the link.
        arcs = np.stack([arc_numbers(network, first, second), arc_numbers(network, second, first)])
        both = np.append(logs, np.nan)[arcs if network.directed else arcs[:1]]
        terms = np.count_nonzero(~np.isnan(both), axis=0)
        groups = links.labels.astype(np.int64)
        if network.blocks is not None:
            groups = groups * len(network.blocks.names) + network.blocks.codes
        ends, back = groups[np.stack([first, second])], links.reverse[types]
        turned = (ends[0] > ends[1]) | ((ends[0] == ends[1]) & (types > back))
        keys = np.column_stack([*np.sort(ends, axis=0), np.where(turned, back, types), terms])
        kinds = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
        order = np.argsort(kinds, kind="stable")
        self._arcs, self._terms, self._kinds = arcs.max(axis=0)[order], terms[order], kinds[order]
        sums, self._sizes = np.nansum(both, axis=0)[order], np.bincount(kinds)
        self._means = np.bincount(self._kinds, sums) / self._sizes
        self._centred = sums - self._means[self._kinds]
        self._centred[np.abs(self._centred) < _ROUNDING] = 0

    def of(self, held: Any) -> Floats:
        """[column, class], from a sparse matrix of how many occurrences hold each arc."""
        held = sparse.csr_array(held[self._arcs].T, dtype=float)
        terms = held @ self._terms
        terms[terms == 0] = np.nan
        expected, excess = held @ self._means[self._kinds], held @ self._centred
        means = np.exp(np.stack([expected + excess, expected]) / terms)
        spread = self._spread(held)
        tests = np.full((2, len(terms)), np.nan)
        if len(varied := np.flatnonzero(spread)):
            tests[:, varied] = self._tested(held[varied], excess[varied], spread[varied])
        return np.concatenate([means, tests])

    def _spread(self, held: Any) -> Floats:
        """The exact standard deviation of each class's sum, or 0 where no shuffle changes it."""
        variances = np.bincount(self._kinds, self._centred**2) / np.maximum(self._sizes - 1, 1)
        links = np.arange(len(self._kinds))
        totals = held @ sparse.csr_array((np.ones(len(links)), (links, self._kinds)))
        squares = held.power(2) @ variances[self._kinds]
        variance = squares - totals.power(2) @ (variances / self._sizes)
        return np.sqrt(np.where(variance > _ROUNDING * squares, variance, 0))

    def _tested(self, held: Any, excess: Floats, spread: Floats) -> Floats:
        """Two-sided p-values, and false discovery rates from the pooled scores of the shuffles."""
        own, rng = np.abs(excess) / spread, np.random.default_rng([self._seed, _STREAM])
        tail, reaching = Tail(self.count, own), np.zeros(len(own))
        step = max(_CELLS_AT_ONCE // max(held.shape), 1)
        for first in range(0, self.count, step):
            noise = rng.random((min(step, self.count - first), len(self._kinds)))
            dealt = self._centred[np.argsort(self._kinds + noise / 2, axis=1)]
            scores = np.abs(held @ dealt.T).T / spread
            reaching += (scores >= own - _ROUNDING).sum(axis=0)
            for number, each in enumerate(scores, first):
                tail.add(number, each)
        p_values = (reaching + 1) / (self.count + 1)
        return np.stack([p_values, tail.fdr(own)])
