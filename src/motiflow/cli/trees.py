"""`motiflow trees`: infer colourful tree motifs, or examine a given one."""

import argparse
import logging
from collections.abc import Iterable
from dataclasses import fields
from typing import Any

from motiflow.cli.network_options import add_network_arguments, network_from
from motiflow.cli.output import add_occurrences_argument, add_out_argument, emit
from motiflow.errors import MotiflowError
from motiflow.stored.artifacts import Stamp
from motiflow.stored.export import check_output_path, check_table_path, write_edge_list
from motiflow.stored.graphml import write_graphml
from motiflow.trees.settings import MIN_COUNT, MIN_SCORE, START_SIZE, TreeSettings

logger = logging.getLogger(__name__)

_SETTINGS = [field.name for field in fields(TreeSettings) if field.name != "ignore_direction"]


def configure(parser: argparse.ArgumentParser) -> None:
    add_network_arguments(parser)
    task = parser.add_mutually_exclusive_group(required=True)
    task.add_argument("--size", type=int, metavar="G", help="infer trees of this many vertices")
    task.add_argument("--pattern", metavar="P", help="examine one tree: a motif id or a small file")
    parser.add_argument(
        "--ignore-direction", action="store_true", help="read a directed network's arcs as edges"
    )
    add_out_argument(parser)

    group = parser.add_argument_group("inference, with --size")
    group.add_argument(
        "--labels", nargs="+", action="extend", metavar="A", help="the labels to use (default: all)"
    )
    for flag, kind, metavar, text in (
        ("--top-labels", int, "N", "use the N most frequent labels"),
        ("--start-size", int, "S", f"try every tree of this size (default: {START_SIZE})"),
        ("--min-count", int, "T", f"keep trees with at least T occurrences (default: {MIN_COUNT})"),
        ("--min-score", float, "Y", f"keep trees that score at least Y (default: {MIN_SCORE})"),
        ("--max-trees", int, "N", "keep only the best N trees at each size"),
        (
            "--threads",
            int,
            "N",
            "the number of threads, which never changes the result (default: 1)",
        ),
    ):
        group.add_argument(flag, type=kind, metavar=metavar, help=text)
    _add_switch(group, "--all-sizes", "write the smaller sizes too")
    _add_switch(group, "--by-label-set", "write a row for each set of labels, whatever the shape")

    group = parser.add_argument_group("a given tree, with --pattern")
    add_occurrences_argument(group, "list up to N occurrences, not their number and score")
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
        _refuse(arguments, [*_SETTINGS, "by_label_set", "threads"], without="--size")
        _examine(arguments)


def _infer(arguments: argparse.Namespace) -> None:
    from motiflow.pipeline.stages.trees import stamp_of
    from motiflow.trees.infer import infer

    settings = TreeSettings(**_given(arguments, [*_SETTINGS, "ignore_direction"]))
    threads = 1 if arguments.threads is None else arguments.threads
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
        parameters["cap"] = None if arguments.occurrences == "all" else arguments.occurrences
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


def _add_switch(group: "argparse._ArgumentGroup", flag: str, text: str) -> None:
    group.add_argument(flag, action="store_true", default=None, help=text)


def _given(arguments: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def _refuse(arguments: argparse.Namespace, names: Iterable[str], without: str) -> None:
    if flags := [f"--{name.replace('_', '-')}" for name in _given(arguments, names)]:
        raise MotiflowError(f"Use {', '.join(flags)} only with {without}.")
