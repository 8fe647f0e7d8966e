"""One random network, for a user to look at or to analyse with other tools."""

import logging
from typing import Any

import numpy as np

from motiflow.graph.network import Network, part_of, with_links
from motiflow.io.networks import as_network
from motiflow.nulls.mixing import mixing_warnings
from motiflow.nulls.randomize import replicate
from motiflow.nulls.settings import DEFAULT_MODEL, NullModel, model_for
from motiflow.settings import takes

logger = logging.getLogger(__name__)


@takes(NullModel)
def randomize(
    network: Any,
    *,
    model: str = DEFAULT_MODEL,
    seed: int = NullModel.seed,
    swaps_per_edge: int = NullModel.swaps_per_edge,
    **reading: Any,
) -> Network:
    """Draw one network from a null model: replicate 0 of a run with the same settings.

    Every model keeps the vertices, their blocks, and the numbers of mutual edges and of edges with
    each label. Probabilities and weights are dropped. Poor mixing is logged as a warning.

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
    network = as_network(network, reading, randomize)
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
