"""Embeddings that do not overlap, in networks whose edges may be uncertain."""

from collections import deque
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from motiflow.arrays import Floats
from motiflow.errors import MotiflowError, thread_count
from motiflow.frames import to_frame
from motiflow.io.networks import as_network
from motiflow.io.patterns import PatternSpec, parse_pattern
from motiflow.packing.embeddings import find_embeddings, row_of
from motiflow.packing.polynomial import Loss, overlap_distributions
from motiflow.packing.settings import PackSettings
from motiflow.packing.tables import pack_tables
from motiflow.settings import Threads, takes

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, eq=False)
class Packing:
    """A set of embeddings that do not overlap, as `pack` returns it.

    Attributes
    ----------
    embeddings : pandas.DataFrame
        The `vertices` and `probability` of each chosen embedding, likeliest first.
    vertices : pandas.DataFrame
        Each `vertex` of the packing, with its number of `embeddings` and their `expected` count.
    summary : dict
        The expected count, its upper bound, and the other keys of `summary.json`.

    Examples
    --------
    >>> import motiflow
    >>> worm = motiflow.datasets.celegans()
    >>> packing = motiflow.pack(worm, "sensory,inter,motor:ffl", overlap="vertex")
    >>> len(packing.embeddings), len(packing.vertices), packing.summary["proven_optimal"]
    (28, 84, True)
    """

    embeddings: "pandas.DataFrame" = field(repr=False)
    vertices: "pandas.DataFrame" = field(repr=False)
    summary: Mapping[str, Any]


@takes(PackSettings, Threads)
def pack(
    network: Any,
    pattern: PatternSpec,
    *,
    overlap: str = PackSettings.overlap,
    method: str = PackSettings.method,
    seed: int = PackSettings.seed,
    threshold: float = PackSettings.threshold,
    max_embeddings: int = PackSettings.max_embeddings,
    loss: Loss | None = None,
    draws: int = PackSettings.draws,
    threads: int = 1,
    **reading: Any,
) -> Packing:
    """Choose embeddings of a pattern that do not overlap, with the largest expected count.

    Embeddings are not induced. Edges exist independently of each other, and those without a
    probability are certain.

    Parameters
    ----------
    pattern
        Anything that `search` takes as one pattern.
    loss
        A function of the number of overlaps that is 0 at 0 and never falls. The greedy selection
        then ranks embeddings by its expected value, and not by that of the number itself.

    Returns
    -------
    Packing
        The chosen `embeddings`, their `vertices`, and a `summary`.

    References
    ----------
    Ren, Sarkar and Kahveci (2018), "ProMotE: an efficient algorithm for counting independent motifs
    in uncertain network topologies".

    Examples
    --------
    Two triangles share the edge from b to c, so only the likelier is chosen. If each possible
    network may have a packing of its own, either triangle will do, and 0.625 are expected.

    >>> import motiflow, pandas
    >>> edges = {"source": list("aabbc"), "target": list("bccdd"), "p": [1, 0.5, 1, 0.5, 0.5]}
    >>> network = motiflow.read_network(pandas.DataFrame(edges), directed=False, probability="p")
    >>> packing = motiflow.pack(network, "triangle", draws=2000)
    >>> sorted(packing.embeddings["vertices"][0]), packing.summary["expected_count"]
    (['a', 'b', 'c'], 0.5)
    >>> round(packing.summary["expected_maximum"], 1)
    0.6
    """
    settings = PackSettings(
        overlap=overlap,
        method=method,
        seed=seed,
        threshold=threshold,
        max_embeddings=max_embeddings,
        draws=draws,
    )
    if loss is not None and method not in ("best", "promote"):
        raise MotiflowError(f"The method {method!r} has no loss. Use 'best' or 'promote'.")
    network = as_network(network, reading, pack)
    motif = parse_pattern(pattern, network, loosely=True)
    tables = pack_tables(network, motif, settings, loss=loss, threads=thread_count(threads))
    return Packing(to_frame(tables.embeddings), to_frame(tables.vertices), tables.summary)


@takes(PackSettings)
def overlap_distribution(
    network: Any,
    pattern: PatternSpec,
    vertices: Iterable[str],
    *,
    overlap: str = PackSettings.overlap,
    max_embeddings: int = PackSettings.max_embeddings,
    **reading: Any,
) -> Floats:
    """Give the exact distribution of the number of other embeddings that overlap a given one.

    The work can grow exponentially with the overlaps, so this suits small or sparse networks.

    Parameters
    ----------
    pattern
        Anything that `search` takes as one pattern.
    vertices
        The embedding's ids in the order of the motif id, as `pack` lists them.

    Returns
    -------
    numpy.ndarray
        Entry j is the probability that exactly j others overlap the embedding, given that it
        exists.

    Examples
    --------
    >>> import motiflow, pandas
    >>> edges = {"source": list("aabbc"), "target": list("bccdd"), "p": [1, 0.5, 1, 0.5, 0.5]}
    >>> network = motiflow.read_network(pandas.DataFrame(edges), directed=False, probability="p")
    >>> motiflow.overlap_distribution(network, "triangle", ["a", "b", "c"]).tolist()
    [0.75, 0.25]
    """
    settings = PackSettings(overlap=overlap, max_embeddings=max_embeddings)
    network = as_network(network, reading, overlap_distribution)
    motif = parse_pattern(pattern, network, loosely=True).canonical()
    if isinstance(vertices, str) or not isinstance(vertices, Iterable):
        raise MotiflowError(f"vertices is {vertices!r}. Give a list of vertex ids.")
    embeddings = find_embeddings(network, motif, settings)
    row = row_of(network, motif, embeddings, list(map(str, vertices)))
    partial = overlap_distributions(embeddings, np.ones(len(embeddings), bool), row)
    return deque(partial, maxlen=1).pop()
