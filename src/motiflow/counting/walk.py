"""The g-trie census: visit each connected set of k - 2 vertices, and count the last two in bulk.

Sets are visited in the order of ESU (Wernicke 2006), which is a symmetry condition that holds for
all classes at once: a candidate that has had its turn is excluded from the sets of later ones.
Hubs go first, so that they are among the fixed vertices and are seldom scanned as candidates.
"""

from typing import NamedTuple

import numpy as np

from motiflow.arrays import Floats, Int32s, Int64s, private_zeros, wide
from motiflow.counting.cells import CellCode, chain, unchain
from motiflow.counting.sampling import (
    LINKS_READ,
    LINKS_STOOD_FOR,
    Effort,
    Thinning,
    Trail,
    is_drawn,
    start_trail,
    step_down,
)
from motiflow.counting.tally import (
    EXCLUDED,
    Tally,
    add,
    add_bucket_pairs,
    admit,
    child,
    drop_in_bucket,
    finish_step,
    has_room_for_nodes,
)
from motiflow.graph.links import Links
from motiflow.jit import inline_step, lean_kernel

DEPTH, SETS_DEALT = range(2)
DEALT_AT_SIZE = 3  # small enough to be cheap to repeat in each part, large enough to share a hub


class Plan(NamedTuple):
    """Which sets to visit."""

    part: int
    parts: int
    roots: int  # so many of the highest-numbered vertices
    wanted: Int64s  # of each label, how many a subgraph must have
    thinning: Thinning
    dealt_at: int = DEALT_AT_SIZE  # the size of the sets that the parts share out


class Walk(NamedTuple):
    """The whole stack, so that a kernel can stop and go on. Depth d has d vertices fixed."""

    state: Int64s
    volume: Floats  # a bound on the subgraphs counted
    cells: Int64s
    limits: Int64s  # where each vertex's links to vertices below the root end
    queue: Int32s  # the roots, then the candidates of every depth
    wanted: Int64s  # of each label, how many are still needed
    first: Int64s  # the candidates of depth d are queue[first[d]:last[d]]
    last: Int64s
    next: Int64s
    node: Int64s  # the trie's node for the fixed vertices
    missing: Int64s  # wanted labels that they lack
    trail: Trail


def effort_of(walk: Walk) -> Effort:
    return Effort(float(walk.volume[0]), *walk.trail.work.tolist())


def start_walk(links: Links, plan: Plan, size: int) -> Walk:
    vertex_count = len(links.labels)
    queue = np.empty(plan.roots + vertex_count + 1, np.int32)
    queue[: plan.roots] = vertex_count - 1 - np.arange(plan.roots)
    first, last, following, node, missing = private_zeros(5 * size).reshape(5, size)
    last[0], missing[0] = plan.roots, plan.wanted.sum()
    wanted = private_zeros(len(plan.wanted))
    wanted[:] = plan.wanted
    return Walk(
        private_zeros(2),
        private_zeros(1, np.float64),
        links.labels.astype(np.int64),
        links.offsets[1:].copy(),
        queue,
        wanted,
        *(first, last, following, node, missing),
        start_trail(plan.thinning, size),
    )


@inline_step
def _is_followed(links: Links, plan: Plan, walk: Walk, vertex: int, depth: int) -> bool:
    size = len(walk.node)
    if plan.thinning.threshold:
        later = walk.last[depth] - walk.next[depth] if depth else 0
        degree = walk.limits[vertex] - links.offsets[vertex]
        if not is_drawn(plan.thinning, walk.trail, vertex, depth, degree, later):
            return False
    if walk.missing[depth] - (walk.wanted[links.labels[vertex]] > 0) >= size - depth:
        return False
    if plan.parts > 1 and depth + 1 == min(plan.dealt_at, size - 2):
        walk.state[SETS_DEALT] += 1
        return walk.state[SETS_DEALT] % plan.parts == plan.part
    return True


@inline_step
def _fix(links: Links, code: CellCode, tally: Tally, walk: Walk, vertex: int, depth: int) -> None:
    """Write the links from `vertex` into its neighbours' cells, and queue the new candidates."""
    cells, last, weight = walk.cells, walk.last[depth], code.weights[depth]
    for end in range(walk.limits[vertex] - 1, links.offsets[vertex] - 1, -1):
        neighbour, link_type = np.uint64(links.neighbours[end]), links.types[end]
        cell = cells[neighbour]
        walk.queue[np.uint64(last)] = neighbour
        last += cell < code.label_count
        if not code.chained:
            cells[neighbour] = cell + link_type * weight
        elif cell < EXCLUDED:
            cells[neighbour] = chain(tally, code, cell, depth, wide(link_type))
    below, label = depth + 1, links.labels[vertex]
    walk.first[below] = walk.next[below] = walk.next[depth] if depth else walk.last[depth]
    walk.last[below] = last
    walk.node[below] = child(tally, walk.node[depth], cells[vertex] - EXCLUDED)
    walk.missing[below] = walk.missing[depth] - (walk.wanted[label] > 0)
    walk.wanted[label] -= 1


@inline_step
def _release(links: Links, code: CellCode, tally: Tally, walk: Walk, depth: int) -> None:
    """Undo `_fix` for the vertex last taken at `depth`, which itself stays excluded."""
    cells, weight = walk.cells, code.weights[depth]
    vertex = walk.queue[walk.next[depth] - 1]
    walk.wanted[links.labels[vertex]] += 1
    for end in range(np.uint64(links.offsets[vertex]), np.uint64(walk.limits[vertex])):
        neighbour = np.uint64(links.neighbours[end])
        if not code.chained:
            cells[neighbour] -= links.types[end] * weight
        elif cells[neighbour] < EXCLUDED:
            cells[neighbour] = unchain(tally.nodes, code, cells[neighbour])


@inline_step
def _readmit_candidates(walk: Walk, depth: int) -> None:
    for place in range(np.uint64(walk.first[depth]), np.uint64(walk.last[depth])):
        walk.cells[np.uint64(walk.queue[place])] -= EXCLUDED


@inline_step
def _count_last_two(links: Links, code: CellCode, tally: Tally, walk: Walk, depth: int) -> int:
    """Count each candidate with each of its neighbours, and each pair of candidates.

    A linked pair of candidates is so counted twice, once wrongly as unlinked; `linked_pairs`
    takes those back. Returns the work done.
    """
    cells, weight, prefix = walk.cells, code.weights[depth], walk.node[depth]
    both_wanted, work, copies = walk.missing[depth] == 2, 0, walk.trail.copies[depth]
    buckets = wide(0)
    for place in range(np.uint64(walk.first[depth]), np.uint64(walk.last[depth])):
        vertex = np.uint64(walk.queue[place])
        cell = cells[vertex]
        cells[vertex] = cell + EXCLUDED
        if both_wanted and walk.wanted[links.labels[vertex]] <= 0:
            continue
        row = child(tally, prefix, cell)
        buckets = drop_in_bucket(tally, buckets, row, wide(1))
        first, last = links.offsets[vertex], walk.limits[vertex]
        work += last - first + 1
        if admit(tally, last - first):
            for end in range(np.uint64(first), np.uint64(last)):
                neighbour = np.uint64(links.neighbours[end])
                add(tally, row, cells[neighbour] + links.types[end] * weight, copies)
    add_bucket_pairs(tally, buckets, copies)
    return work


@inline_step
def _candidate_links(links: Links, walk: Walk, depth: int) -> int:
    total = 0
    for place in range(walk.first[depth], walk.last[depth]):
        total += walk.limits[walk.queue[place]] - links.offsets[walk.queue[place]]
    return total


@inline_step
def _note_effort(walk: Walk, depth: int, work: int) -> None:
    copies = walk.trail.copies[depth]
    walk.volume[0] += copies * (work + float(walk.last[depth] - walk.first[depth]) ** 2 / 2)
    walk.trail.work[LINKS_READ] += work
    walk.trail.work[LINKS_STOOD_FOR] += copies * work


@lean_kernel
def advance(
    links: Links, code: CellCode, tally: Tally, plan: Plan, walk: Walk, budget: int
) -> bool:
    """Walk on until done (True), stalled, or about `budget` links have been read."""
    bulk_depth = len(walk.node) - 2
    while budget > 0:
        depth = walk.state[DEPTH]
        if depth == bulk_depth or walk.next[depth] == walk.last[depth]:
            if depth == 0:
                return True
            work = _count_last_two(links, code, tally, walk, depth) if depth == bulk_depth else 0
            _readmit_candidates(walk, depth)
            if not finish_step(tally):
                return False
            if work:
                _note_effort(walk, depth, work)
            budget -= work + 1
            walk.state[DEPTH] = depth - 1
            _release(links, code, tally, walk, depth - 1)
            continue
        vertex = wide(walk.queue[walk.next[depth]])
        degree = walk.limits[vertex] - links.offsets[vertex]
        if not has_room_for_nodes(tally, 1 + degree * code.chained):
            return False
        walk.next[depth] += 1
        walk.cells[vertex] += EXCLUDED
        budget -= 1
        if depth == 0:
            for end in range(links.offsets[vertex], walk.limits[vertex]):
                walk.limits[links.neighbours[end]] -= 1
        if _is_followed(links, plan, walk, vertex, depth):
            _fix(links, code, tally, walk, vertex, depth)
            walk.state[DEPTH] = depth + 1
            if plan.thinning.threshold:
                step_down(walk.trail, vertex, depth, _candidate_links(links, walk, depth + 1))
    return False


def linked_pairs(
    code: CellCode, rows: Int64s, cells: Int64s, counts: Int64s
) -> tuple[Int64s, Int64s, Int64s]:
    """Append the entries that cancel the linked pairs of candidates which were counted unlinked."""
    unlinked = cells % code.weights[-1]
    wrong = np.flatnonzero((unlinked != cells) & (unlinked >= code.label_count))
    return (
        np.concatenate([rows, rows[wrong]]),
        np.concatenate([cells, unlinked[wrong]]),
        np.concatenate([counts, -counts[wrong]]),
    )
