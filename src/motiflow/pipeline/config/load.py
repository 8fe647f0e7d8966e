"""From config files to one checked config in which every network has every setting.

The Snakefile imports this, so nothing here may need more than Snakemake itself does.
"""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from motiflow.analyses import compared_networks, items_of
from motiflow.counting.settings import Counting
from motiflow.errors import MotiflowError, unknown
from motiflow.io.atomic import user_path
from motiflow.io.options import NetworkFiles, ReadOptions
from motiflow.nulls.settings import NullModel
from motiflow.pipeline.config.keys import config_schema
from motiflow.pipeline.config.schema import (
    ConfigError,
    Keys,
    blaming,
    check_schema,
    with_defaults,
)
from motiflow.pipeline.config.text import read_config_file, typed
from motiflow.samples.settings import SheetSettings, StudySettings
from motiflow.settings import declared
from motiflow.stored.folder import check_not_replaced

Config = dict[str, Any]
Settings = Mapping[str, Any]

FILE_KEYS = ("edges", "nodes")
STUDY_FILE_KEYS = (*FILE_KEYS, "samples")
_LONGEST_NAME = 200
_INHERITED = (*declared(Counting), "null_model")


def load_config(
    files: Sequence[Path],
    overrides: Mapping[str, Any] | None = None,
    *,
    example: Path | None = None,
    files_exist: bool = True,
) -> Config:
    """Merge `files` and then `overrides`, over `example` only if they name no network.

    Without `files_exist`, an input may be missing, for a rule of the user's to make.
    """
    return complete(stated_config(files, overrides, example=example, files_exist=files_exist))


def stated_config(
    files: Sequence[Path],
    overrides: Mapping[str, Any] | None = None,
    *,
    example: Path | None = None,
    files_exist: bool = True,
) -> Config:
    """As `load_config`, and as thoroughly checked, but without the defaults."""
    overrides = overrides or {}
    read = [(path, *read_config_file(path)) for path in files]
    stated = {*overrides, *(key for _, found, _ in read for key in found)}
    has_networks = not stated.isdisjoint(("networks", "studies"))
    if example and example.is_file() and not has_networks:
        read.insert(0, (example, *read_config_file(example)))
    merged: Config = {}
    places: dict[Keys, str] = {}
    for path, settings, lines in read:
        merged = _merged(merged, settings)
        places |= {(): str(path)} | {keys: f"{path}, line {n}" for keys, n in lines.items()}
    config = typed(_merged(merged, overrides), config_schema())
    try:
        check_config(config, files_exist)
    except ConfigError as error:
        place = "--config" if _holds(overrides, error.keys) else _place(error.keys, places)
        parts = [place, ".".join(error.keys), str(error)]
        raise MotiflowError(": ".join(filter(None, parts))) from None
    return config


def check_config(config: Config, files_exist: bool = True) -> None:
    check_schema(config, config_schema())
    config = complete(config)
    if not config["networks"] and not config["studies"]:
        with blaming():
            raise MotiflowError("There is nothing to do. Add `networks` or `studies`.")
    _check_results_dir(config["results_dir"])
    used = _check_items(config["networks"])
    for name, network in config["networks"].items():
        _check_network(name, network, is_used=name in used)
    for name, study in config["studies"].items():
        _check_study(name, study, config["networks"])
    folders = [Path(config["results_dir"], name) for name in config["networks"] | config["studies"]]
    for kind in ("networks", "studies"):
        for name, settings in config[kind].items():
            for key in filter(settings.get, STUDY_FILE_KEYS):
                with blaming(kind, name, key):
                    check_input(settings[key], folders, must_exist=files_exist)


def check_input(path: str, written_folders: Iterable[Path], *, must_exist: bool = True) -> None:
    """Refuse a user's file that cannot be read, or that a run into these folders would replace."""
    if not os.path.exists(path):  # noqa: PTH110 (pathlib raises for a name that is too long)
        if not must_exist:
            return
        hint = "" if Path(path).is_absolute() else f", which starts from {Path.cwd()}"
        raise MotiflowError(f"{path} does not exist. Check the path{hint}.")
    if not Path(path).is_file() or not os.access(path, os.R_OK):
        raise MotiflowError(f"{path} is not a readable file. Name one; a pipe will not do.")
    for folder in written_folders:
        check_not_replaced(path, folder)


def complete(config: Config) -> Config:
    """Hand the top-level settings down to each network, and fill in the defaults."""
    config = {"networks": {}, "studies": {}} | config
    filled = with_defaults(config, config_schema())
    shared = {key: filled[key] for key in _INHERITED}
    networks = {name: _merged(shared, network) for name, network in config["networks"].items()}
    studies = {name: {"sizes": shared["sizes"]} | each for name, each in config["studies"].items()}
    filled = with_defaults(config | {"networks": networks, "studies": studies}, config_schema())
    filled["results_dir"] = _expanded(filled["results_dir"])
    for each in (*filled["networks"].values(), *filled["studies"].values()):
        each["sizes"] = sorted(set(each["sizes"]))
        each.update({key: _expanded(each[key]) for key in STUDY_FILE_KEYS if each.get(key)})
    return filled


def reading_settings(network: Settings) -> dict[str, Any]:
    """The keywords of `read_network` that are set."""
    return NetworkFiles.given_in(network) | ReadOptions.given_in(network)


def _check_items(networks: Settings) -> set[str]:
    """Check the items of every analysis, and return the networks that they use."""
    used: set[str] = set()
    for name, network in networks.items():
        for analysis, item, values in items_of(network):
            with blaming("networks", name, analysis.key, item):
                _check_name(item)
                for settings in analysis.settings:
                    settings.of(values)
                analysis.check_config(values, network)
                used.add(name)
                if analysis.reads == "networks":
                    compared = compared_networks(name, values, networks)
                    if strange := [other for other in compared if other not in networks]:
                        raise MotiflowError(unknown("network", strange[0], networks))
                    if len(compared) < 2:
                        raise MotiflowError("Common trees need a second network. Add one.")
                    used.update(compared)
    return used


def _check_network(name: str, network: Settings, is_used: bool) -> None:
    with blaming("networks", name):
        _check_name(name)
        ReadOptions.of(network)
        Counting.of(network)
        if not (network["sizes"] or is_used):
            raise MotiflowError("There is nothing to do. Give it `sizes`.")
    with blaming("networks", name, "null_model"):
        NullModel.of(network["null_model"])


def _check_study(name: str, study: Settings, networks: Iterable[str]) -> None:
    with blaming("studies", name):
        _check_name(name)
        if name in networks:
            raise MotiflowError("A network has this name, and so this folder. Rename one of them.")
        ReadOptions.of(study)
        SheetSettings.of(study)
        StudySettings.of(study)
        if not study["samples"] and not study["edges"]:
            raise MotiflowError(
                "There are no samples. Give one table with `split_by` (--split-by), or a sheet of "
                "their files with `samples` (--samples)."
            )


def _check_results_dir(path: str) -> None:
    with blaming("results_dir"):
        existing = next(p for p in (Path(path), *Path(path).parents) if os.path.lexists(p))
        if not existing.is_dir():
            raise MotiflowError(f"{existing} is not a folder. Choose another place for results.")
        if not os.access(existing, os.W_OK):
            raise MotiflowError(f"{existing} is read-only. Choose another place for results.")


def _check_name(name: str) -> None:
    is_folder_name = re.fullmatch(r"[^./\x00-\x1f][^/\x00-\x1f]*", name)
    if not is_folder_name or len(os.fsencode(name)) > _LONGEST_NAME:
        raise MotiflowError(
            f"{name!r} cannot name a folder. Choose a name of 1 to {_LONGEST_NAME} bytes, "
            "with no slash and no dot at its start."
        )


def _expanded(path: str) -> str:
    return str(user_path(path))


def _merged(base: Mapping[str, Any], top: Mapping[str, Any]) -> Config:
    merged = dict(base)
    for key, value in top.items():
        if isinstance(value, Mapping):
            below = merged.get(key)
            value = _merged(below if isinstance(below, Mapping) else {}, value)
        merged[key] = value
    return merged


def _holds(settings: Any, keys: Keys) -> bool:
    for key in keys:
        if not isinstance(settings, Mapping):
            break
        if key not in settings:
            return False
        settings = settings[key]
    return bool(keys)


def _place(keys: Keys, places: Mapping[Keys, str]) -> str:
    """Where the setting stands, or else the nearest one above it."""
    above = (keys[:length] for length in range(len(keys), -1, -1))
    return next((places[start] for start in above if start in places), "")
