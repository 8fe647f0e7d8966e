"""`motiflow census`: count the classes of one size."""

import argparse

from motiflow.cli.network_options import add_network_arguments, network_from
from motiflow.cli.output import add_out_argument, emit
from motiflow.counting.census import census_table, count_classes
from motiflow.counting.counter import ENGINES, check_request
from motiflow.counting.limits import check_cost
from motiflow.stored.artifacts import Stamp
from motiflow.stored.export import check_table_path


def configure(parser: argparse.ArgumentParser) -> None:
    add_network_arguments(parser)
    parser.add_argument("--size", type=int, required=True, metavar="K", help="vertices in a class")
    parser.add_argument("--threads", type=int, default=1, metavar="N", help="default: 1")
    parser.add_argument(
        "--engine", choices=ENGINES, default="auto", help="all give the same counts; default: auto"
    )
    parser.add_argument(
        "--sample",
        type=float,
        metavar="SHARE",
        help="above size 4, estimate the counts from this share of the work, such as 0.01",
    )
    parser.add_argument("--seed", type=int, default=1, metavar="S", help="for --sample; default: 1")
    parser.add_argument(
        "--ignore-estimate",
        action="store_true",
        help="start even if the census is expected to outgrow the memory or to take a CPU-year",
    )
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
