"""`motiflow.census`."""

from typing import TYPE_CHECKING, Any

from motiflow.counting.census import census_table, count_classes
from motiflow.counting.counter import check_request
from motiflow.counting.limits import check_cost, is_plainly_small
from motiflow.counting.settings import Counting
from motiflow.errors import switch
from motiflow.frames import to_frame
from motiflow.io.networks import as_network
from motiflow.settings import Threads, takes

if TYPE_CHECKING:
    import pandas


@takes(Counting, Threads)
def census(
    network: Any,
    size: int,
    threads: int = 1,
    *,
    engine: str = "auto",
    sample: float | None = None,
    seed: int = 1,
    ignore_estimate: bool = False,
    **reading: Any,
) -> "pandas.DataFrame":
    """Count the connected induced subgraphs of one size, by labelled class.

    Parameters
    ----------
    size
        The number of vertices in a subgraph, from 2 to 12.
    engine
        "formula", which serves sizes up to 6, or "gtrie". Both give the same table, and "auto"
        takes the one that it expects to be quickest.
    seed
        Decides which subgraphs a sample follows.

    Returns
    -------
    pandas.DataFrame
        A row for each class that occurs, with the columns `motif`, `size`, `labels`, `edges` and
        `count`. With `sample`, also the standard error `count_se` and the mark `estimated`.

    Examples
    --------
    >>> import motiflow
    >>> table = motiflow.census(motiflow.datasets.celegans(), size=3)
    >>> len(table), int(table["count"].sum())
    (292, 49479)
    """
    check_request(size, threads, sample, seed)
    ignore_estimate = switch("ignore_estimate", ignore_estimate)
    network = as_network(network, reading, census)
    if not is_plainly_small(network, size, sample, engine):
        check_cost(network, size, sample, engine=engine, ignore_estimate=ignore_estimate)
    found = count_classes(network, size, threads=threads, engine=engine, sample=sample, seed=seed)
    return to_frame(census_table(*found, network.alphabet))
