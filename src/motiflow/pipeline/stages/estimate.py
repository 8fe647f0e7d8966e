"""The last checks before the long part of a run, which need the network itself."""

import math
from collections.abc import Mapping
from typing import Any

from motiflow.analyses import items_of
from motiflow.errors import MotiflowError
from motiflow.graph.network import Network
from motiflow.io.atomic import PathLike, write_json
from motiflow.io.patterns import parse_pattern
from motiflow.nulls.randomize import Draws
from motiflow.nulls.settings import NullModel
from motiflow.pipeline.launch.resources import Estimate
from motiflow.statistics.replicates import check_run
from motiflow.stored.network import load_network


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
        Draws(
            network,
            NullModel.of(settings["null_model"]),
            settings["sizes"],
            sample=settings["sample"],
        ),
        settings["sample"],
        memory_mb=memory_mb,
        ignore_estimate=settings["ignore_estimate"],
    )
    return Estimate(network.edge_count, {str(size): costs[size]._asdict() for size in costs})


def check_items(network: Network, settings: Mapping[str, Any]) -> None:
    """Each item would find this out by itself, but late, and with its old results deleted."""
    for analysis, name, item in items_of(settings):
        try:
            analysis.check_network(item, network)
            for pattern in analysis.patterns(item):
                parse_pattern(pattern, network, loosely=True)
        except MotiflowError as error:
            raise MotiflowError(f"{name}: {error}") from None
