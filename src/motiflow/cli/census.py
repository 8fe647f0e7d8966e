"""`motiflow census`: count the classes of one size."""

import argparse

from motiflow.cli.flags import add_flags, add_network_arguments, network_from
from motiflow.cli.output import add_out_argument, emit
from motiflow.counting.census import census_table, count_classes
from motiflow.counting.counter import ENGINES, check_request
from motiflow.counting.limits import check_cost
from motiflow.counting.settings import Counting
from motiflow.settings import Threads
from motiflow.stored.artifacts import Stamp
from motiflow.stored.export import check_table_path


def configure(parser: argparse.ArgumentParser) -> None:
    add_network_arguments(parser)
    add = parser.add_argument
    add("--size", type=int, required=True, metavar="K", help="The number of vertices in a class.")
    add("--engine", choices=ENGINES, default="auto", help="All give the same counts. Default: auto")
    add("--seed", type=int, default=1, metavar="N", help="The seed of --sample. Default: 1.")
    add_flags(parser, Counting, "sample", "ignore_estimate")
    add_flags(parser, Threads)
    parser.set_defaults(threads=Threads.threads, ignore_estimate=Counting.ignore_estimate)
    add_out_argument(parser)


def run(arguments: argparse.Namespace) -> None:
    size, sample = arguments.size, arguments.sample
    check_request(size, arguments.threads, sample, arguments.seed)
    if arguments.out is not None:
        check_table_path(arguments.out)
    network = network_from(arguments)
    check_cost(
        network, size, sample, engine=arguments.engine, ignore_estimate=arguments.ignore_estimate
    )
    options = {key: getattr(arguments, key) for key in ("threads", "engine", "sample", "seed")}
    table = census_table(*count_classes(network, size, **options), network.alphabet)
    seed = None if sample is None else arguments.seed
    parameters = {"sizes": [size], "sample": sample, "seed": seed}
    emit(table, arguments.out, Stamp("census", network.checksum, parameters))
