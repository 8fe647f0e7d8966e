"""The Markov chain that rewires a network.

A move takes two or three link ends from one bucket, and passes their neighbours round. It so keeps
whatever the bucket stands for. Ends are drawn whatever the state, and a move is as likely as the
one that undoes it. The chain is therefore uniform on the graphs that it reaches, as long as a
refused move counts as a step.

Because the draws do not depend on the state, they are made ahead, and the memory that a move will
need is fetched while earlier moves are made.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from motiflow.arrays import Int64s, offsets_of
from motiflow.graph.links import Links
from motiflow.jit import inline_step, lean_kernel, step
from motiflow.nulls.prefetch import CACHED_ENDS, prefetch
from motiflow.nulls.wiring import (
    End,
    Indices,
    Vertex,
    Wiring,
    are_linked,
    exchange,
    find_end,
    links_of,
    move_pair,
    prefetch_pair,
    remaining_share,
    wiring_of,
)

# What a seed draws depends on these three: a round is 128 swaps, and then 8 rotations.
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_SWAPS_PER_ROUND = 128
_SWAPS_PER_ROTATION = 16

_SWAPS_AT_ONCE = 16 * _SWAPS_PER_ROUND
_AHEAD = 8  # moves, between starting to fetch something and reading it
_LOW_HALF = np.uint64(0xFFFFFFFF)

# `second` and `third` are random bits at first, then places in `Buckets.members`, and then ends.
_MOVE = np.dtype(
    [("first", np.uint32), ("second", np.uint32), ("third", np.uint32), ("rotates", np.bool_)],
    align=True,
)
Move = Any  # a record of `_MOVE`


class Buckets(NamedTuple):
    """Bucket b holds the ends `members[offsets[b]:offsets[b + 1]]`."""

    offsets: Indices
    members: Indices
    links_differ: bool  # in their type


def rewired(
    links: Links, keys: Int64s, swaps: int, seeds: np.random.SeedSequence
) -> tuple[Links, tuple[float, float, float]]:
    """Try `swaps` swaps. The link ends that have one key are a bucket.

    Also gives the shares of swaps accepted, and of links that remain at the end and halfway.
    """
    if keys.max() > len(keys):
        keys = np.unique(keys, return_inverse=True)[1]
    offsets = offsets_of(np.bincount(keys)).astype(np.uint32)
    narrow = keys.astype(np.min_scalar_type(len(offsets)))  # for a radix sort
    members = np.argsort(narrow, kind="stable").astype(np.uint32)
    buckets = Buckets(offsets, members, links_differ=len(links.reverse) > 2)
    wiring, moves = wiring_of(links, keys), np.empty(2 * _SWAPS_AT_ONCE, _MOVE)
    first_seed, second_seed = seeds.generate_state(2, np.uint64)
    accepted = _run_chain(wiring, buckets, first_seed, swaps // 2, moves)
    halfway = remaining_share(wiring, links)
    accepted += _run_chain(wiring, buckets, second_seed, swaps - swaps // 2, moves)
    return links_of(wiring, links), (accepted / swaps, remaining_share(wiring, links), halfway)


@lean_kernel
def _run_chain(
    wiring: Wiring, buckets: Buckets, seed: np.uint64, swaps: int, moves: NDArray[Any]
) -> int:
    """Return how many of the swaps were accepted. `moves` is scratch."""
    accepted = 0
    for done in range(0, swaps, _SWAPS_AT_ONCE):
        count, seed = _draw_moves(len(wiring.ends), seed, min(_SWAPS_AT_ONCE, swaps - done), moves)
        if len(wiring.ends) > CACHED_ENDS:
            accepted += _make_fetching_ahead(wiring, buckets, moves, count)
            continue
        for row in range(count):
            _choose_places(wiring, buckets, moves[row])
            _look_up_ends(wiring, buckets, moves[row])
        for row in range(count):
            accepted += _make(wiring, buckets, moves[row])
    return accepted


@inline_step
def _draw_moves(
    end_count: int, seed: np.uint64, swaps: int, moves: NDArray[Any]
) -> tuple[int, np.uint64]:
    """Give each move any end, and random bits. Return the number of moves, and the next seed."""
    count = 0
    for done in range(0, swaps, _SWAPS_PER_ROUND):
        in_round = min(_SWAPS_PER_ROUND, swaps - done)
        for place in range(in_round + in_round // _SWAPS_PER_ROTATION):
            seed += _GOLDEN
            move, bits = moves[count], _splitmix(seed)
            move.first, move.second = _below(bits >> np.uint64(32), end_count), bits & _LOW_HALF
            move.rotates = place >= in_round
            if move.rotates:
                seed += _GOLDEN
                move.third = _splitmix(seed) & _LOW_HALF
            count += 1
    return count, seed


@inline_step
def _make_fetching_ahead(wiring: Wiring, buckets: Buckets, moves: NDArray[Any], count: int) -> int:
    """An assembly line: each step starts to fetch what the next will read, some moves later."""
    accepted = 0
    for row in range(-4 * _AHEAD, count):
        if row + 4 * _AHEAD < count:
            prefetch(wiring.ends, moves[row + 4 * _AHEAD].first)
        if 0 <= row + 3 * _AHEAD < count:
            _choose_places(wiring, buckets, moves[row + 3 * _AHEAD])
        if 0 <= row + 2 * _AHEAD < count:
            _look_up_ends(wiring, buckets, moves[row + 2 * _AHEAD])
        if 0 <= row + _AHEAD < count:
            _prefetch_links(wiring, moves[row + _AHEAD])
        if row >= 0:
            accepted += _make(wiring, buckets, moves[row])
    return accepted


@inline_step
def _choose_places(wiring: Wiring, buckets: Buckets, move: Move) -> None:
    """Turn a move's random bits into places in the bucket of its first end."""
    bucket = wiring.ends[move.first].bucket
    start, stop = buckets.offsets[bucket], buckets.offsets[bucket + 1]
    move.second = start + _below(move.second, stop - start)
    prefetch(buckets.members, move.second)
    if move.rotates:
        move.third = start + _below(move.third, stop - start)
        prefetch(buckets.members, move.third)


@inline_step
def _look_up_ends(wiring: Wiring, buckets: Buckets, move: Move) -> None:
    move.second = buckets.members[move.second]
    prefetch(wiring.ends, move.second)
    if move.rotates:
        move.third = buckets.members[move.third]
        prefetch(wiring.ends, move.third)


@inline_step
def _prefetch_links(wiring: Wiring, move: Move) -> None:
    _prefetch_handover(wiring, move.first, move.second)
    if move.rotates:
        _prefetch_handover(wiring, move.second, move.third)
        _prefetch_handover(wiring, move.third, move.first)
    else:
        _prefetch_handover(wiring, move.second, move.first)


@inline_step
def _prefetch_handover(wiring: Wiring, giver: End, taker: End) -> None:
    """Fetch what it takes to hand one end's neighbour to another end."""
    end = wiring.ends[giver]
    prefetch(wiring.ends, end.opposite)
    prefetch_pair(wiring, end.vertex, end.neighbour)
    prefetch_pair(wiring, wiring.ends[taker].vertex, end.neighbour)


@inline_step
def _make(wiring: Wiring, buckets: Buckets, move: Move) -> bool:
    """Make the move if it is allowed, and say whether that was a swap."""
    if move.rotates:
        _rotate(wiring, move.first, move.second, move.third)
        return False
    return _swap(wiring, buckets.links_differ, move.first, move.second)


@inline_step
def _swap(wiring: Wiring, links_differ: bool, ab: End, cd: End) -> bool:
    """Turn links a-b and c-d into a-d and c-b. An end is named for its vertex and its neighbour."""
    a, b = _vertices(wiring, ab)
    c, d = _vertices(wiring, cd)
    if a == c or b == d:
        return False
    if b == c or a == d:
        into, onward = (ab, cd) if b == c else (cd, ab)
        return _reverse_cycle(wiring, into, onward)
    has_ad, has_cb = are_linked(wiring, a, d), are_linked(wiring, c, b)
    if has_ad | has_cb:
        return links_differ and has_ad and has_cb and _trade_places(wiring, ab, cd)
    move_pair(wiring, a, b, d)
    move_pair(wiring, c, d, b)
    exchange(wiring, ab, cd)
    return True


@step
def _trade_places(wiring: Wiring, ab: End, cd: End) -> bool:
    """Where a-d and c-b are alike, and of another type, they can move to a-b and c-d."""
    a, b = _vertices(wiring, ab)
    c, d = _vertices(wiring, cd)
    ad = find_end(wiring, a, d)
    if wiring.ends[ad].bucket == wiring.ends[ab].bucket:
        return False
    cb = find_end(wiring, c, b)
    if wiring.ends[ad].bucket != wiring.ends[cb].bucket:
        return False
    exchange(wiring, ad, cb)
    exchange(wiring, ab, cd)
    return True


@step
def _reverse_cycle(wiring: Wiring, ab: End, bc: End) -> bool:
    """Reverse a > b > c > a, which no swaps can do, if a and b may stand in for each other."""
    a, c, ba = wiring.ends[ab].vertex, wiring.ends[bc].neighbour, wiring.ends[ab].opposite
    if wiring.ends[ab].bucket == wiring.ends[ba].bucket or not are_linked(wiring, a, c):
        return False
    ac = find_end(wiring, a, c)
    if wiring.ends[ac].bucket != wiring.ends[ba].bucket:
        return False
    exchange(wiring, ab, bc)
    exchange(wiring, ac, ba)
    return True


@step
def _rotate(wiring: Wiring, ab: End, cd: End, ef: End) -> None:
    """Turn a-b, c-d and e-f into a-f, c-b and e-d.

    This passes where either of its two swaps would be refused: every swap in a directed ring of
    five, for one, makes a loop or a mutual pair.
    """
    (a, b), (c, d), (e, f) = _vertices(wiring, ab), _vertices(wiring, cd), _vertices(wiring, ef)
    if a in (c, f) or c in (e, b) or e in (a, d) or b in (d, f) or d == f:
        return
    for u, v in ((a, f), (c, b), (e, d)):
        # The only links that may be there already are those that leave, seen from their far end.
        leaves = (u == b and v == a) or (u == d and v == c) or (u == f and v == e)
        if are_linked(wiring, u, v) and not leaves:
            return
    move_pair(wiring, a, b, f)
    move_pair(wiring, c, d, b)
    move_pair(wiring, e, f, d)
    exchange(wiring, ab, cd)
    exchange(wiring, ab, ef)


@inline_step
def _vertices(wiring: Wiring, end: End) -> tuple[Vertex, Vertex]:
    return wiring.ends[end].vertex, wiring.ends[end].neighbour


@inline_step
def _splitmix(state: np.uint64) -> np.uint64:
    """The output function of SplitMix64."""
    state = (state ^ state >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ state >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return state ^ state >> np.uint64(31)


@inline_step
def _below(half: np.uint64, limit: int) -> np.uint64:
    """Scale 32 random bits to a number below `limit`."""
    return (half * np.uint64(limit)) >> np.uint64(32)
