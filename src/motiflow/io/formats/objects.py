"""Networks that are already in memory, as graphs of other libraries."""

import sys
from collections.abc import Iterable, Mapping
from typing import Any

from motiflow.errors import MotiflowError
from motiflow.io.formats.raw import RawNetwork
from motiflow.io.tables.table import Table, TableBuilder, text_of, with_attributes

Item = tuple[tuple[Any, ...], Mapping[Any, Any]]  # an id or two ends, and attributes


def is_instance(value: Any, module: str, class_name: str) -> bool:
    """Without an import: a library that is not loaded has made no objects."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], class_name))


def as_pandas(given: Any) -> Any:
    """A table of Polars or Arrow as a pandas frame, and anything else as it is."""
    return given.to_pandas() if hasattr(type(given), "to_pandas") else given


def read_object(graph: Any) -> RawNetwork:
    if is_instance(graph, "networkx", "Graph"):
        vertices = (((vertex,), data) for vertex, data in graph.nodes(data=True))
        edges = (((source, target), data) for source, target, data in graph.edges(data=True))
        return from_items("networkx", "The networkx graph", vertices, edges, graph.is_directed())
    if is_instance(graph, "igraph", "Graph"):
        vertices = (((vertex.index,), vertex.attributes()) for vertex in graph.vs)
        edges = ((edge.tuple, edge.attributes()) for edge in graph.es)
        raw = from_items("igraph", "The igraph graph", vertices, edges, graph.is_directed())
        raw.vertex_names = ("name",)
        return raw
    raise MotiflowError(
        f"Cannot read a network from a {type(graph).__name__}. Give a path, a pandas frame, "
        "a networkx or igraph graph, or an adjacency matrix."
    )


def from_items(
    kind: str, name: str, vertices: Iterable[Item], edges: Iterable[Item], directed: bool | None
) -> RawNetwork:
    return RawNetwork(
        kind,
        _table(name, "edge", ("source", "target"), edges),
        directed=directed,
        undirected_rows=directed is False,
        vertices=_table(name, "vertex", ("id",), vertices),
    )


def _table(name: str, unit: str, keys: tuple[str, ...], items: Iterable[Item]) -> Table:
    builder = TableBuilder(name, keys, unit)
    for number, (own, attributes) in enumerate(items, 1):
        texts = {str(key): text_of(value) for key, value in attributes.items()}
        builder.add(number, with_attributes(dict(zip(keys, map(text_of, own), strict=True)), texts))
    return builder.table()
