"""`motiflow.role_counts`."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from motiflow.graph.network import Network
from motiflow.io.networks import as_network
from motiflow.roles.counts import Roles, roles_of_motifs, roles_of_sizes
from motiflow.roles.settings import RoleSettings
from motiflow.settings import Threads, takes
from motiflow.stored.artifacts import Stamp

if TYPE_CHECKING:
    import pandas

    from motiflow.api.search import Patterns


@takes(RoleSettings, Threads)
def role_counts(
    network: Any,
    size: int | Iterable[int] = (2, 3, 4),
    of: str = "vertices",
    motifs: "Patterns | None" = None,
    threads: int = 1,
    *,
    ignore_estimate: bool = False,
    **reading: Any,
) -> "pandas.DataFrame":
    """Count how often each vertex, or each edge, takes each role in small induced subgraphs.

    A role is a place in a class, such as the middle of a path. Places that the class's symmetries
    exchange are one role, called an orbit. Without labels these are the graphlet degrees that ORCA
    counts. No random network is drawn.

    Parameters
    ----------
    size
        Count the roles in every class of this size, or of these sizes. Up to 5 that is quick.
    motifs
        Count the roles in these motifs alone, whatever their sizes: patterns as for `search`, or
        the rows of a query.

    Returns
    -------
    pandas.DataFrame
        A row for each vertex id, or each `source` and `target`, in the order of the network's
        `vertices()` or `edges()`. Each role that occurs has a column `MOTIF@ORBIT`. Orbits are
        numbered from 0, by their first position or edge in the motif id. Where most cells are 0
        the columns are sparse.

    Examples
    --------
    >>> import motiflow
    >>> table = motiflow.role_counts(motiflow.datasets.celegans(), size=3)
    >>> int(table.loc["AVAR", "inter,inter,motor:0>1,0>2,1>0,1>2@0"])
    23
    """
    import pandas

    settings = RoleSettings(sizes=size, of=of, ignore_estimate=ignore_estimate)  # type: ignore[arg-type]
    threads = Threads(threads).threads
    network = as_network(network, reading, role_counts)
    roles, _ = counted_roles(network, settings, threads, motifs)
    if of == "vertices":
        index = pandas.Index(network.ids, name="id")
    else:
        index = pandas.MultiIndex([network.ids] * 2, network.arcs[:2], names=["source", "target"])
    columns, (height, width) = pandas.Index(roles.names(), name="role"), roles.counts.shape
    if 2 * roles.counts.nnz >= height * width:
        return pandas.DataFrame(roles.counts.toarray(), index, columns, copy=False)
    accessor: Any = pandas.DataFrame.sparse
    frame: pandas.DataFrame = accessor.from_spmatrix(roles.counts, index, columns)
    return frame


def counted_roles(
    network: Network, settings: RoleSettings, threads: int, motifs: "Patterns | None" = None
) -> tuple[Roles, Stamp]:
    """`motifs` may be objects, and take the place of those in the `settings`."""
    motifs = settings.motifs if motifs is None else motifs
    parameters: dict[str, Any] = {"of": settings.of}
    if motifs is None:
        parameters["sizes"] = sizes = sorted(set(settings.sizes))
        roles = roles_of_sizes(
            network, sizes, settings.of, threads, ignore_estimate=settings.ignore_estimate
        )
    else:
        from motiflow.api.search import distinct_patterns

        patterns = list(distinct_patterns(network, motifs))
        parameters["motifs"] = list(map(str, patterns))
        roles = roles_of_motifs(network, patterns, settings.of, threads)
    return roles, Stamp("role counts", network.checksum, parameters)
