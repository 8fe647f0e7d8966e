"""`motiflow pack`: choose non-overlapping embeddings of a pattern."""

import argparse
from dataclasses import fields

from motiflow.cli.network_options import add_network_arguments, network_from
from motiflow.cli.output import add_out_argument, emit
from motiflow.errors import thread_count
from motiflow.io.atomic import write_json
from motiflow.packing.settings import METHODS, OVERLAPS, PackSettings
from motiflow.stored.export import check_output_path, check_table_path, write_table


def configure(parser: argparse.ArgumentParser) -> None:
    add_network_arguments(parser)
    parser.add_argument(
        "--pattern", required=True, metavar="P", help="a motif id, a common name or a small file"
    )
    parser.add_argument(
        "--overlap", choices=OVERLAPS, help="what embeddings may not share (default: %(default)s)"
    )
    parser.add_argument(
        "--method",
        choices=METHODS,
        help="best (the default) improves on promote, the paper's; the others are its baselines",
    )
    for flag, kind, metavar, text in (
        ("--seed", int, "S", "the seed of the methods best and sampling, and of --draws"),
        ("--threshold", float, "T", "the method threshold keeps edges of a probability above T"),
        ("--max-embeddings", int, "N", "refuse a pattern with more embeddings"),
        ("--draws", int, "N", "estimate the best packing's expected size from N drawn networks"),
        ("--threads", int, "N", "the number of threads, which never changes the result"),
    ):
        parser.add_argument(flag, type=kind, metavar=metavar, help=f"{text} (default: %(default)s)")
    add_out_argument(parser)
    parser.add_argument("--vertices-out", metavar="FILE", help="write the vertices involved")
    parser.add_argument("--summary-out", metavar="FILE", help="write the summary as .json")
    parser.set_defaults(threads=1, **{field.name: field.default for field in fields(PackSettings)})


def run(arguments: argparse.Namespace) -> None:
    from motiflow.pipeline.stages.pack import stamped_packing

    settings = PackSettings(**{f.name: getattr(arguments, f.name) for f in fields(PackSettings)})
    _check_outputs(arguments)
    threads = thread_count(arguments.threads)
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
