"""Colourful trees: those whose vertex labels all differ."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from motiflow.errors import MotiflowError
from motiflow.graph.network import Network
from motiflow.graph.pattern import Pattern
from motiflow.io.networks import as_network
from motiflow.io.patterns import parse_pattern
from motiflow.report import drawing  # noqa: F401 (lets a tree's pattern draw itself in a notebook)
from motiflow.settings import Threads, takes
from motiflow.trees.colour_graph import check_network
from motiflow.trees.common import find_common_trees
from motiflow.trees.given import GivenTree
from motiflow.trees.infer import infer
from motiflow.trees.settings import CommonTreeSettings, TreeSettings
from motiflow.trees.tables import frame_of

if TYPE_CHECKING:
    import pandas


@takes(TreeSettings, Threads)
def find_trees(
    network: Any,
    size: int,
    *,
    start_size: int | None = None,
    labels: Sequence[str] | None = None,
    top_labels: int | None = None,
    min_count: int = TreeSettings.min_count,
    min_score: float = TreeSettings.min_score,
    max_trees: int | None = None,
    all_sizes: bool = False,
    by_label_set: bool = False,
    ignore_direction: bool = False,
    threads: int = 1,
    **reading: Any,
) -> "pandas.DataFrame":
    """Find colourful trees that occur, not induced, more often than by chance.

    Every tree of `start_size` is tried. Those that pass both thresholds are kept, and gain one leaf
    at a time until they have `size` vertices.

    Parameters
    ----------
    by_label_set
        Return a row for each set of labels, whatever the shape.

    Returns
    -------
    pandas.DataFrame
        A row for each tree, best first. Its `attrs` hold the settings, the labels used, and how
        many trees were found and kept at each size.

    References
    ----------
    Algorithm 5 of Rubert, Araujo, Stefanes, Stoye and Martinez, "On motifs in colored graphs".

    Examples
    --------
    >>> import motiflow
    >>> worm = motiflow.datasets.celegans()
    >>> trees = motiflow.find_trees(worm, 3, min_score=0.9, ignore_direction=True)
    >>> trees[["motif", "count"]].values.tolist()[0]
    ['inter,motor,sensory:0-1,0-2', 5502]
    """
    settings = TreeSettings(
        size=size,
        start_size=start_size,
        labels=labels,
        top_labels=top_labels,
        min_count=min_count,
        min_score=min_score,
        max_trees=max_trees,
        all_sizes=all_sizes,
        ignore_direction=ignore_direction,
    )
    inference = infer(as_network(network, reading, find_trees), settings, threads)
    frame = frame_of(inference.label_sets() if by_label_set else inference.trees)
    frame.attrs.update(inference.summary().items())
    return frame


@takes(CommonTreeSettings)
def common_trees(
    networks: Mapping[str, Any] | Iterable[Any],
    size: int,
    *,
    labels: Sequence[str] | None = None,
    budget: int = CommonTreeSettings.budget,
    ignore_direction: bool = False,
    **reading: Any,
) -> "pandas.DataFrame":
    """List the colourful trees that occur, not induced, in every one of several networks.

    Parameters
    ----------
    networks
        A dict of two or more networks with vertex labels, or of what `read_network` takes. Those of
        a list are named 1, 2 and so on.

    Returns
    -------
    pandas.DataFrame
        A row for each tree, with a column `count_NAME` for each network. The trees whose lowest
        count is highest come first. `attrs["complete"]` says whether the list is complete.

    References
    ----------
    The problem Common-k-Tree of Rubert et al., "On motifs in colored graphs".

    Examples
    --------
    >>> import motiflow, networkx
    >>> graphs = {"path": networkx.path_graph(4), "ring": networkx.cycle_graph(4)}
    >>> for graph in graphs.values():
    ...     networkx.set_node_attributes(graph, dict(enumerate("ABCB")), "kind")
    >>> networks = {key: motiflow.read_network(graphs[key], vertex_label="kind") for key in graphs}
    >>> motiflow.common_trees(networks, 3)[["motif", "count_path", "count_ring"]].values.tolist()
    [['B,A,C:0-1,0-2', 1, 2]]
    """
    settings = CommonTreeSettings(
        size=size, labels=labels, budget=budget, ignore_direction=ignore_direction
    )
    named = _by_name(networks)
    named = {name: as_network(each, reading, common_trees) for name, each in named.items()}
    common = find_common_trees(named, settings)
    frame = frame_of(common.table)
    frame.attrs.update(common.summary.items())
    return frame


def _by_name(networks: Mapping[str, Any] | Iterable[Any]) -> dict[str, Any]:
    if isinstance(networks, str) or not isinstance(networks, Iterable):
        raise MotiflowError(f"networks is {networks!r}. Give a list or a dict of networks.")
    pairs = list(networks.items() if isinstance(networks, Mapping) else enumerate(networks, 1))
    named = {str(name): network for name, network in pairs}
    if len(named) < len(pairs):
        raise MotiflowError("Two networks have the same name. Give each its own.")
    return named


def given_tree(
    network: Network, pattern: str | Path | Pattern, ignore_direction: bool
) -> GivenTree:
    check_network(network, ignore_direction)
    return GivenTree(network, parse_pattern(pattern, replace(network, directed=False)))


@takes(TreeSettings)
class ColourfulTree:
    """The occurrences, not induced, of one tree whose labels all differ.

    They are counted without being listed, so there may be any number of them.

    Parameters
    ----------
    pattern
        The tree, in any form that `search` takes.

    Attributes
    ----------
    pattern : Pattern
        The tree, with its vertices in the order of its motif id.

    Examples
    --------
    >>> import motiflow
    >>> worm = motiflow.datasets.celegans()
    >>> tree = motiflow.ColourfulTree(worm, "sensory,inter,motor:0-1,1-2", ignore_direction=True)
    >>> tree.occurs, tree.count, round(tree.expected), round(tree.score, 3)
    (True, 5502, 3325, 0.991)
    """

    def __init__(
        self,
        network: Any,
        pattern: str | Path | Pattern,
        *,
        ignore_direction: bool = False,
        **reading: Any,
    ) -> None:
        network = as_network(network, reading, ColourfulTree)
        self._tree = given_tree(network, pattern, ignore_direction)
        self.pattern = self._tree.pattern

    @property
    def occurs(self) -> bool:
        """Whether the network has an occurrence."""
        return self._tree.occurs()

    @property
    def count(self) -> int:
        """The number of occurrences, exact at any magnitude."""
        return self._tree.count

    @property
    def expected(self) -> float:
        """The mean count in random networks that keep the density between each two labels."""
        return float(self._tree.moments[0, 0])

    @property
    def variance(self) -> float:
        """The variance of the count in those random networks."""
        return float(self._tree.moments[1, 0])

    @property
    def score(self) -> float:
        """1 less Chebyshev's bound on the chance of so high a count; 0 unless above the mean."""
        return self._tree.score()

    def occurrences(self, *, limit: int | None = None) -> Iterator[tuple[str, ...]]:
        """Stream the occurrences.

        Parameters
        ----------
        limit : int, optional
            The most to give. The default is all.

        Yields
        ------
        tuple of str
            The vertex ids of one occurrence, in the order of `pattern.labels`.

        Examples
        --------
        >>> import motiflow
        >>> worm = motiflow.datasets.celegans()
        >>> tree = motiflow.ColourfulTree(worm, "sensory,motor:0-1", ignore_direction=True)
        >>> [len(vertices) for vertices in tree.occurrences(limit=3)]
        [2, 2, 2]
        """
        batches, ids = self._tree.occurrence_batches(limit), self._tree.network.ids
        return (tuple(row) for rows in batches for row in ids[rows])

    def clean_subgraph(self) -> Network:
        """Give the vertices and edges that lie in some occurrence, without listing any.

        Returns
        -------
        Network
            The maximum clean subgraph, with the labels, directions, probabilities, blocks and
            positions that the network has.

        Examples
        --------
        >>> import motiflow
        >>> worm = motiflow.datasets.celegans()
        >>> tree = motiflow.ColourfulTree(worm, "sensory,motor:0-1", ignore_direction=True)
        >>> tree.clean_subgraph().label_names
        ('motor', 'sensory')
        """
        return self._tree.clean_subgraph()

    def __repr__(self) -> str:
        return f"<ColourfulTree {self.pattern}: {self.count:,} occurrences, not induced>"
