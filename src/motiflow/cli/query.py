"""`motiflow query`: motifs, occurrences or roles from the results of a run."""

import argparse
import logging
from pathlib import Path

from motiflow.cli.flags import add_flags
from motiflow.cli.output import add_out_argument, emit
from motiflow.errors import MotiflowError
from motiflow.index.occurrences import subnetwork
from motiflow.index.query import Listing, Query, QueryFiles
from motiflow.settings import Threads, declared
from motiflow.stored.export import check_output_path, check_table_path
from motiflow.stored.graphml import write_graph
from motiflow.stored.results import Results

logger = logging.getLogger(__name__)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR/NAME", help="the results of one network")
    choosing = [name for name in declared(Query) if name != "uniqueness"]
    add_flags(parser.add_argument_group("which motifs"), Query, *choosing)
    about = "Occurrences and roles take the motifs' place. Occurrences may go to a .graphml file."
    output = parser.add_argument_group("what to write", about).add_mutually_exclusive_group()
    add_flags(output, Query, "uniqueness")
    add_flags(output, Listing)
    add_flags(output, QueryFiles, "roles")
    add_out_argument(parser)
    text = "Count afresh, as at a size outside the index."
    parser.add_argument("--no-index", action="store_true", help=text)
    add_flags(parser, Threads)


def run(arguments: argparse.Namespace) -> None:
    query, threads = Query.of(vars(arguments)), Threads.of(vars(arguments)).threads
    as_graph = _check_out(arguments)
    results = Results(arguments.folder)
    answer = results.answer(query, use_index=not arguments.no_index, threads=threads)
    logger.info(f"Matching motifs: {len(answer.motifs):,}.")
    cap = Listing.of(vars(arguments)).cap
    if as_graph:
        write_graph(subnetwork(results.network, answer.motifs, cap), arguments.out)
        return
    if arguments.occurrences:
        rows, stamp = results.occurrences(answer, cap)
    elif arguments.roles:
        rows, stamp = results.roles(answer, threads)
    else:
        rows, stamp = answer
    emit(rows, arguments.out, stamp)


def _check_out(arguments: argparse.Namespace) -> bool:
    """Refuse a bad `--out` before any work, and say whether it asks for GraphML."""
    if arguments.out is None:
        return False
    out = Path(arguments.out)
    if out.suffix.lower() != ".graphml":
        check_table_path(out)
        return False
    if not arguments.occurrences:
        raise MotiflowError("GraphML holds occurrences. Add --occurrences N or --occurrences all.")
    check_output_path(out, [".graphml"])
    return True
