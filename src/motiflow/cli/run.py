"""`motiflow run`: the whole workflow, on one network or on a config file."""

import argparse
import logging
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from motiflow.cli.flags import add_flags, add_network_arguments, flag_of, network_options_from
from motiflow.counting.settings import Counting
from motiflow.errors import MotiflowError
from motiflow.io.atomic import user_path
from motiflow.io.options import NetworkFiles, ReadOptions
from motiflow.nulls.settings import NullModel
from motiflow.pipeline.config.keys import TopLevel
from motiflow.pipeline.config.load import FILE_KEYS, Config, check_config, complete, stated_config
from motiflow.pipeline.config.schema import ConfigError
from motiflow.pipeline.launch.hooks import closing_words
from motiflow.pipeline.launch.start import run_workflow
from motiflow.settings import Settings

logger = logging.getLogger(__name__)

_SETTINGS = (NetworkFiles, ReadOptions, Counting, NullModel)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = (
        "motiflow run EDGES --size K [K ...] --out DIR [options] [-- SNAKEMAKE_ARGS]\n"
        "       motiflow run --configfile FILE [--cores N] [-- SNAKEMAKE_ARGS]"
    )
    add_network_arguments(parser, required=False)
    add_flags(parser, Counting)
    add_flags(parser.add_argument_group("null model"), NullModel)
    add_launch_arguments(parser, out_is_required=False)
    text = "Take all but --cores from this file."
    parser.add_argument("--configfile", type=Path, metavar="FILE", help=text)


def add_launch_arguments(parser: argparse.ArgumentParser, out_is_required: bool) -> None:
    add = parser.add_argument
    add("--name", help="The folder of the results, in DIR. Otherwise it is named after the input.")
    text = "Where results go. Run again to resume or extend them."
    add("--out", required=out_is_required, metavar="DIR", help=text)
    add("--cores", type=int, metavar="N", help="The cores to use. Default: all.")
    _keep_snakemake_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    if arguments.configfile:
        config, workdir = _from_file(arguments), Path()
    else:
        # Snakemake's records stay with the results, so a run resumes from any folder.
        config = _from_flags(arguments)
        workdir = Path(config["results_dir"])
    launch(config, workdir, arguments)


def launch(config: Config, workdir: Path, arguments: argparse.Namespace) -> None:
    cores = _available_cores() if arguments.cores is None else arguments.cores
    if cores < 1:
        raise MotiflowError(f"--cores is {cores}. Give 1 or more.")
    run_workflow(config, workdir, cores, arguments.snakemake_arguments)
    if not arguments.snakemake_arguments:
        config = complete(config)
        for name, settings in (config["networks"] | config["studies"]).items():
            folder = user_path(arguments.out or config["results_dir"]) / name
            logger.info("\n%s", closing_words(folder, settings))


def _keep_snakemake_arguments(parser: argparse.ArgumentParser) -> None:
    """Split at `--` first, because argparse would take what follows for EDGES."""
    parse = parser.parse_known_args

    def parse_up_to_dashes(words: Sequence[str], namespace: Any) -> Any:
        end = words.index("--") if "--" in words else len(words)
        parser.set_defaults(snakemake_arguments=words[end + 1 :])
        return parse(words[:end], namespace)

    parser.parse_known_args = parse_up_to_dashes  # type: ignore[assignment,method-assign]


def _from_file(arguments: argparse.Namespace) -> Config:
    given = {key for key, value in vars(arguments).items() if value is not None}
    flags = ["EDGES"] if "edges" in given else []
    flags += [flag_of(key, *_SETTINGS) for key in sorted(given)]
    flags += [f"--{key}" for key in ("name", "out") if key in given]
    if clash := next(filter(None, flags), None):
        raise MotiflowError(f"--configfile does not go with {clash}. Set that in the file.")
    return stated_config([arguments.configfile])


def _from_flags(arguments: argparse.Namespace) -> Config:
    for key, flag in (("edges", "EDGES"), ("sizes", "--size K"), ("out", "--out DIR")):
        if not getattr(arguments, key):
            raise MotiflowError(f"{flag} is missing. Give it, or else --configfile FILE.")
    network = network_options_from(arguments)
    network |= {key: absolute(network[key]) for key in FILE_KEYS if key in network}
    name = name_of(arguments.edges) if arguments.name is None else arguments.name
    config = {
        "results_dir": absolute(arguments.out),
        **Counting.given_in(vars(arguments)),
        "null_model": NullModel.given_in(vars(arguments)),
        "networks": {name: network},
    }
    check_flags(config, *_SETTINGS)
    return config


def check_flags(config: Config, *classes: type[Settings]) -> None:
    """Check a config that was made from flags, and blame the flag."""
    try:
        check_config(config)
    except ConfigError as error:
        keys = error.keys[2:] if error.keys[0] in ("networks", "studies") else error.keys
        flags = filter(None, (flag_of(key, TopLevel, *classes) for key in keys))
        raise MotiflowError(": ".join([*flags, str(error)])) from None


def absolute(path: str) -> str:
    """Without `..`, so that one file has one spelling. A link keeps its name, and so its ending."""
    given = user_path(path)
    return str(given.resolve() if given.is_dir() else given.parent.resolve() / given.name)


def name_of(edges: str) -> str:
    return Path(edges).name.lstrip(".").partition(".")[0] or "network"


def _available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
