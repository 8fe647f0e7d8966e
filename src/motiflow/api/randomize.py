"""One random network, for a user to look at or to analyse with other tools."""

import logging

import numpy as np

from motiflow.errors import MotiflowError
from motiflow.graph.network import Network, part_of, with_links
from motiflow.nulls.mixing import mixing_warnings
from motiflow.nulls.randomize import replicate
from motiflow.nulls.settings import DEFAULT_MODEL, NullModel, model_for

logger = logging.getLogger(__name__)


def randomize(
    network: Network,
    *,
    model: str = DEFAULT_MODEL,
    seed: int = NullModel.seed,
    swaps_per_edge: int = NullModel.swaps_per_edge,
) -> Network:
    """Draw one network from a null model: replicate 0 of a run with the same settings.

    Every model keeps the vertices, their blocks, and the numbers of mutual edges and of edges with
    each label. Probabilities and weights are dropped. Poor mixing is logged as a warning.

    Parameters
    ----------
    network
        The network, from `read_network`.
    model
        What else to keep: "label_pairs", "labelled_degree", "degree", "erdos_renyi" or
        "label_shuffle". For a network built from points the default is "label_shuffle".
    seed
        The same seed draws the same network.
    swaps_per_edge
        How many swaps the models that rewire try for each edge.

    Returns
    -------
    Network
        The random network.

    Examples
    --------
    >>> import motiflow
    >>> network = motiflow.datasets.celegans()
    >>> motiflow.randomize(network, model="degree", seed=2).edge_count == network.edge_count
    True
    """
    if not isinstance(network, Network):
        raise MotiflowError(f"Expected a Network, not {type(network).__name__}. Use read_network.")
    null_model = NullModel(model_for(network, model), seed=seed, swaps_per_edge=swaps_per_edge)
    links, mixing = replicate(network, null_model, 0)
    if null_model.makes_swaps:
        logger.info(
            f"{mixing.accepted:.1%} of swaps were accepted; "
            f"{mixing.remaining:.1%} of the original edges remain."
        )
    if network.probabilities is not None:
        logger.warning("The randomized network has no edge probabilities.")
    if network.weights is not None:
        logger.warning("The randomized network has no weights.")
    for warning in mixing_warnings(network, null_model, [mixing]):
        logger.warning(warning)
    drawn = with_links(network, links)
    if null_model.model == "erdos_renyi":  # its vertices have new degrees, and so new numbers
        return part_of(drawn, np.arange(drawn.vertex_count))
    return drawn
