"""The counts that a chain holds, and the penalty that holds them.

The triples are the wedges (two links at one vertex, closed or not) and the triangles, with their
labels and link types. Together they give the census of size 3. A vertex sees each of its links as
an *arm*: the link's type and the label at its far end. Wedges are products of a vertex's numbers of
arms, so a hub costs no more than the number of different arms.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from motiflow.arrays import Int32s, Int64s, offsets_of
from motiflow.graph.links import Links, end_vertices
from motiflow.jit import inline_step

# Unsigned, because numba tests every signed index for being negative.
Indices = NDArray[np.uint32]
Records = NDArray[Any]
RandomBits = NDArray[np.uint32]  # a row of four numbers for each proposal

# A count less its centre, and 1 / (2 variance). The penalty is the sum of weight * gap^2.
HELD = np.dtype([("gap", np.float64), ("weight", np.float64)])
CHANGE = np.dtype([("count", np.uint32), ("by", np.float64)], align=True)
_ENTRY = np.dtype([("arm", np.uint32), ("times", np.int32)])
_MOST_TRIPLES = 2**22


class Triples(NamedTuple):
    """Which counts a triple adds to, as seen from one of its vertices.

    The vertex sees two arms and a `closure`: 0 as the middle of a wedge, the type of the third link
    in a triangle, or the number of types as the tip of a wedge, whose second arm leaves the middle.
    All that it sees is a *context*, which its own label completes.
    """

    contexts: Indices  # [(closure * arms + first) * arms + second, each count that it adds to]
    count_of: Indices  # [context, label]


class Arms(NamedTuple):
    """Vertex v has `entries[offsets[v]:offsets[v + 1]]`, each an arm and how often it has it.

    A hub has an entry for each arm that there can be, and any other vertex one for each link.
    """

    offsets: Indices
    entries: Records
    is_hub: NDArray[np.bool_]
    kinds: int  # of arm


def arm_kinds(links: Links) -> int:
    return (len(links.reverse) - 1) * links.label_count


def has_too_many_triples(links: Links) -> bool:
    """Their table must fit into memory. With more kinds, nearly every triple is one of a kind."""
    return (len(links.reverse) + 1) * arm_kinds(links) ** 2 * links.label_count > _MOST_TRIPLES


def triples_of(links: Links, *, pairs_only: bool = False) -> Triples:
    """With `pairs_only`, a triple adds to three counts, in each of which a label is forgotten."""
    types, labels, reverse = len(links.reverse), links.label_count, links.reverse
    sizes = (types + 1, types, labels + 1, types, labels + 1)
    grid = np.indices((types + 1, types - 1, labels, types - 1, labels)).reshape(5, -1)
    closure, to_x, x, to_y, y = grid + np.array([[0], [1], [0], [1], [0]])
    forgotten = np.full_like(x, labels)
    views = [(x, forgotten), (forgotten, y)] if pairs_only else [(x, y)]

    def code(closure: Any, to_x: Any, x: Any, to_y: Any, y: Any) -> Int64s:
        """The same whichever arm comes first."""
        turned = np.append(reverse, types)[closure]
        given = np.ravel_multi_index((closure, to_x, x, to_y, y), sizes)
        other = np.ravel_multi_index((turned, to_y, y, to_x, x), sizes)
        return np.where(closure == types, given, np.minimum(given, other))

    seen = np.stack([code(closure, to_x, x, to_y, y) for x, y in views], axis=1)
    distinct, contexts = np.unique(seen, return_inverse=True)
    closure, to_x, x, to_y, y = np.unravel_index(distinct[:, None], sizes)
    own, third = np.arange(labels), closure % types
    # A wedge is named as its middle sees it, and a triangle as the least of its corners does.
    from_here = distinct[:, None] * (labels + 1) + own
    from_x = code(reverse[to_y], third, y, reverse[to_x], own) * (labels + 1) + x
    from_y = code(to_x, reverse[to_y], own, reverse[third], x) * (labels + 1) + y
    from_middle = code(0, reverse[to_x], own, to_y, y) * (labels + 1) + x
    as_triangle = np.minimum(from_here, np.minimum(from_x, from_y))
    names = np.select([closure == 0, closure == types], [from_here, from_middle], as_triangle)
    count_of = np.unique(names, return_inverse=True)[1]
    return Triples(
        contexts.reshape(seen.shape).astype(np.uint32),
        count_of.reshape(names.shape).astype(np.uint32),
    )


def arms_of(links: Links, far_labels: Int32s) -> Arms:
    """`far_labels` has the label across each link end."""
    kinds, degrees, vertices = arm_kinds(links), np.diff(links.offsets), end_vertices(links)
    offsets, is_hub = offsets_of(np.minimum(degrees, kinds)), degrees > kinds
    arms = (links.types - 1) * links.label_count + far_labels
    in_turn = np.arange(len(arms)) - links.offsets[vertices]
    places = offsets[vertices] + np.where(is_hub[vertices], arms, in_turn)
    entries = np.empty(offsets[-1], _ENTRY)
    entries["arm"] = np.arange(len(entries)) - np.repeat(offsets[:-1], np.diff(offsets))
    entries["arm"][places] = arms
    entries["times"] = np.bincount(places, minlength=len(entries))
    return Arms(offsets.astype(np.uint32), entries, is_hub, kinds)


def opposite_ends(links: Links) -> Indices:
    """For each link end, the other end of its link."""
    return np.argsort(links.neighbours, kind="stable").astype(np.uint32)


def random_bits(bits: np.random.PCG64, proposals: int) -> RandomBits:
    # NumPy keeps the stream of a bit generator across versions, but not that of `integers`.
    return bits.random_raw((proposals, 2)).astype("<u8", copy=False).view("<u4")


@inline_step
def replace_arm(arms: Arms, vertex: int, turn: int, old: int, new: int) -> None:
    """The vertex's link number `turn` was the arm `old`, and is now `new`."""
    first = np.int64(arms.offsets[vertex])
    if arms.is_hub[vertex]:
        arms.entries[first + old].times -= 1
        arms.entries[first + new].times += 1
    else:
        arms.entries[first + turn].arm = new


@inline_step
def note(changes: Records, length: int, count: int, by: int) -> int:
    """Append a change unless it is 0, without a branch. Return the list's new length."""
    change = changes[np.uint64(length)]
    change.count, change.by = count, by
    return length + (by != 0)


@inline_step
def accepts(held: Records, changes: Records, length: int, chance: int) -> bool:
    """Metropolis's rule, given 32 random bits. If it accepts, the changes are made."""
    rise = 0.0
    for place in range(length):
        count, by = held[changes[place].count], changes[place].by
        rise += count.weight * by * (2 * count.gap + by)
        count.gap += by
    if rise <= 0 or chance < np.exp(-rise) * 2.0**32:
        return True
    for place in range(length):
        held[changes[place].count].gap -= changes[place].by
    return False


@inline_step
def below(bits: int, limit: int) -> int:
    """Scale 32 random bits to a number below `limit`."""
    return np.int64(np.uint64(bits) * np.uint64(limit) >> np.uint64(32))  # type: ignore[return-value]
