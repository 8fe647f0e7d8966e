"""`motiflow trees`: infer colourful tree motifs, or examine a given one."""

import argparse
import logging
from collections.abc import Iterable

from motiflow.cli.flags import add_flags, add_network_arguments, network_from
from motiflow.cli.output import add_out_argument, emit
from motiflow.errors import MotiflowError
from motiflow.index.query import Listing
from motiflow.settings import Threads, declared
from motiflow.stored.artifacts import Stamp
from motiflow.stored.export import check_output_path, check_table_path, write_edge_list
from motiflow.stored.graphml import write_graphml
from motiflow.trees.settings import TreeSettings

logger = logging.getLogger(__name__)

_FOR_INFERENCE = [key for key in declared(TreeSettings) if key not in ("size", "ignore_direction")]


def configure(parser: argparse.ArgumentParser) -> None:
    add_network_arguments(parser)
    task = parser.add_mutually_exclusive_group(required=True)
    add_flags(task, TreeSettings, "size", required=False)
    task.add_argument("--pattern", metavar="P", help="Examine one tree: a motif id or a file.")
    add_flags(parser, TreeSettings, "ignore_direction", default=False)
    add_out_argument(parser)

    group = parser.add_argument_group("inference, with --size")
    add_flags(group, TreeSettings, *_FOR_INFERENCE)
    add_flags(group, Threads)
    text = "Write a row for each set of labels, whatever the shape."
    group.add_argument("--by-label-set", action="store_true", default=None, help=text)

    group = parser.add_argument_group("a given tree, with --pattern")
    add_flags(group, Listing)
    group.add_argument(
        "--clean-subgraph",
        metavar="FILE",
        help="write the union of all occurrences: .graphml, or edges as .tsv, .csv or .parquet",
    )


def run(arguments: argparse.Namespace) -> None:
    if arguments.out is not None:
        check_table_path(arguments.out)
    if arguments.pattern is None:
        _refuse(arguments, ["occurrences", "clean_subgraph"], without="--pattern")
        _infer(arguments)
    else:
        _refuse(arguments, [*_FOR_INFERENCE, "by_label_set", "threads"], without="--size")
        _examine(arguments)


def _infer(arguments: argparse.Namespace) -> None:
    from motiflow.pipeline.stages.trees import stamp_of
    from motiflow.trees.infer import infer

    settings, threads = TreeSettings.of(vars(arguments)), Threads.of(vars(arguments)).threads
    inference = infer(network_from(arguments), settings, threads)
    if arguments.by_label_set:
        emit(inference.label_sets(), arguments.out, stamp_of("tree_label_sets", inference))
    else:
        emit(inference.trees, arguments.out, stamp_of("trees", inference))


def _examine(arguments: argparse.Namespace) -> None:
    from motiflow.api.trees import given_tree

    if arguments.clean_subgraph is not None:
        check_output_path(arguments.clean_subgraph, [".graphml", ".tsv", ".csv", ".parquet"])
    network = network_from(arguments)
    tree = given_tree(network, arguments.pattern, arguments.ignore_direction)
    parameters = {"pattern": tree.pattern.id, "ignore_direction": arguments.ignore_direction}
    if arguments.occurrences:
        parameters["cap"] = Listing.of(vars(arguments)).cap
        kind, rows = "occurrences", tree.occurrence_reader(parameters["cap"])
    else:
        kind, rows = "trees", tree.table()
    logger.info("The tree %s.", f"occurs {tree.count:,} times" if tree.count else "does not occur")
    if arguments.clean_subgraph is not None:
        as_graphml = arguments.clean_subgraph.lower().endswith(".graphml")
        write = write_graphml if as_graphml else write_edge_list
        write(tree.clean_subgraph(), arguments.clean_subgraph)
    details = {"induced": False, "count": str(tree.count)}
    emit(rows, arguments.out, Stamp(kind, network.checksum, parameters, details))


def _refuse(arguments: argparse.Namespace, names: Iterable[str], without: str) -> None:
    given = [name for name in names if getattr(arguments, name) is not None]
    if flags := [f"--{name.replace('_', '-')}" for name in given]:
        raise MotiflowError(f"Use {', '.join(flags)} only with {without}.")
