"""Answer queries on the tables of a run, whether those are in memory or in files."""

import logging
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from motiflow.arrays import Int64s, to_arrow
from motiflow.errors import MotiflowError, unknown
from motiflow.graph.label_sets import LabelSets, holding_bag
from motiflow.graph.network import Network
from motiflow.graph.pattern import Pattern
from motiflow.index.advice import SUMMARY_COLUMNS, advice, constant_advice, parts_advice, summarize
from motiflow.index.dag import Bag, Dag, build_dag, places_containing
from motiflow.index.query import Query, check_absent, check_prunable
from motiflow.index.selection import label_codes, scan_bag, selected

if TYPE_CHECKING:
    from motiflow.statistics.findings import Findings

logger = logging.getLogger(__name__)


class MotifIndex(ABC):
    """A subclass says where the rows are. `parameters` and `details` are those of the run."""

    def __init__(
        self,
        parameters: Mapping[str, Any],
        details: Mapping[str, Any],
        label_names: Sequence[str],
        columns: Sequence[str],
        label_sets: LabelSets | None = None,
    ) -> None:
        self.parameters, self.details = parameters, details
        self.sizes: list[int] = parameters["sizes"]
        self.label_names, self._columns = list(label_names), columns
        self.label_sets = label_sets

    @property
    @abstractmethod
    def network(self) -> Network: ...

    @abstractmethod
    def _occurring(self, query: Query, bag: Bag) -> pa.Table:
        """The matching rows of the classes that the network has, in the query's order."""

    @property
    @abstractmethod
    def _absent(self) -> pa.Table: ...

    @property
    @abstractmethod
    def _pairs(self) -> pa.Table | None:
        """The classes of size 2, which a tissue has even if that size was not asked for."""

    @abstractmethod
    def _summary(self, size: int) -> Mapping[str, Any]:
        """What `summarize` gives for the classes of a size."""

    def matching(
        self, query: Query, *, use_index: bool = True, threads: int = 1
    ) -> tuple[pa.Table, list[str]]:
        """The rows and the warnings. Outside the index, or without it, rows are counted afresh."""
        bag = self._codes(query.labels)
        if use_index and query.size in self.sizes:
            motifs = self._from_index(query, bag)
        elif use_index and query.size == 2 and not query.absent and self._pairs is not None:
            motifs = _select(self._holding(self._pairs, query, bag), query)
        else:
            motifs = self._from_census(query, threads)
        if query.uniqueness:
            motifs = self._with_uniqueness(motifs)
        warnings = advice(query, self.parameters["replicates"], self._q_summary(query))
        warnings += constant_advice(motifs, self.parameters)
        if query.beyond_parts is not None and not len(motifs):
            warnings += parts_advice(query.size, self.details.get("parts", {}))
        for warning in warnings:
            logger.warning(warning)
        return motifs.replace_schema_metadata(), warnings

    def _from_index(self, query: Query, bag: Bag) -> pa.Table:
        check_absent(query, self.parameters["absent_classes"])
        if missing := [column for column in query.columns if column not in self._columns]:
            raise MotiflowError(
                f"This run was made by an earlier release, and has no column {missing[0]!r}. "
                "Run it again: that adds the column and keeps the replicates."
            )
        motifs = self._occurring(query, bag)
        if not query.absent:
            return motifs
        return _select(pa.concat_tables([motifs, self._holding(self._absent, query, bag)]), query)

    def _holding(self, table: pa.Table, query: Query, bag: Bag) -> pa.Table:
        labels, rows = label_codes(table, query.size, self.label_names)
        return table.take(to_arrow(rows[scan_bag(labels, bag)]))

    def _from_census(self, query: Query, threads: int) -> pa.Table:
        check_prunable(query)
        from motiflow.index.beyond import PrunedCensus  # loads numba

        return _select(PrunedCensus(self.network, self.parameters, query, threads).motifs(), query)

    def _with_uniqueness(self, motifs: pa.Table) -> pa.Table:
        from motiflow.matching.uniqueness import uniqueness  # loads numba

        patterns = [Pattern.from_id(motif) for motif in motifs["motif"].to_pylist()]
        values = uniqueness(self.network, patterns) if patterns else []
        return motifs.append_column("uniqueness", to_arrow(np.array(values, np.int64)))

    def _q_summary(self, query: Query) -> Mapping[str, Any] | None:
        if "q_value" not in query.columns or query.size not in self.sizes:
            return None
        absent = dict(zip(self.sizes, self.details.get("absent_counts", []), strict=False))
        return {**self._summary(query.size), "absent": absent.get(query.size, 0)}

    def _codes(self, labels: tuple[str, ...]) -> Bag:
        if self.label_sets is not None and labels:
            return partial(holding_bag, bag=labels, names=self.label_names, sets=self.label_sets)
        for label in labels:
            if label in self.label_names:
                continue
            if self.label_names == [""]:
                raise MotiflowError(
                    f"Unknown label {label!r}: this network has no vertex labels. "
                    "Leave the labels out, or run again with a table of vertices."
                )
            raise MotiflowError(unknown("label", label, self.label_names))
        return [self.label_names.index(label) for label in labels]


class HeldIndex(MotifIndex):
    """The index of tables in memory. The DAG of a size is built for its first query."""

    def __init__(self, network: Network, findings: "Findings") -> None:
        self._network, self._findings = network, findings
        self._motifs = findings.motifs.combine_chunks()
        self._dags: dict[int, tuple[Dag, Int64s]] = {}
        columns = self._motifs.column_names
        names, sets = network.label_names, network.label_sets
        super().__init__(findings.parameters, findings.details, names, columns, sets)

    @property
    def network(self) -> Network:
        return self._network

    def _occurring(self, query: Query, bag: Bag) -> pa.Table:
        dag, row_at = self._dag(query.size)
        rows = row_at[places_containing(dag, bag)]
        hits = selected(self._motifs.select(query.columns).take(to_arrow(rows)), query, rows)
        return self._motifs.take(to_arrow(rows[hits]))

    @property
    def _absent(self) -> pa.Table:
        return self._findings.absent

    @property
    def _pairs(self) -> pa.Table | None:
        return self._findings.pairs

    def _summary(self, size: int) -> Mapping[str, Any]:
        return summarize(self._motifs.select(SUMMARY_COLUMNS).take(to_arrow(self._dag(size)[1])))

    def _dag(self, size: int) -> tuple[Dag, Int64s]:
        if size not in self._dags:
            labels, rows = label_codes(self._motifs, size, self.label_names)
            dag, order = build_dag(labels)
            self._dags[size] = dag, rows[order]
        return self._dags[size]


def _select(table: pa.Table, query: Query) -> pa.Table:
    return table.take(to_arrow(selected(table, query, np.arange(len(table)))))
