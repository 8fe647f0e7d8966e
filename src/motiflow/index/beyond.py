"""Queries beyond the index: a census pruned by the bag, on the network and on its replicates.

Replicate i depends on the seed and on i alone, so these are the replicates of the run itself.
"""

import logging
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from motiflow.arrays import Int64s, to_arrow
from motiflow.counting.census import count_classes
from motiflow.counting.estimate import estimate_cost
from motiflow.counting.expansion import pruning_bag
from motiflow.graph.label_sets import counts_each
from motiflow.graph.links import Arcs, end_vertices
from motiflow.graph.network import Network
from motiflow.index.query import Query
from motiflow.index.selection import whole_numbers
from motiflow.nulls.randomize import Draws
from motiflow.nulls.settings import NullModel
from motiflow.statistics.compare import compare
from motiflow.statistics.members import ClassFamily
from motiflow.statistics.replicates import Census, census_counter, check_run, drawn_sources, recoded
from motiflow.statistics.settings import SPREAD_COLUMNS

logger = logging.getLogger(__name__)

_MOST_SECONDS_FOR_TOTAL = 60


class PrunedCensus:
    """The classes with a query's size and labels. `run` is the parameters of motifs.parquet."""

    def __init__(
        self, network: Network, run: Mapping[str, Any], query: Query, threads: int
    ) -> None:
        self._network, self._query, self._threads = network, query, threads
        self._null_model = replace(NullModel.of_run(run), absent_classes=query.absent)
        self._sample: float | None = run["sample"]

    def motifs(self) -> pa.Table:
        """The rows that an index would hold, with null for what depends on every class."""
        size, bag, null_model = self._query.size, self._query.labels, self._null_model
        logger.info(
            f"Counting size {size} in the network and {null_model.replicates:,} replicates."
        )
        if not pruning_bag(self._network.alphabet, bag):
            check_run(self._draws(null_model), self._sample)
        table = self._against_replicates(self._count(self._network, bag))
        if (bag or counts_each(self._network.label_sets)) and len(table):
            place = table.schema.get_field_index("concentration")
            shares = self._shares(whole_numbers(table["count"]))
            table = table.set_column(place, "concentration", shares)
        for name, kind in {"builds_on": pa.list_(pa.string()), **SPREAD_COLUMNS}.items():
            table = table.append_column(name, pa.nulls(len(table), kind))
        return table

    def _draws(self, null_model: NullModel) -> Draws:
        is_whole = not pruning_bag(self._network.alphabet, self._query.labels)
        sizes = [self._query.size]
        return Draws(self._network, null_model, sizes, sample=self._sample, is_census=is_whole)

    def _count(self, network: Network, bag: tuple[str, ...] = ()) -> Census:
        size, seed, sample = self._query.size, self._null_model.seed, self._sample
        found = count_classes(
            network, size, threads=self._threads, bag=bag, sample=sample, seed=seed
        )
        return Census(*found, sample)

    def _against_replicates(self, census: Census) -> pa.Table:
        null_model, absent = self._null_model, self._query.absent
        if not absent and not len(census.counts.values):
            null_model = replace(null_model, replicates=1)  # there are no rows to fill
        draws = self._draws(null_model)
        [census] = recoded([census], draws)
        counter = census_counter(draws.network.alphabet, [census], self._query.labels)
        # Only absent classes take a second pass, for which counts are worth keeping.
        sources = drawn_sources(draws, counter, self._threads, room=None if absent else 0)
        family = ClassFamily(census, draws.network.alphabet)
        [tested], _ = compare([family], sources, draws, whole=False)
        return pa.concat_tables(
            [family.table(tested), *([family.absent(tested)[1]] if absent else [])]
        )

    def _shares(self, counts: Int64s) -> pa.Array:
        """Counts as shares of all occurrences of the size, whose number no label affects."""
        skeleton, size = _skeleton(self._network), self._query.size
        if estimate_cost(skeleton, size, self._sample).seconds > _MOST_SECONDS_FOR_TOTAL:
            logger.warning(
                f"concentration is left empty: it needs an unpruned census of size {size}, "
                "which would take minutes or more."
            )
            return pa.nulls(len(counts), pa.float64())
        return to_arrow(counts / max(int(self._count(skeleton).counts.values.sum()), 1))


def _skeleton(network: Network) -> Network:
    """The network without labels or directions."""
    vertices, neighbours = end_vertices(network.links), network.links.neighbours
    once = vertices < neighbours
    return replace(
        network,
        directed=False,
        label_names=("",),
        label_codes=np.zeros_like(network.label_codes),
        edge_label_names=("",),
        arcs=Arcs(vertices[once], neighbours[once], np.zeros_like(vertices[once])),
        probabilities=None,
        label_sets=None,
    )
