"""Several samples: cut one table into them, read each alike, and join them into one network."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from motiflow.arrays import Int64s
from motiflow.errors import MotiflowError
from motiflow.graph.label_sets import NO_LOOP, LabelSets
from motiflow.graph.network import Network, build_network
from motiflow.io.cleaning.clean import clean_network
from motiflow.io.cleaning.doubts import report_lookalikes
from motiflow.io.cleaning.labels import check_labels, labels_of
from motiflow.io.cleaning.weights import binned, cuts_for
from motiflow.io.formats.raw import NoEdgesError
from motiflow.io.journal import Journal
from motiflow.io.options import EDGE_COLUMNS, VERTEX_COLUMNS, Column, ReadOptions, option
from motiflow.io.points.read import Points, holds_points, read_points, read_table
from motiflow.io.tables.table import Table

SampleInput = tuple[Any, Any, ReadOptions]  # edges, nodes and options


class Split:
    """One table of edges or of points, and perhaps one of vertices, that hold every sample."""

    def __init__(self, edges: Any, nodes: Any, options: ReadOptions, journal: Journal) -> None:
        by = options.split_by
        assert by is not None
        self._points = None
        if holds_points(edges, options):
            self._points = read_points(edges, options, journal)
            self.table = self._points.table
        else:
            self.table = _edge_table(edges, by, options, journal)
        self.index = self.table.find(by, "split_by")
        self.rows = _rows_of_samples(self.table, self.index)
        report_lookalikes(self.rows, "samples", journal)
        journal.columns["split_by"] = self.table.title(self.index)
        self._options = options
        if self._points is None:
            self._options = _without(self.table, self.index, options, EDGE_COLUMNS)
        elif self._points.graph is not None:
            pairs = np.stack(self._points.graph.nonzero())
            across = np.not_equal(*self.table.column(self.index).codes[pairs]).sum()
            what = "Entries of the stored graph that join two samples, dropped"
            journal.count("links_across_samples", int(across), what, warn=True)
        self._nodes = self._nodes_index = None
        if nodes is not None:
            as_main = ReadOptions(
                header=options.nodes_header, member=options.nodes_member, encoding=options.encoding
            )
            self._nodes = replace(read_table(nodes, "vertex", [by], as_main, journal), shared=True)
            self._nodes_index = self._nodes.named(self.table.title(self.index))
        if self._nodes is not None and self._nodes_index is not None:
            self._node_rows = _rows_of_samples(self._nodes, self._nodes_index)
            roles = VERTEX_COLUMNS if self._points else (*VERTEX_COLUMNS, "coordinates")
            self._options = _without(self._nodes, self._nodes_index, self._options, roles)

    def of_sample(self, name: str) -> SampleInput:
        rows, points, nodes = self.rows[name], self._points, self._nodes
        if nodes is not None and self._nodes_index is not None:
            if name not in self._node_rows:
                raise MotiflowError(f"{nodes.name} has no row of this sample. Add its vertices.")
            nodes = nodes.with_rows(self._node_rows[name]).without(self._nodes_index)
        table = self.table.with_rows(rows)
        if points is None:
            return table.without(self.index), nodes, self._options
        graph = None if points.graph is None else points.graph[rows][:, rows]
        own = Points(table, points.positions[rows], graph, (*points.spent, self.index))
        return own, nodes, self._options


def _edge_table(edges: Any, by: Column, options: ReadOptions, journal: Journal) -> Table:
    try:
        table = read_table(edges, "edge", [by], options, journal)
        table.find(by, "split_by")
    except MotiflowError as error:
        hint = f"If only the vertices name their samples, use {option('blocks')}."
        raise MotiflowError(f"{error} {hint}") from None
    return table


def _rows_of_samples(table: Table, index: int) -> dict[str, Int64s]:
    column = table.column(index)
    if len(faulty := np.flatnonzero(column.equal(""))):
        row = faulty[0]
        raise MotiflowError(
            f"{table.place(row)}: {table.title(index)!r} is empty. Name the sample of this row."
        )
    if not len(column.codes):
        raise MotiflowError(f"{table.name} has no rows. Check that it is whole.")
    order = np.argsort(column.codes, kind="stable")
    starts = np.cumsum(np.bincount(column.codes, minlength=len(column.texts)))[:-1]
    return dict(zip(column.texts, np.split(order, starts), strict=False))


def _without(table: Table, dropped: int, options: ReadOptions, roles: Iterable[str]) -> ReadOptions:
    """The options as they apply once a column is gone, and the later ones have other numbers."""

    def moved(column: Any, role: str) -> Any:
        if isinstance(column, list):
            return [moved(each, role) for each in column]
        if (index := table.find(column, role)) == dropped:
            raise MotiflowError(f"{option(role)} and {option('split_by')} name one column.")
        return index + (index < dropped)

    chosen = {role: getattr(options, role) for role in roles}
    return replace(options, **{role: moved(each, role) for role, each in chosen.items() if each})


def read_alike(
    names: Iterable[str], inputs: Any, options: ReadOptions, journal: Journal, *, as_one: bool
) -> Iterator[tuple[str, Network]]:
    """Each sample's network. `inputs` gives the `SampleInput` of a name.

    Samples that are read `as_one` network may lack edges, and are then left out. The `journal` is
    whole once the last network has been taken.
    """
    if options.keeps_weights and not (as_one or options.weight_bins):
        raise MotiflowError(
            f"A study compares counts, and not weights. Set {option('weight_bins')} to make edge "
            f"labels of them, or {option('min_weight')} for a threshold."
        )
    journals: dict[str, Journal] = {}

    def each() -> Iterator[tuple[str, Network]]:
        empty = []
        for place, name in enumerate(names):
            own = journals[name] = Journal()
            try:
                edges, nodes, its_options = inputs(name)
                if isinstance(edges, Network):
                    own.entries += [(True, warning) for warning in edges.warnings]
                    yield name, edges
                else:
                    yield name, own.attached(clean_network(edges, nodes, its_options, own), options)
            except MotiflowError as error:
                if as_one and isinstance(error, NoEdgesError):
                    empty.append(f"Sample {name!r}: {error}")
                    own.entries = [(True, f"It is left out. {error}")]
                    continue
                # A fault in the very first is more likely one of the options.
                remedy = " To go on without this sample, leave it out of the sheet."
                remedy = remedy if place > 0 and not as_one else ""
                raise MotiflowError(f"Sample {name!r}: {error}{remedy}") from None
        if len(empty) == len(journals):
            raise MotiflowError(empty[0])

    networks: Iterable[tuple[str, Network]] = each()
    if options.loops == "mark" or options.weight_bins:  # only these need all at one time
        networks = _in_common(dict(networks), options, journal).items()
    firsts: dict[tuple[str, bool], str] = {}
    vertex_labels: set[str] = set()
    edge_labels: set[str] = set()
    for name, network in networks:
        _check_traits(name, network, firsts)
        vertex_labels.update(labels_of(network))
        edge_labels.update(network.edge_label_names)
        yield name, network
    journal.absorb(journals)
    check_labels(vertex_labels, edge_labels, options, journal)


def _in_common(
    networks: dict[str, Network], options: ReadOptions, journal: Journal
) -> dict[str, Network]:
    """One set of bins for all samples, and `no_loop` also where only other samples have loops."""
    if options.weight_bins:
        cuts = cuts_for(list(networks.values()), options, journal)
        networks = {name: binned(network, cuts, options) for name, network in networks.items()}
    if any(NO_LOOP in each.label_names or each.label_sets for each in networks.values()):
        for name, network in networks.items():
            if network.label_names == ("",):
                networks[name] = replace(network, label_names=(NO_LOOP,))
    return networks


def _check_traits(name: str, network: Network, firsts: dict[tuple[str, bool], str]) -> None:
    traits = {
        "directions": network.directed,
        "vertex labels": network.label_names != ("",),
        "edge labels": network.edge_label_names != ("",),
    }
    for trait, has in traits.items():
        firsts.setdefault((trait, has), name)
        if (trait, not has) in firsts:
            raise MotiflowError(
                f"The sample {firsts[trait, True]!r} has {trait} and {firsts[trait, False]!r} "
                "has none, so they share no motif. Read them alike."
            )


def joined(samples: Mapping[str, Network], journal: Journal) -> Network:
    """One network in which each sample is a block, or has blocks of its own."""
    networks, first = list(samples.values()), next(iter(samples.values()))
    sizes = [network.vertex_count for network in networks]
    starts = np.cumsum(sizes) - sizes
    sample_of = np.repeat(np.array(list(samples), object), sizes)
    ids = np.concatenate([network.ids for network in networks])
    if len(set(ids)) < len(ids):
        ids = sample_of + ":" + ids
        journal.note(f"Samples use the same ids, so each now has its sample's name, as {ids[0]!r}.")
        if len(set(ids)) < len(ids):
            raise MotiflowError(
                "A colon in a sample's name makes two ids alike. Rename the sample."
            )

    def ends(side: int) -> Int64s:
        return np.concatenate([n.arcs[side] + s for n, s in zip(networks, starts, strict=True)])

    def named(names: Iterable[str], codes: Any) -> Any:
        return np.array(names, object)[codes]

    def numbers(name: str) -> Any:
        parts = [getattr(network, name) for network in networks]
        return None if any(part is None for part in parts) else np.concatenate(parts)

    blocks = [
        f"{name}: " + each.blocks.of_vertices() if each.blocks else [name] * each.vertex_count
        for name, each in samples.items()
    ]
    sets = [network.label_sets for network in networks if network.label_sets]
    parts = {name: labels for each in sets for name, labels in each.parts.items()}
    loops = {mark: label for each in sets for mark, label in each.loops.items()}
    return build_network(
        ids,
        ends(0),
        ends(1),
        directed=first.directed,
        labels=np.concatenate([named(n.label_names, n.label_codes) for n in networks]),
        edge_labels=np.concatenate([named(n.edge_label_names, n.arcs.labels) for n in networks]),
        probabilities=numbers("probabilities"),
        weights=numbers("weights"),
        positions=numbers("positions"),
        given_edges=first.given_edges,
        blocks=[block for part in blocks for block in part],
        samples=sample_of,
        label_sets=LabelSets(parts, loops, sets[0].each) if sets else None,
        reading={"format": first.reading["format"]},
    )
