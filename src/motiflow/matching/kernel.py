"""Finds patterns by backtracking down a g-trie: its Match procedure, one vertex a depth.

The recursion is kept in a `Walk`, so that Python can stop it and take it up again.

Each depth holds the patterns that the vertices above it can still become. A pattern drops out when
its own symmetry conditions fail, when a vertex lacks the neighbours that it will need, or when it
has reached its limit. Only branches with a pattern left are tried.
"""

from typing import NamedTuple

from motiflow.arrays import Int32s
from motiflow.jit import inline_step, lean_kernel, step
from motiflow.matching.gtrie import ANY
from motiflow.matching.plan import Host, Plan
from motiflow.matching.state import TAKEN, Walk

_WORK_PER_CALL = 20_000_000  # a fraction of a second: Python sees Ctrl-C only between calls
_LOOKUP_COST = 8  # of a binary search for a link, in marked neighbours


class Screen(NamedTuple):
    """A quick test of a candidate's links, which most candidates fail."""

    known: int  # the bits of `Walk.adjacent` that must equal those of `linked`
    linked: int
    kind: int  # of the link from the anchor, or ANY


@lean_kernel
def advance(host: Host, plan: Plan, walk: Walk) -> None:
    """Search on until the listing is full, a share of the work is done, or the search is over."""
    status = walk.status[0]
    depth, work = status.depth, 0
    while depth >= 0 and work < _WORK_PER_CALL and not 0 < len(walk.listing) == status.listed:
        frame = walk.frames[depth]
        _release(host, walk, depth)
        work += 1 + frame.stop - frame.first
        if status.unfilled == 0:
            depth = -1
        elif frame.cursor >= frame.end:
            if not _open_branch(host, plan, walk, depth):
                depth -= 1
        elif plan.sizes[walk.viable[depth, frame.first]] == depth + 1:
            work += frame.end - frame.cursor
            _complete(host, plan, walk, depth)
        elif _place_next(host, plan, walk, depth):
            depth += 1
    status.depth = depth


@inline_step
def _open_branch(host: Host, plan: Plan, walk: Walk, depth: int) -> bool:
    """Move to the next run of viable patterns that ask the same of this depth, if there is one."""
    frame = walk.frames[depth]
    if frame.stop == frame.viable:
        return False
    frame.first = frame.stop
    row = walk.viable[depth, frame.first]
    after = -1  # the conditions that the whole run shares
    while frame.stop < frame.viable:
        wanted = plan.steps[depth, walk.viable[depth, frame.stop]]
        if wanted.branch != plan.steps[depth, row].branch:
            break
        after &= wanted.after
        frame.stop += 1
    _choose_candidates(host, plan, walk, row, depth, after)
    if frame.cursor < frame.end:
        _mark_where_cheaper(host, plan, walk, row, depth)
    return True


@inline_step
def _choose_candidates(
    host: Host, plan: Plan, walk: Walk, row: int, depth: int, after: int
) -> None:
    """Take the shortest list of neighbours that must hold the vertex; cut it by label and order."""
    frame, wanted = walk.frames[depth], plan.steps[depth, row]
    low, high = 0, len(host.labels)
    start, end = host.offsets[high], host.offsets[high + 1]
    if wanted.label != ANY:
        low, high = host.label_starts[wanted.label], host.label_starts[wanted.label + 1]
    for other in range(depth):
        vertex = walk.frames[other].vertex
        if after >> other & 1:
            low = max(low, vertex + 1)
        degree = host.offsets[vertex + 1] - host.offsets[vertex]
        if wanted.linked >> other & 1 and degree < end - start:
            frame.anchor, start, end = other, host.offsets[vertex], host.offsets[vertex + 1]
    if low > 0:
        start = _first_at_least(host.neighbours, start, end, low)
    if high < len(host.labels):
        end = _first_at_least(host.neighbours, start, end, high)
    frame.cursor, frame.end, frame.stride = start, end, 1
    if depth == 1:
        frame.cursor += (walk.part - start) % walk.parts
        frame.stride = walk.parts


@inline_step
def _mark_where_cheaper(host: Host, plan: Plan, walk: Walk, row: int, depth: int) -> None:
    """Mark a placed vertex's neighbours only once looking links up would have cost as much.

    So a hub that is placed for the sake of a few candidates is never scanned.
    """
    status, frame = walk.status[0], walk.frames[depth]
    unmarked = _watched_depths(plan, row, depth) & ~status.marked & ~(1 << frame.anchor)
    for other in range(depth):
        if unmarked >> other & 1:
            placed = walk.frames[other]
            placed.lookup_budget -= _LOOKUP_COST * (frame.end - frame.cursor)
            if placed.lookup_budget <= 0:
                status.marked |= 1 << other
                for at in range(host.offsets[placed.vertex], host.offsets[placed.vertex + 1]):
                    walk.adjacent[host.neighbours[at]] |= 1 << other
                    walk.types[other, host.neighbours[at]] = host.types[at]


@inline_step
def _release(host: Host, walk: Walk, depth: int) -> None:
    status, vertex = walk.status[0], walk.frames[depth].vertex
    if vertex < 0:
        return
    walk.frames[depth].vertex = -1
    walk.adjacent[vertex] &= ~TAKEN
    if status.marked >> depth & 1:
        status.marked ^= 1 << depth
        for at in range(host.offsets[vertex], host.offsets[vertex + 1]):
            walk.adjacent[host.neighbours[at]] ^= 1 << depth


@inline_step
def _next_candidate(host: Host, plan: Plan, walk: Walk, row: int, depth: int) -> int:
    """The next vertex that is linked as the branch's node says, or -1."""
    frame = walk.frames[depth]
    screen, left = _split_checks(plan, walk, row, depth)
    at, end, stride = frame.cursor, frame.end, frame.stride
    while at < end and (
        not _passes(host, walk, screen, at)
        or (left and not _links_fit(host, plan, walk, row, depth, at, left))
    ):
        at += stride
    frame.cursor = at + stride
    return host.neighbours[at] if at < end else -1


@inline_step
def _place_next(host: Host, plan: Plan, walk: Walk, depth: int) -> bool:
    """Try one more vertex at this depth, and hand the patterns that it suits to the next."""
    frame, below = walk.frames[depth], walk.frames[depth + 1]
    vertex = _next_candidate(host, plan, walk, walk.viable[depth, frame.first], depth)
    if vertex < 0:
        return False
    lesser = 0
    for other in range(depth):
        lesser |= (walk.frames[other].vertex < vertex) << other
    degree, kept = host.offsets[vertex + 1] - host.offsets[vertex], 0
    lacks, lacks_pairs = ~host.around[vertex], ~host.around_pairs[vertex]
    for place in range(frame.first, frame.stop):
        row = walk.viable[depth, place]
        wanted = plan.steps[depth, row]
        unmet = wanted.after & ~lesser | wanted.needs & lacks | wanted.needs_pairs & lacks_pairs
        walk.viable[depth + 1, kept] = row
        kept += (unmet == 0) & (wanted.degree <= degree) & (walk.found[row] < walk.limits[row])
    frame.vertex, frame.lookup_budget = vertex, degree
    walk.adjacent[vertex] |= TAKEN
    below.viable, below.first, below.stop, below.cursor, below.end = kept, 0, 0, 0, 0
    return kept > 0


@inline_step
def _complete(host: Host, plan: Plan, walk: Walk, depth: int) -> None:
    """Go through the candidates for a pattern's last vertex: each is an occurrence."""
    status, frame = walk.status[0], walk.frames[depth]
    row = walk.viable[depth, frame.first]
    screen, left = _split_checks(plan, walk, row, depth)
    if not (left or plan.ambiguous[row] or len(walk.listing)):
        found = 0
        for at in range(frame.cursor, frame.end, frame.stride):
            found += _passes(host, walk, screen, at)
        walk.found[row] += found
        frame.cursor = frame.end
    while frame.cursor < frame.end and not 0 < len(walk.listing) == status.listed:
        frame.vertex = _next_candidate(host, plan, walk, row, depth)
        if frame.vertex >= 0 and (
            not plan.ambiguous[row] or _is_least_match(host, plan, walk, row)
        ):
            _record(host, plan, walk, row, depth)
    frame.vertex = -1


@inline_step
def _record(host: Host, plan: Plan, walk: Walk, row: int, depth: int) -> None:
    status, frame = walk.status[0], walk.frames[depth]
    walk.found[row] += 1
    if walk.found[row] == walk.limits[row]:
        status.unfilled -= 1
        frame.cursor = frame.end
    if len(walk.listing):
        walk.listing[status.listed, 0] = plan.patterns[row]
        for other in range(depth + 1):
            column = 1 + plan.steps[other, row].position
            walk.listing[status.listed, column] = host.original[walk.frames[other].vertex]
        status.listed += 1


@step
def _first_at_least(values: Int32s, low: int, high: int, wanted: int) -> int:
    while low < high:
        middle = (low + high) >> 1
        if values[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return low


@inline_step
def _link_type(host: Host, vertex: int, neighbour: int) -> int:
    end = host.offsets[vertex + 1]
    at = _first_at_least(host.neighbours, host.offsets[vertex], end, neighbour)
    return host.types[at] if at < end and host.neighbours[at] == neighbour else 0


@inline_step
def _watched_depths(plan: Plan, row: int, depth: int) -> int:
    """The earlier depths whose link to this one matters."""
    return (1 << depth) - 1 if plan.induced else plan.steps[depth, row].linked


@inline_step
def _split_checks(plan: Plan, walk: Walk, row: int, depth: int) -> tuple[Screen, int]:
    """What a branch asks of a candidate's links: a quick screen, and the depths left to check."""
    watched, marked = _watched_depths(plan, row, depth), walk.status[0].marked
    linked, anchor = plan.steps[depth, row].linked, walk.frames[depth].anchor
    kind = plan.types[plan.shapes[row], anchor, depth]
    left = watched & ~marked | (linked if plan.typed else 0)
    if kind != ANY:
        left &= ~(1 << anchor)
    if plan.steps[depth, row].choice != ANY:
        left |= 1 << depth
    return Screen(watched & marked | TAKEN, linked, kind), left


@inline_step
def _passes(host: Host, walk: Walk, screen: Screen, at: int) -> bool:
    """Screen the candidate at link end `at`, without a branch for the processor to mispredict."""
    adjacent = (walk.adjacent[host.neighbours[at]] ^ screen.linked) & screen.known == 0
    return adjacent & ((screen.kind == ANY) | (screen.kind == host.types[at]))


@inline_step
def _links_fit(
    host: Host, plan: Plan, walk: Walk, row: int, depth: int, at: int, left: int
) -> bool:
    """Whether the candidate at link end `at` has the right arcs to the depths in `left`.

    Its own depth is among them where its label is still to be checked.
    """
    candidate = host.neighbours[at]
    if left >> depth and not plan.choices[plan.steps[depth, row].choice, host.labels[candidate]]:
        return False
    for other in range(depth):
        if not left >> other & 1:
            continue
        if other == walk.frames[depth].anchor:
            kind = host.types[at]
        elif walk.status[0].marked >> other & 1:
            kind = walk.types[other, candidate]
        else:
            kind = _link_type(host, walk.frames[other].vertex, candidate)
        if not _link_fits(plan, plan.shapes[row], other, depth, kind):
            return False
    return True


@inline_step
def _link_fits(plan: Plan, shape: int, source: int, target: int, kind: int) -> bool:
    forth = _arc_fits(plan, plan.arcs[shape, source, target], plan.outward[kind])
    return forth and _arc_fits(plan, plan.arcs[shape, target, source], plan.inward[kind])


@inline_step
def _arc_fits(plan: Plan, wanted: int, present: int) -> bool:
    if wanted < 0:
        return plan.arc_choices[ANY - wanted, present]
    return wanted == present or (wanted == 0 and not plan.induced)


@step
def _is_least_match(host: Host, plan: Plan, walk: Walk, row: int) -> bool:
    """Whether no lexicographically lesser match of this pattern covers the same edges.

    Backtrack over the bare shape's symmetries: `image[d]` is the depth whose vertex moves to d.
    """
    image, size = walk.image, plan.sizes[row]
    depth, image[0] = 0, -1
    unmoved = 0  # the length of the prefix of `image` that moves nothing
    while depth >= 0:
        image[depth] += 1
        unmoved = min(unmoved, depth)
        if image[depth] == size:
            depth -= 1
            continue
        greater = walk.frames[image[depth]].vertex > walk.frames[depth].vertex
        if (unmoved == depth and greater) or not _can_move(host, plan, walk, row, depth):
            continue
        if unmoved == depth and image[depth] == depth:
            unmoved += 1
        if depth + 1 < size:
            depth += 1
            image[depth] = -1
        elif unmoved < size:
            return False
    return True


@inline_step
def _can_move(host: Host, plan: Plan, walk: Walk, row: int, depth: int) -> bool:
    wanted, shape, old = plan.steps[depth, row], plan.shapes[row], walk.image[depth]
    vertex = walk.frames[old].vertex
    if plan.steps[old, row].degree != wanted.degree:
        return False
    if wanted.label != ANY and wanted.label != host.labels[vertex]:
        return False
    if wanted.choice != ANY and not plan.choices[wanted.choice, host.labels[vertex]]:
        return False
    for other in range(depth):
        other_old = walk.image[other]
        other_vertex = walk.frames[other_old].vertex
        if (
            other_old == old
            or (wanted.after >> other & 1 and other_vertex > vertex)
            or (plan.arcs[shape, other_old, old] == 0) != (plan.arcs[shape, other, depth] == 0)
            or (plan.arcs[shape, old, other_old] == 0) != (plan.arcs[shape, depth, other] == 0)
        ):
            return False
        if wanted.linked >> other & 1:
            kind = _link_type(host, other_vertex, vertex)
            if not _link_fits(plan, shape, other, depth, kind):
                return False
    return True
