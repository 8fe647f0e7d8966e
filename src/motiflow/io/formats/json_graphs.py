"""Networks in JSON: node-link (networkx, D3), Cytoscape's cyjs, and CX and CX2 from NDEx."""

import json
from collections import defaultdict
from dataclasses import replace
from typing import Any

from motiflow.errors import MotiflowError
from motiflow.io.formats.objects import Item, from_items
from motiflow.io.formats.raw import RawNetwork
from motiflow.io.tables.column_names import end_columns
from motiflow.io.tables.table import list_cell, text_of

_Object = dict[str, Any]
_WRAPPERS = ("data", "attributes", "metadata")  # under which some writers keep the attributes
_CX_PARTS = ("cySubNetworks", "subNetworks")  # the aspect's present name, and its former


def read_json(name: str, text: str) -> RawNetwork:
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise MotiflowError(
            f"{name}, line {error.lineno}: broken JSON ({error.msg}). "
            "The file may be truncated: get or export it again."
        ) from None
    except RecursionError, ValueError:
        raise _no_network(name, "it is nested too deeply, or a number is too long") from None
    try:
        raw = _read_document(name, document)
    except KeyError as error:
        raise _no_network(name, f"{error} is missing") from None
    except TypeError, AttributeError, IndexError, RecursionError:
        raise _no_network(name, "a part of it is not of the kind that the format has") from None
    if not len(raw.edges.column(0).codes):
        raise _no_network(name, "it has no edges")
    return raw


def _no_network(name: str, reason: str) -> MotiflowError:
    return MotiflowError(
        f"{name} is JSON, but no network in node-link, cyjs or CX form: {reason}. "
        "Export one of these, or a table."
    )


def _read_document(name: str, document: Any) -> RawNetwork:
    if not isinstance(document, list):
        return _read_lists(name, document)
    keys = list(document[0].keys())
    if end_columns(keys):  # a table, as pandas and jsonlite write one
        return _read_lists(name, {"edges": document})
    if "data" in keys:  # the bare elements of Cytoscape.js
        return _read_lists(name, {"elements": document})
    return _read_cx(name, document)


def _read_lists(name: str, document: _Object) -> RawNetwork:
    """A list of vertices and a list of edges, as node-link JSON and cyjs both have."""
    if "nodes" not in document and "nodes" in document.get("graph", ()):
        document = document["graph"]
    lists = document.get("elements", document)
    if isinstance(lists, list):  # Cytoscape.js may have both in one
        lists = {
            "nodes": [item for item in lists if "source" not in item["data"]],
            "edges": [item for item in lists if "source" in item["data"]],
        }
    nodes = lists.get("nodes", [])
    if isinstance(nodes, dict):
        nodes = [node | {"id": key} for key, node in nodes.items()]
    nodes = [_unwrapped(node) if isinstance(node, dict) else {"id": node} for node in nodes]
    edges = [_unwrapped(edge) for edge in lists["links" if "links" in lists else "edges"]]
    keys = _keys_of_ends(list(edges[0]) if edges else [])
    links = [((edge.pop(keys[0]), edge.pop(keys[1])), _cells(edge)) for edge in edges]
    key = _key_of_vertices(nodes, [end for ends, _ in links for end in ends])
    vertices = [((node.pop(key) if key else n,), _cells(node)) for n, node in enumerate(nodes)]
    kind, directed = "cyjs" if "elements" in document else "node_link", document.get("directed")
    raw = from_items(kind, name, vertices, links, directed if type(directed) is bool else None)
    raw.vertex_names = ("name",) if kind == "cyjs" else () if key else ("id attribute", "name")
    return raw if nodes else replace(raw, vertices=None)


def _keys_of_ends(keys: list[str]) -> tuple[str, str]:
    usual = None if {"source", "target"}.issubset(keys) else end_columns(keys)
    return (keys[usual[0]], keys[usual[1]]) if usual else ("source", "target")


def _unwrapped(item: _Object) -> _Object:
    inner = [item.pop(key) for key in _WRAPPERS if isinstance(item.get(key), dict)]
    return {key: value for part in (*inner, item) for key, value in part.items()}


def _key_of_vertices(nodes: list[_Object], ends: list[Any]) -> str | None:
    """What the edges call the vertices by. None for their places in the list, as D3 has it."""
    keys = [key for key in ("id", "key", "name") if nodes and key in nodes[0]]
    used = set(map(text_of, ends))
    for key in keys:
        if not used.isdisjoint(text_of(node.get(key)) for node in nodes):
            return key
    return None if all(map(str.isdecimal, used)) else [*keys, "id"][0]


def _read_cx(name: str, fragments: list[_Object]) -> RawNetwork:
    """Each aspect, such as `nodes`, may come in several fragments."""
    aspects: dict[str, list[Any]] = defaultdict(list)
    for fragment in fragments:
        for aspect, elements in fragment.items():
            aspects[aspect] += elements if isinstance(elements, list) else [elements]
    if any(status.get("success") is False for status in aspects["status"]):
        raise MotiflowError(f"{name} says that its export failed. Export the network again.")
    if (count := len({part["@id"] for key in _CX_PARTS for part in aspects[key]})) > 1:
        raise MotiflowError(f"{name} is a collection of {count} networks. Export one of them.")
    attributes = _cx2_attributes if aspects["CXVersion"] else _cx_attributes
    key = "id" if aspects["CXVersion"] else "@id"
    nodes, edges = (
        zip(aspects[f"{kind}s"], attributes(aspects, kind), strict=True)
        for kind in ("node", "edge")
    )
    vertices: list[Item] = [((node[key],), _cells(values)) for node, values in nodes]
    links: list[Item] = [((edge["s"], edge["t"]), _cells(values)) for edge, values in edges]
    raw = from_items("cx", name, vertices, links, None)
    raw.vertex_names = ("name",)
    return raw


def _cx2_attributes(aspects: dict[str, list[Any]], kind: str) -> list[_Object]:
    """A declaration may give an attribute a short alias, `a`, and a default, `v`."""
    declared: dict[str, _Object] = {}
    for declarations in aspects["attributeDeclarations"]:
        declared |= declarations.get(f"{kind}s", {})
    titles = {about["a"]: title for title, about in declared.items() if "a" in about}
    defaults = {title: about["v"] for title, about in declared.items() if "v" in about}
    return [
        defaults | {titles.get(key, key): value for key, value in (item.get("v") or {}).items()}
        for item in aspects[f"{kind}s"]
    ]


def _cx_attributes(aspects: dict[str, list[Any]], kind: str) -> list[_Object]:
    """The first version lists attributes apart, each with the id of what it is a property of."""
    values_of: dict[int, _Object] = defaultdict(dict)
    for attribute in aspects[f"{kind}Attributes"]:
        owners = attribute["po"]
        for owner in owners if isinstance(owners, list) else [owners]:
            values_of[owner][attribute["n"]] = attribute.get("v")
    titles = {"n": "name", "r": "represents", "i": "interaction"}
    return [
        {title: item[key] for key, title in titles.items() if key in item} | values_of[item["@id"]]
        for item in aspects[f"{kind}s"]
    ]


def _cells(values: _Object) -> _Object:
    return {
        key: list_cell(map(text_of, value)) if isinstance(value, list) else value
        for key, value in values.items()
    }
