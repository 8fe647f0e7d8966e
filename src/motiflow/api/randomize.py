"""One random network, for a user to look at or to analyse with other tools."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from motiflow.graph.network import Network, part_of, with_links
from motiflow.io.networks import as_network
from motiflow.nulls.randomize import Draws
from motiflow.nulls.settings import DEFAULT_MODEL, REPLICATES, SWAPPING_MODELS, NullModel
from motiflow.settings import takes

logger = logging.getLogger(__name__)


@takes(NullModel)
def randomize(
    network: Any,
    *,
    model: str = DEFAULT_MODEL,
    seed: int = NullModel.seed,
    swaps_per_edge: int = NullModel.swaps_per_edge,
    fixed_labels: Sequence[str] = (),
    keep_mutual: bool = NullModel.keep_mutual,
    **reading: Any,
) -> Network:
    """Draw one network from a null model: replicate 0 of a run with the same settings.

    Every model keeps the vertices, their blocks, and the number of edges with each label.
    Probabilities and weights are dropped. Poor mixing is logged as a warning.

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
    asked = NullModel(
        model,
        seed=seed,
        swaps_per_edge=swaps_per_edge,
        fixed_labels=fixed_labels,
        keep_mutual=keep_mutual,
    )
    draws = Draws(network, asked)
    links, mixing = draws.draw(REPLICATES, 0)
    if draws.null_model.model in SWAPPING_MODELS:
        accepted, remaining, _ = mixing
        logger.info(
            f"{accepted:.1%} of swaps were accepted; {remaining:.1%} of the original edges remain."
        )
    if network.probabilities is not None:
        logger.warning("The randomized network has no edge probabilities.")
    if network.weights is not None:
        logger.warning("The randomized network has no weights.")
    for warning in draws.warnings({REPLICATES: [mixing]}):
        logger.warning(warning)
    drawn = with_links(draws.network, links)
    # Vertices that have other numbers of neighbours are numbered anew, as reading would.
    if draws.null_model.model == "erdos_renyi" or not draws.null_model.keep_mutual:
        drawn = part_of(drawn, np.arange(drawn.vertex_count))
    # Its unlinked vertices then stay out of shuffles, as they would if it were read from files.
    note = f"It was drawn from the null model {draws.null_model.model}."
    return replace(drawn, reading={"notes": [note]} if network.reading else {})
