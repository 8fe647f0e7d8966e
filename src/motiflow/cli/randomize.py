"""`motiflow randomize`: write one network drawn from a null model."""

import argparse
import logging
from pathlib import Path
from typing import TYPE_CHECKING

from motiflow.cli.flags import add_flags, add_network_arguments, network_from
from motiflow.cli.paths import check_paths
from motiflow.nulls.settings import NullModel
from motiflow.settings import declared

if TYPE_CHECKING:
    from motiflow.graph.network import Network

logger = logging.getLogger(__name__)


def configure(parser: argparse.ArgumentParser) -> None:
    add_network_arguments(parser)
    drawing = [name for name, each in declared(NullModel).items() if each.identifies]
    add_flags(parser.add_argument_group("null model"), NullModel, *drawing)
    parser.add_argument(
        "--out",
        required=True,
        type=Path,
        metavar="FILE",
        help="the edges, as .tsv, .csv or .parquet; with blocks, label_shuffle or erdos_renyi, "
        "the vertices are written beside them, to NAME.nodes.tsv for NAME.tsv",
    )


def run(arguments: argparse.Namespace) -> None:
    from motiflow.api.randomize import randomize
    from motiflow.nulls.randomize import resolve
    from motiflow.stored.export import check_table_path, write_edge_list, write_vertex_list

    settings = NullModel.given_in(vars(arguments))
    asked = NullModel(**settings)  # refuse bad numbers before reading a large file
    check_table_path(arguments.out)
    network = network_from(arguments)
    model = resolve(network, asked).model
    vertices_out = arguments.out.with_suffix(f".nodes{arguments.out.suffix}")
    beyond_edges = _beyond_edges(network, model)
    if beyond_edges:
        check_paths(arguments, vertices_out)
    drawn = randomize(network, **settings)
    write_edge_list(drawn, arguments.out)
    if model == "label_shuffle":
        logger.info("The edges are unchanged.")
    if beyond_edges:
        write_vertex_list(drawn, vertices_out)
        blocks = "" if network.blocks is None else " --blocks block"
        logger.info(
            f"The {' and the '.join(beyond_edges)} are in {vertices_out}. "
            f"Read them with --nodes {vertices_out}{blocks}."
        )


def _beyond_edges(network: "Network", model: str | None) -> list[str]:
    """What the draw holds that the list of its edges would lose."""
    held = {
        "shuffled labels": model == "label_shuffle",
        "sets of labels": model != "label_shuffle" and network.label_sets is not None,
        "vertices left without edges": model == "erdos_renyi",
        "blocks": network.blocks is not None,
    }
    return [what for what, is_held in held.items() if is_held]
