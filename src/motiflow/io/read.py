"""Read a network from whatever the user has, clean it, and record what was done."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from motiflow.arrays import Bools, Floats
from motiflow.errors import MotiflowError
from motiflow.graph.network import Network, build_network
from motiflow.io.cleaning.blocks import Grouping, group_vertices, separate_sides
from motiflow.io.cleaning.edge_rows import EdgeRows, choose_columns, edge_rows
from motiflow.io.cleaning.labels import name_labels
from motiflow.io.cleaning.merge import Edges, merge_rows
from motiflow.io.cleaning.spelling import report_lookalikes, report_spreadsheet_damage
from motiflow.io.cleaning.vertices import Vertices, describe_vertices, join_spellings
from motiflow.io.formats.detect import is_path, parse_edges
from motiflow.io.formats.raw import RawNetwork
from motiflow.io.journal import Journal
from motiflow.io.options import Column, ReadOptions, option
from motiflow.io.points.read import holds_points, link_points, read_points, with_tiles

logger = logging.getLogger(__name__)


def read_network(
    edges: Any,
    nodes: Any = None,
    *,
    directed: bool | None = None,
    source: Column | None = None,
    target: Column | None = None,
    vertex_id: Column | None = None,
    vertex_label: Column | None = None,
    edge_label: Column | None = None,
    probability: Column | None = None,
    weight: Column | None = None,
    min_weight: float | None = None,
    format: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    nodes_header: bool | None = None,
    member: str | None = None,
    nodes_member: str | None = None,
    bipartite: bool | None = None,
    blocks: Column | None = None,
    loops: str | None = None,
    several_labels: str | None = None,
    label_separator: str | None = None,
    keep_labels: Sequence[str] | None = None,
    ignore_case: bool | None = None,
    coordinates: Sequence[Column] | str | None = None,
    radius: float | None = None,
    nearest: int | None = None,
    delaunay: bool | None = None,
    connectivities: str | None = None,
    tiles: float | None = None,
) -> Network:
    """Read a network from files or from Python objects, and clean it.

    Loops are dropped and repeated edges merged. `Network.reading` says what was done. A column is
    given by its name, by its number from 1 (-1 is the last), or as a graph's attribute.

    Parameters
    ----------
    edges
        A path, a pandas frame, a networkx or igraph graph, an adjacency matrix, or AnnData.
    nodes
        A path or a frame with the vertex labels.
    directed
        Whether edges have a direction. It is needed unless the input itself says.
    source, target
        The columns where each edge starts and ends.
    vertex_id, vertex_label
        The columns with the ids and the labels of the vertices.
    edge_label
        The column with the edge labels. Without it, edges have none.
    probability
        The column with the edge probabilities, from 0 to 1.
    weight, min_weight
        Keep the edges whose weights, summed over repeated rows, reach `min_weight`.
    format, separator, encoding, header, nodes_header
        The layout of the files. It is detected unless given.
    member, nodes_member
        The file to read from an archive, or the sheet from a workbook.
    bipartite
        The rows and columns of a matrix, or the two end columns of a table, are two sides, which
        label the vertices if nothing else does. False ignores the sides that a file declares.
    blocks
        A vertex column, such as a region, that every null model respects.
    loops
        With "mark", a vertex with a loop gains the label `loop`, or `loop:` and the loop's edge
        label. The default is "drop".
    several_labels
        For a vertex with more than one label: "join" makes its set one label, `a+b`, and "each"
        counts its labels in turn. The default is "refuse".
    label_separator
        What stands between the labels in a cell that holds several.
    keep_labels
        The vertex labels to keep. All others are dropped.
    ignore_case
        Take ids that differ only in case for one vertex.
    coordinates
        Two or three columns, which make `edges` a table of points. For AnnData or its h5ad file,
        a key of `obsm`, by default "spatial".
    radius, nearest, delaunay
        Link each point to those within `radius`, to its `nearest` few, or by Delaunay
        triangulation. Beside the last two, `radius` is the longest edge.
    connectivities
        For AnnData, the key of a graph in `obsp`. Squidpy's is read unless you link the points.
    tiles
        Shuffle the labels of points only within squares of this side.

    Returns
    -------
    Network

    Examples
    --------
    >>> import motiflow, pandas
    >>> edges = pandas.DataFrame({"source": ["crp", "crp"], "target": ["araC", "araB"]})
    >>> nodes = pandas.DataFrame({"id": ["crp", "araC", "araB"], "label": ["TF", "TF", "enzyme"]})
    >>> motiflow.read_network(edges, nodes, directed=True)
    <Network: directed, 3 vertices, 2 edges>
    """
    keywords = {name: value for name, value in locals().items() if name not in ("edges", "nodes")}
    network, journal = read_quietly(edges, nodes, ReadOptions(**keywords))
    journal.log()
    kind = "directed" if network.directed else "undirected"
    sizes = f"{network.vertex_count:,} vertices and {network.edge_count:,} {kind} edges"
    logger.info("Read %s.", sizes)
    return network


def read_quietly(edges: Any, nodes: Any, options: ReadOptions) -> tuple[Network, Journal]:
    journal = Journal()
    kind, directed, merged, vertices, groups, positions = _clean(edges, nodes, options, journal)
    kept = groups.kept
    ids = np.array(vertices.ids, object)[kept]
    numbers = np.flatnonzero(kept).tolist()
    given = vertices.labels and [vertices.labels[vertex] for vertex in numbers]
    if not given and groups.labels:
        given = [(side,) for side in groups.labels]
    loops = [merged.loops.get(vertex) for vertex in numbers] if merged.loops else []
    labels, label_sets = name_labels(given, loops, options, journal)
    report_lookalikes(ids, "ids", journal)
    report_spreadsheet_damage(ids, journal)
    if merged.labels is not None:
        report_lookalikes(sorted(set(merged.labels)), "edge labels", journal)
    position = np.cumsum(kept, dtype=np.int32) - 1
    network = build_network(
        ids,
        position[merged.sources],
        position[merged.targets],
        directed=directed,
        labels=labels,
        label_sets=label_sets,
        edge_labels=merged.labels,
        probabilities=merged.probabilities,
        blocks=groups.blocks,
        blocks_are_sides=groups.are_sides,
        positions=positions,
        reading={
            "files": [Path(given).name for given in (edges, nodes) if is_path(given)],
            "format": kind,
            "options": options.given(),
            "columns": journal.columns,
            "notes": [sentence for _, sentence in journal.entries],
            "warnings": journal.warnings,
            "cleaning": journal.cleaning,
        },
    )
    return with_tiles(network, options.tiles), journal


def _clean(
    edges: Any, nodes: Any, options: ReadOptions, journal: Journal
) -> tuple[str, bool, Edges, Vertices, Grouping, Floats | None]:
    """The file's text and tables live no longer than this call."""
    if holds_points(edges, options):
        points = read_points(edges, options, journal)
        raw, options = link_points(points, nodes is not None, options, journal)
    else:
        raw = parse_edges(edges, options, journal)
    roles = choose_columns(raw, options, journal)
    separate_sides(raw, roles, options, journal)
    rows = edge_rows(raw, roles, journal)
    if not rows.is_edge.any():
        raise MotiflowError(f"{raw.edges.name} has no edges. Check that it is whole.")
    directed = _direction(raw, options, journal)
    vertices = describe_vertices(raw, roles, rows.ids, nodes, options, journal)
    if options.ignore_case:
        rows, vertices = join_spellings(rows, vertices, options, journal)
    merged = merge_rows(raw, rows, directed, options, journal)
    if not len(merged.sources):
        if "below_min_weight" in journal.cleaning:
            problem = f"has no edge that reaches {option('min_weight')}. Lower it."
        else:
            problem = f"has only loops. Check {option('source')} and {option('target')}."
        raise MotiflowError(f"{raw.edges.name} {problem}")
    if raw.positions is not None:
        placed = [vertex for vertex in vertices.listed if vertex < len(raw.positions)]
        what = "Rows of the vertex table that are no point, left out"
        journal.count("vertices_without_position", len(vertices.listed) - len(placed), what)
        vertices = vertices._replace(listed=placed)
    kept = _kept_vertices(rows, merged, vertices, journal)
    groups = group_vertices(raw, rows, vertices.blocks, kept, options, journal)
    positions = None if raw.positions is None else raw.positions[np.flatnonzero(groups.kept)]
    return raw.format, directed, merged, vertices, groups, positions


def _kept_vertices(rows: EdgeRows, merged: Edges, vertices: Vertices, journal: Journal) -> Bools:
    """Those with an edge, and those that the input lists as vertices."""
    linked = np.zeros(len(vertices.ids), bool)
    linked[merged.sources] = linked[merged.targets] = True
    kept = linked.copy()
    kept[rows.declared] = kept[vertices.listed] = kept[list(merged.loops)] = True
    what = "Vertices without edges, kept"
    journal.count("vertices_without_edges", int((kept & ~linked).sum()), what)
    lost = np.zeros_like(kept)
    lost[rows.sources[rows.is_edge]] = lost[rows.targets[rows.is_edge]] = True
    what = "Vertices dropped along with their only edges"
    journal.count("vertices_dropped", int((lost & ~kept).sum()), what)
    return kept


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
