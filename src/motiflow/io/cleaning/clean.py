"""The steps from one input to one network, in their order."""

from dataclasses import replace
from typing import Any

import numpy as np

from motiflow.arrays import Bools
from motiflow.errors import MotiflowError
from motiflow.graph.network import Network, build_network
from motiflow.io.cleaning import doubts
from motiflow.io.cleaning.blocks import group_vertices, separate_sides, with_tiles
from motiflow.io.cleaning.edge_rows import EdgeRows, choose_columns, declared_ids, edge_rows
from motiflow.io.cleaning.labels import name_labels
from motiflow.io.cleaning.merge import UNKNOWN, Edges, merge_rows
from motiflow.io.cleaning.vertex_table import Vertices
from motiflow.io.cleaning.vertices import describe_vertices, given_positions, join_spellings
from motiflow.io.formats.detect import parse_edges
from motiflow.io.formats.raw import NoEdgesError, RawNetwork
from motiflow.io.journal import Journal
from motiflow.io.options import ReadOptions, option
from motiflow.io.points.read import holds_points, linked, read_points, unlinked_network


def clean_network(edges: Any, nodes: Any, options: ReadOptions, journal: Journal) -> Network:
    """All that can be settled without a look at other samples."""
    parts = _cleaned(edges, nodes, options, journal)
    return with_tiles(build_network(**parts), options.tiles)


def _cleaned(edges: Any, nodes: Any, options: ReadOptions, journal: Journal) -> dict[str, Any]:
    """The keywords of `build_network`. The file's text and tables live no longer than this call."""
    parse = _parsed_points if holds_points(edges, options) else _parsed_edges
    raw, rows, vertices, directed = parse(edges, nodes, options, journal)
    if options.ignore_case:
        rows, vertices = join_spellings(rows, vertices, options, journal)
    present = _present(vertices, options)
    if not present.all():
        rows = _without_unlabelled(rows, present, journal)
    merged = merge_rows(raw, rows, directed, options, journal)
    if not len(merged.sources):
        raise NoEdgesError(f"{raw.edges.name} {_why_no_edges(journal)}")
    kept = _kept_vertices(raw, rows, merged, vertices, present, journal)
    positions = raw.positions
    if positions is None and options.coordinates:
        positions, kept = given_positions(raw, vertices, merged, kept, options, journal)
    groups = group_vertices(raw, rows, vertices.blocks, kept, options, journal)
    numbers = np.flatnonzero(groups.kept)
    doubts.report_mixed_vertices(vertices, merged, raw.positions, journal)
    given = vertices.labels and [vertices.labels[vertex] for vertex in numbers.tolist()]
    if not given and groups.labels:
        given = [(side,) for side in groups.labels]
    loops = [merged.loops.get(vertex) for vertex in numbers.tolist()] if merged.loops else []
    labels, label_sets = name_labels(given, loops, options, journal)
    ids = np.array(vertices.ids, object)[numbers]
    doubts.report_ids(ids, journal)
    renumbered = np.cumsum(groups.kept, dtype=np.int32) - 1
    return {
        "ids": ids,
        "sources": renumbered[merged.sources],
        "targets": renumbered[merged.targets],
        "directed": directed,
        "labels": labels,
        "label_sets": label_sets,
        "edge_labels": merged.labels,
        "probabilities": merged.probabilities,
        "weights": merged.weights,
        "blocks": groups.blocks,
        "blocks_are_sides": groups.are_sides,
        "positions": None if positions is None else positions[numbers],
        "given_edges": raw.positions is None,
        "reading": {"format": raw.format},
    }


def _parsed_edges(
    edges: Any, nodes: Any, options: ReadOptions, journal: Journal
) -> tuple[RawNetwork, EdgeRows, Vertices, bool]:
    raw = parse_edges(edges, options, journal)
    roles = choose_columns(raw, options, journal)
    separate_sides(raw, roles, options, journal)
    rows = edge_rows(raw, roles, options, journal)
    if not rows.is_edge.any():
        raise NoEdgesError(f"{raw.edges.name} has no edges. Check that it is whole.")
    if raw.format == "table":
        doubts.report_mixed_edges(raw.edges, roles, rows, journal)
    directed = _direction(raw, options, journal)
    return raw, rows, describe_vertices(raw, roles, rows.ids, nodes, options, journal), directed


def _parsed_points(
    given: Any, nodes: Any, options: ReadOptions, journal: Journal
) -> tuple[RawNetwork, EdgeRows, Vertices, bool]:
    """Points are described first, so that those to be dropped are nobody's neighbours."""
    points = read_points(given, options, journal)
    raw, options = unlinked_network(points, nodes is not None, options, journal)
    ids = list(declared_ids(raw))
    vertices = describe_vertices(raw, {}, ids, nodes, options, journal)
    raw.edges = linked(points, ids, _present(vertices, options)[: len(ids)], options, journal)
    rows = edge_rows(raw, choose_columns(raw, options, journal), options, journal)
    if not rows.is_edge.any():
        raise NoEdgesError(f"{raw.edges.name} has no edges. Check {option('connectivities')}.")
    return raw, rows, vertices, bool(options.directed)


def _direction(raw: RawNetwork, options: ReadOptions, journal: Journal) -> bool:
    if options.directed is None:
        if raw.directed is None:
            raise MotiflowError(
                f"{raw.edges.name} does not say whether its edges have a direction. Give "
                "--directed or --undirected (in the config or in Python, set `directed`)."
            )
        return raw.directed
    if raw.directed and not options.directed:
        journal.note("The input is directed, and its directions are ignored.")
    return options.directed


def _present(vertices: Vertices, options: ReadOptions) -> Bools:
    if options.unlabelled != "drop" or vertices.labels is None:
        return np.ones(len(vertices.ids), bool)
    return np.array([labels not in ((), (UNKNOWN,)) for labels in vertices.labels], bool)


def _without_unlabelled(rows: EdgeRows, present: Bools, journal: Journal) -> EdgeRows:
    is_edge = rows.is_edge & present[rows.sources] & present[rows.targets]
    what = "Rows of edges that end at a vertex without a label, dropped"
    journal.count("edges_of_unlabelled", int((rows.is_edge & ~is_edge).sum()), what)
    what = "Vertices without a label, dropped"
    journal.count("unlabelled_dropped", int((~present).sum()), what)
    return replace(rows, is_edge=is_edge)


def _why_no_edges(journal: Journal) -> str:
    if "below_min_weight" in journal.cleaning:
        return f"has no edge that reaches {option('min_weight')}. Lower it."
    if "edges_of_unlabelled" in journal.cleaning:
        return f"has no edge between labelled vertices. Set {option('unlabelled')} to keep."
    return f"has only loops. Check {option('source')} and {option('target')}."


def _kept_vertices(
    raw: RawNetwork,
    rows: EdgeRows,
    merged: Edges,
    vertices: Vertices,
    present: Bools,
    journal: Journal,
) -> Bools:
    """Those with an edge, and those that the input lists as vertices."""
    linked = np.zeros(len(vertices.ids), bool)
    linked[merged.sources] = linked[merged.targets] = True
    kept = linked.copy()
    kept[rows.declared] = kept[vertices.listed] = kept[list(merged.loops)] = True
    kept &= present
    if raw.positions is not None:
        what = "Rows of the vertex table that are no point, left out"
        journal.count("vertices_without_position", int(kept[len(raw.positions) :].sum()), what)
        kept[len(raw.positions) :] = False
    what = "Vertices without edges, kept"
    journal.count("vertices_without_edges", int((kept & ~linked).sum()), what)
    lost = np.zeros_like(kept)
    lost[rows.sources[rows.is_edge]] = lost[rows.targets[rows.is_edge]] = True
    what = "Vertices dropped along with their only edges"
    journal.count("vertices_dropped", int((lost & ~kept).sum()), what)
    return kept
