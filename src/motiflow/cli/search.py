"""`motiflow search`: count, list or test given patterns."""

import argparse
import logging

import pyarrow as pa

from motiflow.cli.flags import add_flags, add_network_arguments, network_from
from motiflow.cli.output import add_out_argument, emit
from motiflow.errors import MotiflowError
from motiflow.index.query import SearchSettings
from motiflow.nulls.settings import NullModel
from motiflow.settings import Threads, declared
from motiflow.stored.artifacts import Stamp
from motiflow.stored.export import check_table_path

logger = logging.getLogger(__name__)


def configure(parser: argparse.ArgumentParser) -> None:
    add_network_arguments(parser)
    add_flags(parser, SearchSettings)
    parser.add_argument("--count", action="store_true", help="Count occurrences, not list them.")
    parser.add_argument("--limit", type=int, metavar="N", help="List at most N of each pattern.")
    add_flags(parser, Threads)
    add_out_argument(parser)
    group = parser.add_argument_group("null model", "With --replicates, the patterns are tested.")
    add_flags(group, NullModel, *(name for name in declared(NullModel) if name != "absent_classes"))


def run(arguments: argparse.Namespace) -> None:
    from motiflow.api.search import check_search, distinct_patterns, pattern_counts
    from motiflow.matching.search import occurrence_batches, occurrence_schema

    asked, threads = SearchSettings.of(vars(arguments)), Threads.of(vars(arguments)).threads
    induced, analytic = asked.induced, asked.analytic
    null_model, limit = _null_model(arguments), arguments.limit
    counting = arguments.count or analytic or null_model is not None
    check_search(induced=induced, count=counting, analytic=analytic, limit=limit, threads=threads)
    if arguments.out is not None:
        check_table_path(arguments.out)
    network = network_from(arguments)
    given = distinct_patterns(network, asked.patterns, loosely=True)
    if counting:
        table, stamp = pattern_counts(network, given, induced, null_model, threads, analytic)
        emit(table, arguments.out, stamp)
        return
    for pattern, text in given.items():
        if text != str(pattern):
            logger.info(f"{text!r} is motif {pattern}; vertices are listed in that order.")
    batches = occurrence_batches(network, list(given), induced=induced, limit=limit)
    parameters = {"patterns": list(given.values()), "induced": induced, "cap": limit}
    rows = pa.RecordBatchReader.from_batches(occurrence_schema(network), batches)
    emit(rows, arguments.out, Stamp("occurrences", network.checksum, parameters))


def _null_model(arguments: argparse.Namespace) -> NullModel | None:
    settings = NullModel.given_in(vars(arguments))
    if settings and "replicates" not in settings:
        raise MotiflowError("To test against a null model, give --replicates too, such as 100.")
    return NullModel(**settings) if settings else None
