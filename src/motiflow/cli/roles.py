"""`motiflow roles`: how often each vertex or edge takes each role."""

import argparse
import sys
from pathlib import Path

from motiflow.api.roles import counted_roles
from motiflow.cli.flags import add_flags, add_network_arguments, network_from
from motiflow.cli.output import emit
from motiflow.errors import MotiflowError
from motiflow.roles.settings import RoleFiles, RoleSettings
from motiflow.settings import Threads
from motiflow.stored.roles import ANNDATA, check_roles_path, role_rows, write_h5ad


def configure(parser: argparse.ArgumentParser) -> None:
    add_network_arguments(parser)
    for settings in (RoleSettings, RoleFiles, Threads):
        add_flags(parser, settings)
    parser.add_argument(
        "--out", metavar="FILE", help="Write .parquet, .tsv, .csv or .h5ad, and print no table."
    )


def run(arguments: argparse.Namespace) -> None:
    given, out = vars(arguments), arguments.out
    settings, threads = RoleSettings(**RoleSettings.given_in(given)), Threads.of(given).threads
    if arguments.sizes and arguments.motifs:
        raise MotiflowError("Motifs have sizes of their own. Give --size or --motifs, not both.")
    is_anndata = out is not None and Path(out).suffix.lower() == ANNDATA
    if is_anndata and arguments.long:
        raise MotiflowError("An h5ad file has a column for each role, and is sparse. Drop --long.")
    if out is not None:
        check_roles_path(out)
    network = network_from(arguments)
    roles, stamp = counted_roles(network, settings, threads)
    if is_anndata:
        write_h5ad(out, network, roles, settings.of, stamp)
        return
    # No terminal is wide enough for a column for each role.
    long = bool(arguments.long) or (out is None and sys.stdout.isatty())
    emit(role_rows(network, roles, settings.of, long=long), out, stamp)
