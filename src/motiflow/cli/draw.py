"""`motiflow draw`: one motif as a picture."""

import argparse
from pathlib import Path

from motiflow.errors import MotiflowError
from motiflow.graph.network import Network
from motiflow.report.draw import draw
from motiflow.stored.network import load_network


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "pattern", metavar="P", help="a motif id in quotes, or a name such as bi-fan"
    )
    parser.add_argument("--out", required=True, metavar="FILE", help="a .svg, .pdf or .png file")
    parser.add_argument(
        "--results",
        metavar="DIR/NAME",
        help="one network's results: colour the labels as its report does",
    )


def run(arguments: argparse.Namespace) -> None:
    network = None if arguments.results is None else _network_in(Path(arguments.results))
    draw(arguments.pattern, arguments.out, network=network)


def _network_in(folder: Path) -> Network:
    if not (folder / "network").is_dir():
        raise MotiflowError(
            f"{folder} does not hold the results of one network. Name a folder such as "
            "results/<network>."
        )
    return load_network(folder / "network")
