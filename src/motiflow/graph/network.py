"""A labelled network, renumbered for counting."""

import hashlib
import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from motiflow.arrays import Bools, Floats, Int32s
from motiflow.graph.label_sets import LabelSets
from motiflow.graph.links import Alphabet, Arcs, Links, arcs_of, build_links

if TYPE_CHECKING:
    import networkx
    import pandas

Texts = Sequence[str] | NDArray[np.object_]
AXES = ("x", "y", "z")
_ALL = slice(None)


class Blocks(NamedTuple):
    """Groups of vertices that every null model respects: regions, layers, tiles or sides."""

    names: tuple[str, ...]
    codes: Int32s  # of each vertex
    are_sides: bool = False  # of a bipartite network: every edge joins the two

    def of_vertices(self) -> NDArray[np.object_]:
        return np.array(self.names, object)[self.codes]


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """A network without loops or repeated edges. Get one from `read_network`.

    Vertices are numbered by their number of neighbours and then by id, so nothing depends on the
    order of the input.

    Attributes
    ----------
    directed : bool
        Whether edges have a direction.
    label_names, edge_label_names : tuple of str
        The vertex labels and the edge labels, sorted. They are `("",)` where there are none.
    reading : dict
        How the input was read and cleaned.

    Examples
    --------
    >>> import motiflow
    >>> worm = motiflow.datasets.celegans()
    >>> worm.vertex_count, worm.label_names
    (299, ('inter', 'motor', 'polymodal', 'sensory'))
    """

    ids: NDArray[np.object_]
    directed: bool
    label_names: tuple[str, ...]
    label_codes: Int32s
    edge_label_names: tuple[str, ...]
    arcs: Arcs  # sorted; an undirected edge has its lower vertex as the source
    probabilities: Floats | None = None
    reading: Mapping[str, Any] = field(default_factory=dict)
    blocks: Blocks | None = None
    positions: Floats | None = None  # [vertex, axis]
    label_sets: LabelSets | None = None  # where vertices have several labels, or loops
    weights: Floats | None = None  # of each edge; NaN where the input gives none
    given_edges: bool = False  # its positions came beside its edges, and did not make them
    samples: Blocks | None = None  # where one table held several; `blocks` then lie within them

    @property
    def from_points(self) -> bool:
        """Whether its edges were built from the positions of its vertices, as in a tissue.

        Examples
        --------
        >>> import motiflow
        >>> motiflow.datasets.celegans().from_points
        False
        """
        return self.positions is not None and not self.given_edges

    @property
    def warnings(self) -> list[str]:
        """What was doubted while it was read. These were logged as well.

        Examples
        --------
        >>> import motiflow, pandas
        >>> edges = pandas.DataFrame({"source": ["crp", "CRP"], "target": ["araC", "araB"]})
        >>> motiflow.read_network(edges, directed=True).warnings[0].partition(",")[0]
        'Ids that differ only in case'
        """
        return list(self.reading.get("warnings", ()))

    @property
    def vertex_count(self) -> int:
        """The number of vertices, with those that have no edge."""
        return len(self.ids)

    @property
    def edge_count(self) -> int:
        """The number of edges. In a directed network a mutual pair is two."""
        return len(self.arcs.sources)

    @property
    def links(self) -> Links:
        return self._linked[0]

    @property
    def alphabet(self) -> Alphabet:
        return self._linked[1]

    @cached_property
    def _linked(self) -> tuple[Links, Alphabet]:
        names = self.label_names, self.edge_label_names
        links, alphabet = build_links(self.arcs, self.label_codes, self.directed, *names)
        return links, replace(alphabet, label_sets=self.label_sets)

    @cached_property
    def _arc_keys(self) -> NDArray[np.int64]:
        return self.arcs.sources.astype(np.int64) * self.vertex_count + self.arcs.targets

    @cached_property
    def checksum(self) -> str:
        """SHA-256 of the network, whatever file it came from: its outputs' `input_checksum`."""
        texts = [self.directed, self.ids.tolist(), self.label_names, self.edge_label_names]
        digest = hashlib.sha256(json.dumps(texts).encode())
        for codes in (self.label_codes, *self.arcs):
            digest.update(codes.astype("<i4").tobytes())
        if self.probabilities is not None:
            digest.update(self.probabilities.astype("<f8").tobytes())
        if self.blocks is not None:
            digest.update(json.dumps([self.blocks.names, self.blocks.are_sides]).encode())
            digest.update(self.blocks.codes.astype("<i4").tobytes())
        if self.positions is not None:
            digest.update(self.positions.astype("<f8").tobytes())
        if self.label_sets is not None:
            digest.update(json.dumps(self.label_sets.as_json(), sort_keys=True).encode())
        if self.weights is not None:
            digest.update(b"weights" + self.weights.astype("<f8").tobytes())
        if self.given_edges:
            digest.update(b"given edges")
        if self.samples is not None:
            digest.update(json.dumps(self.samples.names).encode())
            digest.update(self.samples.codes.astype("<i4").tobytes())
        return digest.hexdigest()

    def vertices(self) -> "pandas.DataFrame":
        """A table of `id` and `label`, with any `sample`, `block`, `x`, `y` and `z`.

        Examples
        --------
        >>> import motiflow
        >>> motiflow.datasets.celegans().vertices().set_index("id").loc["AVAL", "label"]
        'inter'
        """
        import pandas

        labels = np.array(self.label_names, object)[self.label_codes]
        columns: dict[str, NDArray[Any]] = {"id": self.ids, "label": labels}
        for name, groups in (("sample", self.samples), ("block", self.blocks)):
            if groups is not None:
                columns[name] = groups.of_vertices()
        if self.positions is not None:
            columns.update(zip(AXES, self.positions.T, strict=False))
        return pandas.DataFrame(columns)

    def edges(self) -> "pandas.DataFrame":
        """A table of `source` and `target`, with any `label`, `probability` and `weight`.

        Examples
        --------
        >>> import motiflow
        >>> motiflow.datasets.celegans().edges().shape
        (3139, 2)
        """
        import pandas

        columns: dict[str, NDArray[Any]] = {
            "source": self.ids[self.arcs.sources],
            "target": self.ids[self.arcs.targets],
        }
        if self.edge_label_names != ("",):
            columns["label"] = np.array(self.edge_label_names, object)[self.arcs.labels]
        return pandas.DataFrame(columns | edge_numbers(self))

    def to_networkx(self) -> "networkx.Graph[str]":
        """A networkx graph, with any `label`, `probability` and `weight` as attributes.

        Examples
        --------
        >>> import motiflow
        >>> motiflow.datasets.celegans().to_networkx().nodes["AVAL"]
        {'label': 'inter'}
        """
        import networkx

        graph: networkx.Graph[str] = networkx.DiGraph() if self.directed else networkx.Graph()
        for vertex, code in zip(self.ids, self.label_codes, strict=True):
            label = self.label_names[code]
            graph.add_node(vertex, **({"label": label} if label else {}))
        for edge in self.edges().to_dict("records"):
            attributes = {str(name): value for name, value in edge.items()}
            graph.add_edge(attributes.pop("source"), attributes.pop("target"), **attributes)
        return graph

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        return f"<Network: {kind}, {self.vertex_count:,} vertices, {self.edge_count:,} edges>"


def build_network(
    ids: Texts,
    sources: ArrayLike,
    targets: ArrayLike,
    *,
    directed: bool,
    labels: Texts | None = None,
    edge_labels: Texts | None = None,
    probabilities: ArrayLike | None = None,
    reading: Mapping[str, Any] | None = None,
    blocks: Texts | None = None,
    blocks_are_sides: bool = False,
    positions: ArrayLike | None = None,
    label_sets: LabelSets | None = None,
    weights: ArrayLike | None = None,
    given_edges: bool = False,
    samples: Texts | None = None,
) -> Network:
    """Renumber clean input: distinct ids, and edges (positions in `ids`) with no loop or repeat."""
    ids = np.array(ids, object)
    sources, targets = np.asarray(sources, np.int64), np.asarray(targets, np.int64)
    by_id = np.array(sorted(range(len(ids)), key=ids.tolist().__getitem__), np.int64)
    old_of_new = by_id[np.argsort(_degrees(len(ids), sources, targets)[by_id], kind="stable")]
    new_of_old = np.argsort(old_of_new).astype(np.int32)
    sources, targets = new_of_old[sources], new_of_old[targets]
    if not directed:
        sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
    order = np.argsort(sources.astype(np.int64) * len(ids) + targets)
    label_names, label_codes = _encode(labels, len(ids), _class_labels(label_sets))
    edge_label_names, edge_label_codes = _encode(edge_labels, len(order))

    def grouped(texts: Texts, are_sides: bool = False) -> Blocks:
        names, codes = _encode(texts, len(ids))
        return Blocks(names, codes[old_of_new], are_sides)

    return Network(
        ids=ids[old_of_new],
        directed=directed,
        label_names=label_names,
        label_codes=label_codes[old_of_new],
        edge_label_names=edge_label_names,
        arcs=Arcs(sources[order], targets[order], edge_label_codes[order]),
        probabilities=None if probabilities is None else np.asarray(probabilities, float)[order],
        reading=reading or {},
        blocks=None if blocks is None else grouped(blocks, blocks_are_sides),
        positions=None if positions is None else np.asarray(positions, float)[old_of_new],
        label_sets=label_sets,
        weights=None if weights is None else np.asarray(weights, float)[order],
        given_edges=given_edges and positions is not None,
        samples=None if samples is None else grouped(samples),
    )


def part_of(network: Network, vertices: NDArray[Any], edges: Bools | slice = _ALL) -> Network:
    """Some vertices, in ascending order, and edges among them, numbered as reading would."""
    sources, targets, edge_labels = (column[edges] for column in network.arcs)
    blocks, samples = network.blocks, network.samples
    return build_network(
        network.ids[vertices],
        np.searchsorted(vertices, sources),
        np.searchsorted(vertices, targets),
        directed=network.directed,
        labels=np.array(network.label_names, object)[network.label_codes[vertices]],
        edge_labels=np.array(network.edge_label_names, object)[edge_labels],
        probabilities=None if network.probabilities is None else network.probabilities[edges],
        weights=None if network.weights is None else network.weights[edges],
        blocks=None if blocks is None else blocks.of_vertices()[vertices],
        blocks_are_sides=blocks is not None and blocks.are_sides,
        samples=None if samples is None else samples.of_vertices()[vertices],
        positions=None if network.positions is None else network.positions[vertices],
        given_edges=network.given_edges,
        label_sets=network.label_sets,
    )


def edge_numbers(network: Network) -> dict[str, Floats]:
    """The `probability` and `weight` of each edge, as far as the network has them."""
    columns = {"probability": network.probabilities, "weight": network.weights}
    return {name: values for name, values in columns.items() if values is not None}


def log_weights(network: Network) -> Floats:
    """Of each edge, and NaN where its weight is missing or not above 0."""
    assert network.weights is not None
    return np.log(np.where(network.weights > 0, network.weights, np.nan))


def arc_numbers(network: Network, sources: NDArray[Any], targets: NDArray[Any]) -> NDArray[Any]:
    """The place in `arcs` of the edge from each source to its target, or -1 if there is none."""
    if not network.directed:
        sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
    keys = network._arc_keys
    wanted = sources.astype(np.int64) * network.vertex_count + targets
    places = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return np.where(keys[places] == wanted, places, -1)


def drawn_positions(network: Network) -> Floats:
    """x and y of each vertex, with several samples moved apart into the cells of a grid."""
    assert network.positions is not None
    flat = network.positions[:, :2]
    if network.samples is None:
        return flat
    count, codes = len(network.samples.names), network.samples.codes
    corners = np.full((count, 2), np.inf)
    np.minimum.at(corners, codes, flat)
    flat = flat - corners[codes]
    rows, columns = np.divmod(codes, math.ceil(math.sqrt(count)))
    return flat + np.column_stack([columns, rows]) * 1.1 * flat.max(axis=0)


def with_links(network: Network, links: Links) -> Network:
    """The same vertices with other links and labels, as a null model makes them."""
    arcs = arcs_of(links, network.alphabet)
    return replace(
        network, label_codes=links.labels, arcs=arcs, probabilities=None, weights=None, reading={}
    )


def _degrees(vertex_count: int, sources: NDArray[Any], targets: NDArray[Any]) -> NDArray[Any]:
    pairs = np.sort(np.minimum(sources, targets) * vertex_count + np.maximum(sources, targets))
    pairs = pairs[np.diff(pairs, prepend=-1) > 0]
    return np.bincount(np.ravel(np.divmod(pairs, max(vertex_count, 1))), minlength=vertex_count)


def _class_labels(sets: LabelSets | None) -> list[str]:
    """Labels that classes have, and so need a code, although no vertex may have them alone."""
    return [part for parts in sets.parts.values() for part in parts] if sets and sets.each else []


def _encode(
    texts: Texts | None, length: int, others: Sequence[str] = ()
) -> tuple[tuple[str, ...], Int32s]:
    if texts is None or length == 0:
        return ("",), np.zeros(length, np.int32)
    names = tuple(sorted({*texts, *others}))
    code_of = {name: code for code, name in enumerate(names)}
    return names, np.fromiter(map(code_of.__getitem__, texts), np.int32, length)
