"""The state of a search. It is all in arrays, so the kernel can stop anywhere and go on later."""

from typing import NamedTuple

import numpy as np

from motiflow.arrays import Int32s, Int64s
from motiflow.matching.plan import Host, Plan, Records

NO_LIMIT = np.iinfo(np.int64).max
TAKEN = 1 << 62  # in `Walk.adjacent`: the vertex is in the match

FRAME = np.dtype(
    [
        ("vertex", np.int64),  # placed at this depth, or -1
        ("lookup_budget", np.int64),  # once look-ups have cost this, its neighbours are marked
        ("viable", np.int64),  # the length of this depth's list in `Walk.viable`
        ("first", np.int64),  # the run in that list of the branch being tried
        ("stop", np.int64),
        ("anchor", np.int64),  # the depth whose neighbours are the candidates
        ("cursor", np.int64),  # the candidates left, as link ends
        ("end", np.int64),
        ("stride", np.int64),
    ]
)
STATUS = np.dtype(
    [
        ("depth", np.int64),  # -1 once the search is over
        ("marked", np.int64),  # the depths that `Walk.adjacent` and `Walk.types` know
        ("listed", np.int64),  # rows of `Walk.listing` in use
        ("unfilled", np.int64),  # patterns below their limit
    ]
)


class Walk(NamedTuple):
    status: Records  # one record
    frames: Records  # one for each depth
    viable: Int32s  # [depth]: the plan's rows that the vertices above that depth can still become
    adjacent: Int64s  # of each vertex: the marked depths that it is linked to
    types: Int32s  # [marked depth, vertex]: that link
    image: Int64s  # scratch for `_is_least_match`
    found: Int64s  # of each row
    limits: Int64s
    listing: Int32s  # a pattern, then its vertices; no rows when only counting
    part: int  # of `parts` searches that share out the candidates for the second depth
    parts: int


def start_walk(host: Host, plan: Plan, part: int = 0, parts: int = 1) -> Walk:
    """A walk that only counts. Replace `limits` and `listing` for more."""
    (width, rows), vertices = plan.steps.shape, len(host.labels)
    status, frames = np.zeros(1, STATUS), np.zeros(width, FRAME)
    status["unfilled"] = frames["viable"][0] = rows
    frames["vertex"] = -1
    return Walk(
        status=status,
        frames=frames,
        viable=np.tile(np.arange(rows, dtype=np.int32), (width, 1)),
        adjacent=np.zeros(vertices, np.int64),
        types=np.zeros((width, vertices), np.int32),
        image=np.zeros(width, np.int64),
        found=np.zeros(rows, np.int64),
        limits=np.full(rows, NO_LIMIT),
        listing=np.zeros((0, width + 1), np.int32),
        part=part,
        parts=parts,
    )
