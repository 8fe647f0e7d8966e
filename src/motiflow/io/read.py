"""Read a network from whatever the user has, clean it, and record what was done."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from motiflow.errors import MotiflowError
from motiflow.graph.network import Network
from motiflow.io.cleaning.clean import clean_network
from motiflow.io.cleaning.labels import check_labels, labels_of
from motiflow.io.cleaning.weights import binned, cuts_for
from motiflow.io.formats.detect import is_path
from motiflow.io.journal import Journal
from motiflow.io.options import ReadOptions
from motiflow.io.points.read import refuse_unlinked_points
from motiflow.io.samples import Split, joined, read_alike
from motiflow.settings import Column, takes

logger = logging.getLogger(__name__)


@takes(ReadOptions)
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
    split_by: Column | None = None,
    unlabelled: str | None = None,
    keep_weights: bool | None = None,
    weight_bins: Sequence[float] | float | None = None,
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
    try:
        if options.split_by is None:
            network = clean_network(edges, nodes, options, journal)
            check_labels(labels_of(network), network.edge_label_names, options, journal)
            if options.weight_bins:
                network = binned(network, cuts_for([network], options, journal), options)
        else:
            split = Split(edges, nodes, options, journal)
            samples = read_alike(sorted(split.rows), split.of_sample, options, journal, as_one=True)
            network = joined(dict(samples), journal)
    except MotiflowError:
        refuse_unlinked_points(edges, options)
        raise
    files = [Path(given).name for given in (edges, nodes) if is_path(given)]
    return journal.attached(network, options, files), journal
