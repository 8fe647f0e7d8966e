"""`motiflow common-trees`: list the colourful trees that occur in every one of several networks."""

import argparse
from pathlib import Path

from motiflow.cli.flags import add_flags, add_network_arguments, network_from
from motiflow.cli.output import add_out_argument, emit
from motiflow.errors import MotiflowError
from motiflow.stored.export import check_table_path
from motiflow.trees.settings import CommonTreeSettings


def configure(parser: argparse.ArgumentParser) -> None:
    add_network_arguments(parser, several=True)
    add_flags(parser, CommonTreeSettings)
    text = "A name for each network's column of counts. Otherwise it is named after its file."
    parser.add_argument("--names", nargs="+", action="extend", metavar="NAME", help=text)
    add_out_argument(parser)


def run(arguments: argparse.Namespace) -> None:
    from motiflow.pipeline.stages.trees import common_stamp
    from motiflow.trees.common import find_common_trees

    given = vars(arguments)
    settings = CommonTreeSettings.of(given)
    if arguments.out is not None:
        check_table_path(arguments.out)
    files = zip(_names(arguments), arguments.edges, _vertex_tables(arguments), strict=True)
    networks = {
        name: network_from(argparse.Namespace(**given | {"edges": edges, "nodes": nodes}))
        for name, edges, nodes in files
    }
    common = find_common_trees(networks, settings)
    emit(common.table, arguments.out, common_stamp(common, networks))


def _names(arguments: argparse.Namespace) -> list[str]:
    """Those given, or else the first that tell the files apart: their names, folders or paths."""
    paths = [Path(file).absolute() for file in arguments.edges]
    stems = [path.name.partition(".")[0] for path in paths]
    defaults = [stems, [path.parent.name for path in paths], arguments.edges]
    for names in [arguments.names] if arguments.names else defaults:
        if len(names) == len(set(names)) == len(paths):
            return names
    raise MotiflowError(f"Give {len(paths)} different names with --names, one for each network.")


def _vertex_tables(arguments: argparse.Namespace) -> list[str | None]:
    tables, count = arguments.nodes or [None], len(arguments.edges)
    if len(tables) not in (1, count):
        raise MotiflowError(
            f"There are {count} networks and {len(tables)} vertex tables. Give --nodes one table "
            "for all networks, or one for each."
        )
    return tables * (count // len(tables))
