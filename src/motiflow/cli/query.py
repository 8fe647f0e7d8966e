"""`motiflow query`: motifs, occurrences or roles from the results of a run."""

import argparse
import logging
from pathlib import Path

from motiflow.cli.output import add_occurrences_argument, add_out_argument, emit
from motiflow.errors import MotiflowError, thread_count
from motiflow.index.occurrences import subnetwork
from motiflow.index.query import RANKINGS, cap_from, query_from
from motiflow.statistics.settings import FINDINGS
from motiflow.stored.export import check_output_path, check_table_path
from motiflow.stored.graphml import write_graph
from motiflow.stored.results import Results

logger = logging.getLogger(__name__)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR/NAME", help="the results of one network")
    add = parser.add_argument_group("which motifs").add_argument
    add("--size", type=int, required=True, metavar="K", help="vertices in a motif")
    add("--labels", nargs="+", action="extend", metavar="A", help="labels that it must contain")
    add(
        "--finding",
        nargs="+",
        action="extend",
        choices=FINDINGS,
        metavar="WORD",
        help=f"keep the classes with one of these findings: {', '.join(FINDINGS)}",
    )
    add("--max-fdr", type=float, metavar="F", help="greatest fdr (false discovery rate)")
    add("--min-count", type=int, metavar="F", help="least number of occurrences")
    add("--max-p", type=float, metavar="P", help="greatest p_value")
    add("--max-q", type=float, metavar="Q", help="greatest q_value (Benjamini-Hochberg)")
    add("--max-p-family", type=float, metavar="P", help="greatest family-wise p-value")
    add("--max-p-under", type=float, metavar="P", help="greatest p_under, for anti-motifs")
    add("--min-z", type=float, metavar="Z", help="least z_score")
    add("--max-z", type=float, metavar="Z", help="greatest z_score")
    add("--absent", action="store_true", help="include classes that only replicates have")
    add("--sort", choices=RANKINGS, help="rank by this column, most remarkable first")
    add("--top", type=int, metavar="N", help="keep the first N of the ranking")

    output = parser.add_argument_group("what to write").add_mutually_exclusive_group()
    output.add_argument("--uniqueness", action="store_true", help="add mfinder's uniqueness")
    add_occurrences_argument(
        output, "list up to N occurrences of each motif instead; --out may then end in .graphml"
    )
    output.add_argument(
        "--roles", action="store_true", help="count the positions that each vertex takes instead"
    )
    add_out_argument(parser)
    parser.add_argument(
        "--no-index", action="store_true", help="count afresh, as at a size outside the index"
    )
    parser.add_argument(
        "--threads", type=int, default=1, metavar="N", help="for counting afresh, and roles"
    )


def run(arguments: argparse.Namespace) -> None:
    query = query_from(vars(arguments))
    thread_count(arguments.threads)
    as_graph = _check_out(arguments)
    results = Results(arguments.folder)
    answer = results.answer(query, use_index=not arguments.no_index, threads=arguments.threads)
    logger.info(f"Matching motifs: {len(answer.motifs):,}.")
    cap = cap_from(vars(arguments)) if arguments.occurrences else None
    if as_graph:
        write_graph(subnetwork(results.network, answer.motifs, cap), arguments.out)
        return
    if arguments.occurrences:
        rows, stamp = results.occurrences(answer, cap)
    elif arguments.roles:
        rows, stamp = results.roles(answer, arguments.threads)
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
