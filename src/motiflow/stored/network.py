"""A relabelled network as a folder of two artifacts."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa

from motiflow.arrays import to_arrow, to_arrow_text, to_numpy
from motiflow.graph.label_sets import LabelSets
from motiflow.graph.links import Arcs
from motiflow.graph.network import AXES, Blocks, Network, edge_numbers
from motiflow.io.atomic import PathLike, write_json
from motiflow.stored.artifacts import Stamp, read_artifact, write_artifact

VERTICES = "vertices.parquet"
EDGES = "edges.parquet"
_ARC_COLUMNS = ("source", "target", "label_code")


def save_network(network: Network, folder: PathLike) -> None:
    details = {
        "directed": network.directed,
        "vertex_labels": network.label_names,
        "edge_labels": network.edge_label_names,
        "reading": network.reading,
    }
    vertices = {
        "id": to_arrow_text(network.ids.tolist()),
        "label_code": to_arrow(network.label_codes),
    }
    if network.blocks is not None:
        details |= {"blocks": network.blocks.names, "blocks_are_sides": network.blocks.are_sides}
        vertices["block_code"] = to_arrow(network.blocks.codes)
    if network.samples is not None:
        details["samples"] = network.samples.names
        vertices["sample_code"] = to_arrow(network.samples.codes)
    if network.given_edges:
        details["given_edges"] = True
    if network.label_sets is not None:
        details["label_sets"] = network.label_sets.as_json()
    if network.positions is not None:
        vertices.update(zip(AXES, map(to_arrow, network.positions.T), strict=False))
    stamp = Stamp("vertices", network.checksum, network.reading.get("options", {}), details)
    edges = dict(zip(_ARC_COLUMNS, map(to_arrow, network.arcs), strict=True))
    edges |= {name: to_arrow(values) for name, values in edge_numbers(network).items()}
    write_artifact(Path(folder, VERTICES), _table(vertices), stamp)
    write_artifact(Path(folder, EDGES), _table(edges), replace(stamp, kind="edges", details={}))


def save_network_and_reading(network: Network, folder: PathLike) -> None:
    """As a run keeps it: with an account, for people, of how the files were read."""
    save_network(network, folder)
    write_json(Path(folder, "reading.json"), network.reading)


def load_network(folder: PathLike) -> Network:
    vertices, stamp = read_artifact(Path(folder, VERTICES), "vertices")
    edges, _ = read_artifact(Path(folder, EDGES), "edges")
    numbers = {name: to_numpy(edges[name], np.float64) for name in edges.column_names[3:]}
    axes = [to_numpy(vertices[axis], np.float64) for axis in AXES if axis in vertices.column_names]
    blocks = samples = None
    if "blocks" in stamp.details:
        codes = to_numpy(vertices["block_code"], np.int32)
        blocks = Blocks(tuple(stamp.details["blocks"]), codes, stamp.details["blocks_are_sides"])
    if "samples" in stamp.details:
        codes = to_numpy(vertices["sample_code"], np.int32)
        samples = Blocks(tuple(stamp.details["samples"]), codes)
    return Network(
        ids=np.array(vertices["id"].to_pylist(), object),
        directed=stamp.details["directed"],
        label_names=tuple(stamp.details["vertex_labels"]),
        label_codes=to_numpy(vertices["label_code"], np.int32),
        edge_label_names=tuple(stamp.details["edge_labels"]),
        arcs=Arcs(*(to_numpy(edges[name], np.int32) for name in _ARC_COLUMNS)),
        probabilities=numbers.get("probability"),
        weights=numbers.get("weight"),
        given_edges=stamp.details.get("given_edges", False),
        samples=samples,
        reading=stamp.details["reading"],
        blocks=blocks,
        positions=np.column_stack(axes) if axes else None,
        label_sets=LabelSets.from_json(stamp.details.get("label_sets")),
    )


def _table(columns: dict[str, pa.Array]) -> pa.Table:
    return pa.Table.from_arrays(list(columns.values()), names=list(columns))
