"""Colourful trees, from stored networks to a folder of results."""

import hashlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from motiflow.graph.network import Network
from motiflow.io.atomic import PathLike, write_json
from motiflow.stored.artifacts import Stamp, write_artifact
from motiflow.stored.network import load_network
from motiflow.trees.common import CommonTrees, find_common_trees
from motiflow.trees.infer import Inference, infer
from motiflow.trees.settings import CommonTreeSettings, TreeSettings


def run_trees(
    network_dir: PathLike, settings: Mapping[str, Any], out_dir: PathLike, threads: int
) -> None:
    """Write `trees.parquet`, `label_sets.parquet` and `summary.json`."""
    inference = infer(load_network(network_dir), TreeSettings(**settings), threads)
    write_artifact(Path(out_dir, "trees.parquet"), inference.trees, stamp_of("trees", inference))
    label_sets, stamp = inference.label_sets(), stamp_of("tree_label_sets", inference)
    write_artifact(Path(out_dir, "label_sets.parquet"), label_sets, stamp)
    write_json(Path(out_dir, "summary.json"), inference.summary())


def run_common_trees(
    network_dirs: Mapping[str, PathLike],
    settings: Mapping[str, Any],
    out_dir: PathLike,
    threads: int = 1,
) -> None:
    """Write `trees.parquet` and `summary.json`. The search has no use for more threads."""
    networks = {name: load_network(folder) for name, folder in network_dirs.items()}
    common = find_common_trees(networks, CommonTreeSettings.of(settings))
    write_artifact(Path(out_dir, "trees.parquet"), common.table, common_stamp(common, networks))
    write_json(Path(out_dir, "summary.json"), common.summary)


def stamp_of(kind: str, inference: Inference) -> Stamp:
    details = inference.summary()
    return Stamp(kind, inference.network.checksum, details.pop("settings"), details)


def common_stamp(common: CommonTrees, networks: Mapping[str, Network]) -> Stamp:
    checksums = [network.checksum for network in networks.values()]
    details: dict[str, Any] = common.summary | {"checksums": checksums}
    checksum = hashlib.sha256("".join(checksums).encode()).hexdigest()
    return Stamp("common_trees", checksum, details.pop("settings"), details)
