"""`motiflow compare`: the workflow of a study."""

import argparse
from pathlib import Path

from motiflow.cli.flags import add_flags, add_network_arguments, network_options_from
from motiflow.cli.run import absolute, add_launch_arguments, check_flags, launch, name_of
from motiflow.io.options import NetworkFiles, ReadOptions
from motiflow.pipeline.config.keys import StudyJobs
from motiflow.pipeline.config.load import STUDY_FILE_KEYS
from motiflow.samples.settings import SheetSettings, StudySettings
from motiflow.settings import declared

_SETTINGS = (SheetSettings, StudySettings, StudyJobs)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = (
        "motiflow compare [EDGES --split-by COL] [--samples FILE] [--group COL | --outcome COL | "
        "--survival TIME EVENT] --size K [K ...] --out DIR [options] [-- SNAKEMAKE_ARGS]"
    )
    group = parser.add_argument_group("study")
    for settings in _SETTINGS:
        for name in declared(settings):
            add_flags(group, settings, name, **({"required": True} if name == "sizes" else {}))
    add_launch_arguments(parser, out_is_required=True)
    add_network_arguments(parser, required=False)


def run(arguments: argparse.Namespace) -> None:
    study = network_options_from(arguments) | {"working_dir": str(Path.cwd())}
    for settings in _SETTINGS:
        study |= settings.given_in(vars(arguments))
    study |= {key: absolute(study[key]) for key in STUDY_FILE_KEYS if key in study}
    name = arguments.name
    if name is None:
        name = name_of(arguments.edges or arguments.samples or "study")
    config = {"results_dir": absolute(arguments.out), "studies": {name: study}}
    check_flags(config, NetworkFiles, ReadOptions, *_SETTINGS)
    launch(config, Path(absolute(arguments.out)), arguments)
