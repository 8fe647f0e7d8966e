"""The last checks before the long part of a run, which need the network itself."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from motiflow.errors import MotiflowError
from motiflow.graph.label_sets import check_bag
from motiflow.graph.network import Network
from motiflow.io.atomic import PathLike, write_json
from motiflow.io.patterns import parse_pattern
from motiflow.nulls.randomize import Draws
from motiflow.nulls.settings import NullModel
from motiflow.pipeline.config.load import item_patterns
from motiflow.pipeline.launch.resources import Estimate
from motiflow.statistics.replicates import check_run
from motiflow.stored.network import load_network
from motiflow.trees.colour_graph import check_network, codes_of_labels


def write_estimate(
    network_dir: PathLike, settings: Mapping[str, Any], out: PathLike, is_local: bool = True
) -> None:
    """Refuse what cannot succeed before the long part of a run, and write `estimate.json`."""
    network = load_network(network_dir)
    check_items(network, settings)
    # On a cluster this job has less memory than the censuses will get. Each checks its own.
    estimate = estimate_run(network, settings, memory_mb=None if is_local else math.inf)
    write_json(out, estimate._asdict())


def estimate_run(
    network: Network, settings: Mapping[str, Any], memory_mb: float | None = None
) -> Estimate:
    """Log what the run will cost, or refuse it."""
    costs = check_run(
        Draws(network, NullModel.of(settings["null_model"]), settings["sizes"]),
        settings["sample"],
        memory_mb=memory_mb,
        ignore_estimate=settings["ignore_estimate"],
    )
    return Estimate(network.edge_count, {str(size): costs[size]._asdict() for size in costs})


def check_items(network: Network, settings: Mapping[str, Any]) -> None:
    """Each item would find this out by itself, but late, and with its old results deleted."""
    for name, query in settings["queries"].items():
        with _blaming(name):
            check_bag(list(map(str, query["labels"])), network.label_names, network.label_sets)
    for name, pattern in item_patterns(settings):
        with _blaming(name):
            parse_pattern(pattern, network)
    for name, trees in [*settings["trees"].items(), *settings["common_trees"].items()]:
        with _blaming(name):
            check_network(network, trees["ignore_direction"])
            codes_of_labels(network, trees["labels"] or ())


@contextmanager
def _blaming(item: str) -> Iterator[None]:
    try:
        yield
    except MotiflowError as error:
        raise MotiflowError(f"{item}: {error}") from None
