"""What a run will do, from config/paper.yaml and the `paper_*` keys. Light to import."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from motiflow.errors import MotiflowError, unknown
from motiflow.pipeline.config.schema import (
    ConfigError,
    check_schema,
    stored_schema,
    with_defaults,
    workflow_folder,
)
from motiflow.pipeline.config.text import read_config_file, typed
from motiflow.pipeline.launch.stamps import file_digest

Settings = Mapping[str, Any]

_FILE = Path("config/paper.yaml")
_EDGES = "edges.tsv"
FAILURES = "failures.json"  # among the downloads: why each file that is missing could not be had


@dataclass(frozen=True)
class Plan:
    settings: Settings
    scale: str
    data: Path | None
    mirror: str | None
    may_download: bool
    downloads: Path

    @classmethod
    def from_config(cls, config: Settings, downloads: Path) -> Plan:
        """A config/paper.yaml in the working folder goes before the workflow's own."""
        settings = read_settings(_FILE if _FILE.is_file() else workflow_folder().parent / _FILE)
        data = config["paper_data"] and Path(config["paper_data"]).expanduser()
        if data and not data.is_dir():
            raise MotiflowError(f"paper_data: {data} is not a folder. Check the path.")
        if data and not any((data / name / _EDGES).is_file() for name in settings["networks"]):
            raise MotiflowError(
                f"paper_data: {data} holds none of the networks, such as dolphins/{_EDGES}. Check "
                "the path, or leave paper_data out to download them."
            )
        may_download = config["paper_download"] and not data
        scale, mirror = config["paper_scale"], config["paper_mirror"]
        return cls(settings, scale, data, mirror, may_download, downloads)

    def experiment(self, name: str) -> Settings:
        return {**self.settings[self.scale][name], "seed": self.settings["seed"]}

    def networks(self, experiment: str) -> list[str]:
        """Those of the experiment's networks that can be had."""
        return [name for name in self.experiment(experiment).get("networks", ()) if self.has(name)]

    def can_run(self, experiment: str) -> bool:
        return "networks" not in self.experiment(experiment) or bool(self.networks(experiment))

    def has(self, network: str) -> bool:
        """Whether its tables are in `paper_data`, or else its files have been downloaded."""
        if self.data is not None:
            return (self.data / network / _EDGES).is_file()
        files = self._addresses(network)
        return bool(files) and all(map(self._is_downloaded, files))

    def lacking(self, experiment: str | None = None) -> list[str]:
        """The networks of one experiment, or of all, that are not at hand."""
        experiments = [experiment] if experiment else self.settings[self.scale]
        wanted = {
            name for each in experiments for name in self.experiment(each).get("networks", ())
        }
        return sorted(name for name in wanted if not self.has(name))

    def why_lacking(self, network: str) -> str:
        if self.data is not None:
            return f"paper_data has no {network}/{_EDGES}."
        if not self._addresses(network):
            return "It has no address in config/paper.yaml."
        if not self.may_download:
            return "It needs a download, and paper_download is false."
        record = self.downloads / FAILURES
        failures = json.loads(record.read_bytes()) if record.is_file() else {}
        faults = [failures[name] for name in self._addresses(network) if name in failures]
        return " ".join(faults) or "It has not been downloaded."

    def stand_ins(self, experiment: str) -> list[str]:
        sources = self.settings["networks"]
        return [name for name in self.networks(experiment) if sources[name]["stand_in"]]

    def files(self, network: str) -> list[Path]:
        """The file of edges, and then the others if there are any."""
        if self.data is None:
            return [self.downloads / name for name in self._addresses(network)]
        tables = (self.data / network / name for name in (_EDGES, "nodes.tsv"))
        return [table for table in tables if table.is_file()]

    def to_download(self) -> dict[str, tuple[str, str | None]]:
        """The address and SHA-256 of each file that is wanted and not yet there."""
        return {
            name: (address, self.settings["sha256"].get(name))
            for network in (self.lacking() if self.may_download else ())
            for name, address in self._addresses(network).items()
            if not self._is_downloaded(name)
        }

    def _is_downloaded(self, name: str) -> bool:
        found = file_digest(self.downloads / name)  # the start of its SHA-256
        return found is not None and self.settings["sha256"].get(name, found).startswith(found)

    def _addresses(self, network: str) -> dict[str, str]:
        download = self.settings["networks"][network].get("download", {})
        addresses = [download[key] for key in ("edges", "nodes", "extra") if key in download]
        by_name = {address.rpartition("/")[2]: address for address in addresses}
        if self.mirror:
            return {name: f"{self.mirror.rstrip('/')}/{name}" for name in by_name}
        return by_name


def read_settings(path: Path) -> Settings:
    schema = stored_schema("paper.schema.yaml")
    settings = typed(read_config_file(path)[0], schema)
    try:
        check_schema(settings, schema)
        _check_network_names(settings)
    except ConfigError as error:
        raise MotiflowError(f"{path}: {'.'.join(error.keys)}: {error}") from None
    return with_defaults(settings, schema)


def _check_network_names(settings: Settings) -> None:
    known = settings["networks"]
    for scale in ("full", "quick"):
        for experiment, given in settings[scale].items():
            for name in given.get("networks", ()):
                if name not in known:
                    raise ConfigError((scale, experiment), unknown("network", name, known))
