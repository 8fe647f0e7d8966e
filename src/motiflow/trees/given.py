"""One given colourful tree in a network."""

import sys
from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pyarrow as pa

from motiflow.arrays import Bools, Int64s, to_arrow, to_arrow_lists, to_arrow_text
from motiflow.errors import MotiflowError, whole_number
from motiflow.graph.class_table import CLASS_SCHEMA
from motiflow.graph.network import Network, part_of
from motiflow.graph.pattern import Edge, Pattern
from motiflow.trees import branches
from motiflow.trees.colour_graph import codes_of_labels, colour_graph
from motiflow.trees.random_model import check_blocks, moments, tail_bounds
from motiflow.trees.tables import count_column

OCCURRENCE_SCHEMA = pa.schema(
    {"motif": pa.string(), "vertices": pa.list_(pa.string()), "induced": pa.bool_()}
)


class GivenTree:
    """What `ColourfulTree` and the command compute, for a network that passed `check_network`."""

    def __init__(self, network: Network, pattern: Pattern) -> None:
        self.network, self.pattern = network, _colourful_tree(pattern).canonical()
        labels = list(map(str, self.pattern.labels))
        self._colours = list(map(sorted(labels).index, labels))
        pairs = [(self._colours[u], self._colours[v]) for u, v, _ in self.pattern.edges]
        self._graph = colour_graph(network, codes_of_labels(network, labels), pairs)
        self._tree = np.arange(len(pairs), dtype=np.int32)
        self._branches = branches.branches_of(self._graph, self._tree)

    def occurs(self) -> bool:
        return branches.occurs(self._graph, self._branches)

    @cached_property
    def count(self) -> int:
        return branches.exact_count(self._graph, self._branches)

    @cached_property
    def moments(self) -> np.ndarray:
        """The mean and the variance, each as a row of one."""
        check_blocks(self.network, self._graph)
        if not np.diff(self._graph.edge_offsets).all():
            return np.zeros((2, 1))
        return np.array(moments(self._graph, self._tree[None]))

    def score(self) -> float:
        count = np.array([min(self.count, sys.float_info.max)], float)
        return float(1 - tail_bounds(count, *self.moments)[0])

    def table(self) -> pa.Table:
        """One row, with the columns of an inference."""
        pattern = self.pattern
        edges = [edge._asdict() for edge in pattern.edges]
        name = {"motif": pattern.id, "size": pattern.size, "labels": pattern.labels, "edges": edges}
        table = pa.Table.from_pylist([name], CLASS_SCHEMA)
        table = table.append_column("count", count_column(np.array([self.count], object)))
        mean, variance = self.moments[:, 0].tolist()
        values = {"expected": mean, "variance": variance, "score": self.score()}
        for column, value in (values | {"induced": False, "capped": False}).items():
            table = table.append_column(column, pa.array([value]))
        return table

    def occurrence_batches(self, limit: int | None) -> Iterator[Int64s]:
        """Rows of vertex numbers in the pattern's order. A bad `limit` is refused at once."""
        return self._batches(None if limit is None else whole_number("limit", limit, 1))

    def occurrence_reader(self, limit: int | None) -> pa.RecordBatchReader:
        ids = to_arrow_text(self.network.ids.tolist())

        def batch(rows: Int64s) -> pa.RecordBatch:
            offsets = np.arange(len(rows) + 1) * self.pattern.size
            vertices = to_arrow_lists(offsets, ids.take(to_arrow(rows.ravel())))
            columns = [pa.repeat(self.pattern.id, len(rows)), vertices, pa.repeat(False, len(rows))]
            return pa.record_batch(columns, OCCURRENCE_SCHEMA)

        batches = map(batch, self.occurrence_batches(limit))
        return pa.RecordBatchReader.from_batches(OCCURRENCE_SCHEMA, batches)

    def clean_subgraph(self) -> Network:
        clean = branches.cleaned(self._graph, self._branches)
        places = np.hstack([(branch.child_ends, branch.parent_ends) for branch in clean])
        used = _pair_keys(*self._graph.vertices[places])
        return _subnetwork(self.network, np.isin(_pair_keys(*self.network.arcs[:2]), used))

    def _batches(self, limit: int | None) -> Iterator[Int64s]:
        clean = branches.cleaned(self._graph, self._branches)
        for rows in branches.occurrences(self._graph, clean):
            yield rows[:limit, self._colours]
            if limit is not None and (limit := limit - len(rows)) <= 0:
                return


def _subnetwork(network: Network, edges: Bools) -> Network:
    """Some edges and their vertices, with all that the network knows of them."""
    vertices = np.union1d(network.arcs.sources[edges], network.arcs.targets[edges])
    return part_of(network, vertices, edges)


def _colourful_tree(pattern: Pattern) -> Pattern:
    if None in pattern.labels:
        fault = "leaves a vertex without a label"
    elif len(set(pattern.labels)) < pattern.size:
        fault = f"repeats the label {max(pattern.labels, key=pattern.labels.count)!r}"
    elif len(pattern.edges) >= pattern.size:
        fault = "has a cycle"
    elif any(edge.label for edge in pattern.edges):
        fault = "has an edge label"
    else:
        return Pattern(pattern.labels, tuple(Edge(u, v) for u, v, _ in pattern.edges), False)
    raise MotiflowError(
        f"Pattern {pattern} {fault}, so it is not a colourful tree. "
        "Use `motiflow search --non-induced` for it."
    )


def _pair_keys(ends: np.ndarray, others: np.ndarray) -> Int64s:
    return np.minimum(ends, others).astype(np.int64) << 32 | np.maximum(ends, others)
