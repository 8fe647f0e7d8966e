"""Count or list the occurrences of given patterns, with one g-trie."""

from collections.abc import Iterator, Mapping, Sequence
from threading import Event

import numpy as np
import pyarrow as pa

from motiflow.arrays import Int32s, Int64s, offsets_of, to_arrow, to_arrow_lists, to_arrow_text
from motiflow.graph.class_table import CLASS_SCHEMA
from motiflow.graph.links import Alphabet, Links
from motiflow.graph.network import Network, arc_numbers
from motiflow.graph.pattern import Edge, Pattern
from motiflow.matching.gtrie import GTrie
from motiflow.matching.kernel import advance
from motiflow.matching.plan import Host, Plan, build_host, build_plan
from motiflow.matching.state import NO_LIMIT, Walk, start_walk
from motiflow.threads import bar, in_order

_OCCURRENCE_SCHEMA = pa.schema([("motif", pa.string()), ("vertices", pa.list_(pa.string()))])
COUNT_SCHEMA = pa.schema(
    [("pattern", pa.string()), *CLASS_SCHEMA, ("count", pa.int64()), ("induced", pa.bool_())]
)
_LISTED_AT_ONCE = 32_768

# One cap for every pattern, or one for each. Capping a pattern at its known count ends its search
# at the last occurrence.
Limit = int | Sequence[int] | Int64s | None


class PatternSearch:
    """The g-trie of some patterns, ready for any network with this alphabet.

    An occurrence is a set of edges, and is found once. It is induced if the network has no other
    edge among its vertices.
    """

    def __init__(
        self, alphabet: Alphabet, patterns: Sequence[Pattern], *, induced: bool = True
    ) -> None:
        self.patterns = list(patterns)
        self.trie = GTrie(alphabet, self.patterns)
        self.plan = build_plan(self.trie, bool(induced))

    def count(self, links: Links, threads: int = 1) -> Int64s:
        host = build_host(links)
        walks = [start_walk(host, self.plan, part, threads) for part in range(threads)]
        finish_walks(host, self.plan, walks)
        counts = np.zeros(len(self.patterns), np.int64)
        counts[self.plan.patterns] = sum(walk.found for walk in walks)
        return counts

    def occurrences(self, links: Links, limit: Limit = None) -> Iterator[tuple[int, Int32s]]:
        """Yield a pattern's index and some of its occurrences, as rows in its own vertex order."""
        for indices, vertices in self.listings(links, limit):
            starts = np.flatnonzero(np.diff(indices, prepend=-1))
            for index, rows in zip(indices[starts], np.split(vertices, starts[1:]), strict=True):
                yield int(index), np.ascontiguousarray(rows[:, : self.patterns[index].size])

    def listings(
        self, links: Links, limit: Limit = None, part: int = 0, parts: int = 1
    ) -> Iterator[tuple[Int32s, Int32s]]:
        """Yield blocks of (pattern indices, ascending; their vertices, padded to one width)."""
        host, plan = build_host(links), self.plan
        limits = np.broadcast_to(NO_LIMIT if limit is None else limit, len(self.patterns))
        walk = start_walk(host, plan, part, parts)._replace(
            limits=np.minimum(limits, NO_LIMIT).astype(np.int64)[plan.patterns],
            listing=np.zeros((_LISTED_AT_ONCE, 1 + len(plan.steps)), np.int32),
        )
        walk.status["unfilled"] = np.count_nonzero(walk.limits)
        for _ in _pauses(host, plan, walk):
            listed = walk.listing[: walk.status["listed"][0]]
            walk.status["listed"] = 0
            if len(listed):
                listed = listed[np.argsort(listed[:, 0], kind="stable")]
                yield listed[:, 0], listed[:, 1:]


def occurrence_schema(network: Network) -> pa.Schema:
    if network.weights is None:
        return _OCCURRENCE_SCHEMA
    return _OCCURRENCE_SCHEMA.append(pa.field("weights", pa.list_(pa.float64())))


def occurrence_batches(
    network: Network, patterns: Sequence[Pattern], *, induced: bool = True, limit: Limit = None
) -> Iterator[pa.RecordBatch]:
    """Stream occurrences under the user's ids, with vertices and weights in the id's order."""
    patterns = [pattern.canonical() for pattern in patterns]
    motifs = to_arrow_text([str(pattern) for pattern in patterns])
    ids = to_arrow_text(network.ids.tolist())
    sizes = np.array([pattern.size for pattern in patterns])
    finder = PatternSearch(network.alphabet, patterns, induced=induced)
    edge_counts = np.array([len(pattern.edges) for pattern in patterns], np.int64)
    ends = np.array([edge[:2] for pattern in patterns for edge in pattern.edges]).T
    for indices, vertices in finder.listings(network.links, limit):
        members = vertices[np.arange(vertices.shape[1]) < sizes[indices, None]]
        lists = to_arrow_lists(offsets_of(sizes[indices]), ids.take(to_arrow(members)))
        columns = [motifs.take(to_arrow(indices)), lists]
        if network.weights is not None:
            offsets = offsets_of(edge_counts[indices])
            rows = np.repeat(np.arange(len(indices)), edge_counts[indices])
            edges = offsets_of(edge_counts)[indices[rows]] + np.arange(len(rows)) - offsets[rows]
            arcs = arc_numbers(network, *vertices[rows, ends[:, edges]])
            columns.append(to_arrow_lists(offsets, to_arrow(network.weights[arcs])))
        yield pa.record_batch(columns, schema=occurrence_schema(network))


def count_table(given: Mapping[Pattern, str], counts: Int64s, induced: bool) -> pa.Table:
    """A wildcard is a null among `labels` and in `edges`."""
    edges = [edge for pattern in given for edge in pattern.edges]
    sizes = np.array([pattern.size for pattern in given], np.int32)
    edge_counts = np.array([len(pattern.edges) for pattern in given], np.int32)
    ends = np.array([edge[:2] for edge in edges], np.int32).reshape(-1, 2).T
    edge_fields = [*map(to_arrow, ends), _label_array([edge.label for edge in edges])]
    all_edges = pa.StructArray.from_arrays(edge_fields, Edge._fields)
    all_labels = _label_array([label for pattern in given for label in pattern.labels])
    columns = [
        to_arrow_text(list(given.values())),
        to_arrow_text([str(pattern) for pattern in given]),
        to_arrow(sizes),
        to_arrow_lists(offsets_of(sizes), all_labels),
        to_arrow_lists(offsets_of(edge_counts), all_edges),
        to_arrow(counts),
        to_arrow(np.full(len(given), induced, np.uint8)).cast(pa.bool_()),
    ]
    return pa.Table.from_arrays(columns, schema=COUNT_SCHEMA)


def _label_array(labels: Sequence[str | None]) -> pa.Array:
    """As `pa.array(labels)`, which would import pandas: a quarter of a short search's time."""
    _, *texts = to_arrow_text([label or "" for label in labels]).buffers()
    stated = np.packbits(np.array([label is not None for label in labels], bool), bitorder="little")
    return pa.Array.from_buffers(pa.string(), len(labels), [pa.py_buffer(stated), *texts])


def finish_walks(host: Host, plan: Plan, walks: Sequence[Walk]) -> None:
    """Run each walk to its end on a thread of its own."""
    interrupted = Event()

    def finish(walk: Walk) -> None:
        for _ in _pauses(host, plan, walk):
            if interrupted.is_set():
                return

    try:
        list(in_order(finish, walks, len(walks)))
    finally:
        interrupted.set()


def _pauses(host: Host, plan: Plan, walk: Walk) -> Iterator[None]:
    """Run a walk to its end, yielding whenever the kernel hands back."""
    with bar("search", shown=walk.part == 0, unit_scale=True) as progress:
        while walk.status["depth"][0] >= 0:
            advance(host, plan, walk)
            progress.update(int(walk.found.sum()) * walk.parts - progress.n)
            yield
