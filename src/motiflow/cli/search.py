"""`motiflow search`: count, list or test given patterns."""

import argparse
import logging
from dataclasses import replace

import pyarrow as pa

from motiflow.cli.network_options import add_network_arguments, network_from
from motiflow.cli.output import add_out_argument, emit
from motiflow.errors import MotiflowError
from motiflow.nulls.settings import MODELS, NullModel, model_for
from motiflow.stored.artifacts import Stamp
from motiflow.stored.export import check_table_path

logger = logging.getLogger(__name__)


def configure(parser: argparse.ArgumentParser) -> None:
    add_network_arguments(parser)
    parser.add_argument(
        "--pattern",
        nargs="+",
        action="extend",
        required=True,
        metavar="P",
        help="a motif id, in which * matches any label ('A,*,B:0>1,1>2'); a common name "
        "('feed-forward loop', 'triangle', 'cycle-6'); or a small file",
    )
    parser.add_argument(
        "--non-induced", action="store_true", help="allow other edges among the matched vertices"
    )
    parser.add_argument("--count", action="store_true", help="count occurrences, not list them")
    parser.add_argument(
        "--analytic",
        action="store_true",
        help="count, and test by formula against the expected-degree model; "
        "needs --non-induced, and patterns of up to 6 vertices",
    )
    parser.add_argument("--limit", type=int, metavar="N", help="list at most N of each pattern")
    parser.add_argument(
        "--threads", type=int, default=1, metavar="N", help="for counting (default: 1)"
    )
    add_out_argument(parser)
    group = parser.add_argument_group("null model")
    group.add_argument(
        "--replicates", type=int, metavar="R", help="count, and test against R random networks"
    )
    group.add_argument(
        "--model",
        choices=MODELS,
        help=f"what they keep (default: {NullModel.model}; label_shuffle for a table of points)",
    )
    group.add_argument(
        "--seed",
        type=int,
        metavar="S",
        help=f"the same seed draws the same networks (default: {NullModel.seed})",
    )
    group.add_argument(
        "--swaps-per-edge",
        type=int,
        metavar="N",
        help=f"swaps to try for each edge (default: {NullModel.swaps_per_edge})",
    )
    group.add_argument(
        "--no-label-test",
        dest="label_test",
        action="store_false",
        default=None,
        help="do not compare with shuffled labels as well, which halves the time",
    )
    group.add_argument(
        "--fdr",
        type=float,
        metavar="F",
        help=f"false discovery rate of findings (default: {NullModel.fdr})",
    )


def run(arguments: argparse.Namespace) -> None:
    from motiflow.api.search import check_search, distinct_patterns, pattern_counts
    from motiflow.matching.search import OCCURRENCE_SCHEMA, occurrence_batches

    null_model, induced, limit = _null_model(arguments), not arguments.non_induced, arguments.limit
    analytic, threads = arguments.analytic, arguments.threads
    counting = arguments.count or analytic or null_model is not None
    check_search(induced=induced, count=counting, analytic=analytic, limit=limit, threads=threads)
    if arguments.out is not None:
        check_table_path(arguments.out)
    network = network_from(arguments)
    given = distinct_patterns(network, arguments.pattern)
    if null_model is not None:
        null_model = replace(null_model, model=model_for(network, arguments.model))
    if counting:
        table, stamp = pattern_counts(network, given, induced, null_model, threads, analytic)
        emit(table, arguments.out, stamp)
        return
    for pattern, text in given.items():
        if text != str(pattern):
            logger.info(f"{text!r} is motif {pattern}; vertices are listed in that order.")
    batches = occurrence_batches(network, list(given), induced=induced, limit=limit)
    parameters = {"patterns": list(given.values()), "induced": induced, "cap": limit}
    rows = pa.RecordBatchReader.from_batches(OCCURRENCE_SCHEMA, batches)
    emit(rows, arguments.out, Stamp("occurrences", network.checksum, parameters))


def _null_model(arguments: argparse.Namespace) -> NullModel | None:
    names = "replicates", "model", "seed", "swaps_per_edge", "label_test", "fdr"
    settings = {name: value for name in names if (value := getattr(arguments, name)) is not None}
    if settings and "replicates" not in settings:
        raise MotiflowError("To test against a null model, give --replicates too, such as 100.")
    return NullModel(**settings) if settings else None
