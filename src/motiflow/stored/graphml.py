"""Networks as GraphML, for Cytoscape and Gephi."""

import re
from typing import TYPE_CHECKING

from motiflow.errors import MotiflowError
from motiflow.graph.network import Network
from motiflow.io.atomic import PathLike, atomic_path

if TYPE_CHECKING:
    import networkx

# XML 1.0 forbids these, except for the carriage return, which parsers turn into a line feed.
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")


def write_graphml(network: Network, path: PathLike) -> None:
    """Write a network, with any `label`, `probability` and `weight` as attributes."""
    write_graph(network.to_networkx(), path)


def write_graph(graph: "networkx.Graph[str]", path: PathLike) -> None:
    """Write a networkx graph with all its attributes."""
    import networkx

    items = [*graph.nodes(data="label", default=""), *graph.edges(data="label", default="")]
    for text in {text for item in items for text in item}:
        if _NOT_XML.search(text):
            raise MotiflowError(
                f"Cannot write {path}: GraphML cannot hold the control character in {text!r}. "
                "Remove it from the input, or write a table."
            )
    with atomic_path(path) as scratch:
        networkx.write_graphml_xml(graph, scratch, named_key_ids=True)
