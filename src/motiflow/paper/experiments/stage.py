"""Run one experiment, from stored networks to a file of rows. Light to import."""

import platform
import re
import time
from collections.abc import Callable, Iterator, Mapping
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

Row = dict[str, Any]
Rows = Iterator[Row]

KIND = "paper study"


class Experiment(NamedTuple):
    """The function that has the experiment's name is in `module`."""

    module: str
    timed: bool


EXPERIMENTS = {
    "query_networks": Experiment("glabtrie", timed=False),
    "real_labels": Experiment("glabtrie", timed=True),
    "random_labels": Experiment("glabtrie", timed=True),
    "gtrie": Experiment("glabtrie", timed=False),
    "topoindex": Experiment("glabtrie", timed=False),
    "connected_graphs": Experiment("gtries", timed=False),
    "census_networks": Experiment("gtries", timed=False),
    "plain_censuses": Experiment("gtries", timed=True),
    "coloured_censuses": Experiment("gtries", timed=True),
    "gallery": Experiment("gtries", timed=False),
    "diseases": Experiment("promote", timed=True),
    "cancers": Experiment("promote", timed=True),
    "running_times": Experiment("promote", timed=True),
    "baselines": Experiment("promote", timed=False),
    "thresholds": Experiment("promote", timed=False),
    "tree_variance": Experiment("trees", timed=False),
    "real_and_random": Experiment("trees", timed=False),
    "incremental_and_direct": Experiment("trees", timed=True),
}


def run_experiment(name: str, folders: Mapping[str, Path], settings: Row, out: Path) -> None:
    import pyarrow as pa

    from motiflow.pipeline.launch.stamps import settings_digest
    from motiflow.stored.artifacts import Stamp, write_artifact
    from motiflow.stored.network import load_network

    networks = {network: load_network(folder) for network, folder in folders.items()}
    experiment = getattr(
        import_module(f"motiflow.paper.experiments.{EXPERIMENTS[name].module}"), name
    )
    rows = list(experiment(networks, settings))
    columns = dict.fromkeys(column for row in rows for column in row)
    table = pa.table({column: [row.get(column) for row in rows] for column in columns})
    checksum = settings_digest([network.checksum for network in networks.values()])
    details = {"processor": _processor()} if EXPERIMENTS[name].timed else {}
    write_artifact(out, table, Stamp(KIND, checksum, settings, details))


def timed[Result](
    work: Callable[..., Result], *arguments: Any, **keywords: Any
) -> tuple[Result, float]:
    """The result, and the seconds that it took by the clock."""
    started = time.perf_counter()
    return work(*arguments, **keywords), time.perf_counter() - started


def _processor() -> str:
    facts = Path("/proc/cpuinfo")
    found = facts.exists() and re.search(r"model name\s*: (.*)", facts.read_text())
    return found[1] if found else platform.processor() or platform.machine()
