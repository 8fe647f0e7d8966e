"""`motiflow pack`: choose non-overlapping embeddings of a pattern."""

import argparse

from motiflow.cli.flags import add_flags, add_network_arguments, network_from
from motiflow.cli.output import add_out_argument, emit
from motiflow.io.atomic import write_json
from motiflow.packing.settings import PackedPattern, PackSettings
from motiflow.settings import Threads
from motiflow.stored.export import check_output_path, check_table_path, write_table


def configure(parser: argparse.ArgumentParser) -> None:
    add_network_arguments(parser)
    for settings in (PackedPattern, PackSettings, Threads):
        add_flags(parser, settings)
    add_out_argument(parser)
    parser.add_argument("--vertices-out", metavar="FILE", help="write the vertices involved")
    parser.add_argument("--summary-out", metavar="FILE", help="write the summary as .json")


def run(arguments: argparse.Namespace) -> None:
    from motiflow.pipeline.stages.pack import stamped_packing

    settings = PackSettings.of(vars(arguments))
    _check_outputs(arguments)
    threads = Threads.of(vars(arguments)).threads
    tables, stamp = stamped_packing(network_from(arguments), arguments.pattern, settings, threads)
    # Files first: a reader of the printed table may hang up early.
    if arguments.vertices_out is not None:
        vertices = tables.vertices
        write_table(arguments.vertices_out, vertices.schema, [vertices], stamp("packed_vertices"))
    if arguments.summary_out is not None:
        write_json(arguments.summary_out, tables.summary)
    emit(tables.embeddings, arguments.out, stamp("embeddings"))


def _check_outputs(arguments: argparse.Namespace) -> None:
    for path in (arguments.out, arguments.vertices_out):
        if path is not None:
            check_table_path(path)
    if arguments.summary_out is not None:
        check_output_path(arguments.summary_out, [".json"])
