"""What a bag of wanted labels spares a census, before it starts."""

from collections.abc import Sequence

import numpy as np

from motiflow.arrays import Bools, Int64s, offsets_of
from motiflow.errors import MotiflowError, unknown
from motiflow.graph.links import Alphabet, Links, end_vertices, links_from_ends


def wanted_labels(alphabet: Alphabet, bag: Sequence[str]) -> Int64s:
    wanted = np.zeros(len(alphabet.vertex_labels), np.int64)
    for label in bag:
        if label not in alphabet.vertex_labels:
            raise MotiflowError(unknown("label", label, filter(None, alphabet.vertex_labels)))
        wanted[alphabet.vertex_labels.index(label)] += 1
    return wanted


def among_wanted(links: Links, wanted: Int64s, size: int) -> Links:
    """Where the bag fixes every vertex, only the links between wanted labels; else all links."""
    return links if wanted.sum() < size else among(links, wanted[links.labels] > 0)


def among(links: Links, is_kept: Bools) -> Links:
    """The links between some of the vertices. All vertices keep their numbers."""
    vertices = end_vertices(links)
    kept = is_kept[vertices] & is_kept[links.neighbours]
    offsets = offsets_of(np.bincount(vertices[kept], minlength=len(links.labels)))
    return links._replace(
        offsets=offsets, neighbours=links.neighbours[kept], types=links.types[kept]
    )


def rooted_at_rarest(links: Links, wanted: Int64s) -> tuple[Links, int]:
    """Number the vertices of the rarest wanted label last: only they need be roots."""
    if not wanted.any():
        return links, len(links.labels)
    ends = np.bincount(links.labels, np.diff(links.offsets), len(wanted))
    is_root = links.labels == np.argmin(np.where(wanted > 0, ends, np.inf))
    old_of_new = np.argsort(is_root, kind="stable")
    new_of_old = np.argsort(old_of_new).astype(np.int32)
    relabelled = links._replace(labels=links.labels[old_of_new])
    vertices, neighbours = new_of_old[end_vertices(links)], new_of_old[links.neighbours]
    return links_from_ends(relabelled, vertices, neighbours, links.types), int(is_root.sum())
