"""From a chain to random networks that can stand in for the network itself.

Entropy pulls the held counts away from the penalty's centre, and that alone would make findings. So
a pilot run first shifts the centre until the counts lie around the network's own. The chain then
runs from the network to a starting point, and from there afresh for each draw. If the network comes
from the chain's distribution, it and the draws are exchangeable however poorly the chain mixes
(Besag and Clifford 1989).
"""

from typing import Any, NamedTuple, Protocol

import numpy as np

from motiflow.arrays import Floats, Int32s
from motiflow.graph.links import Links
from motiflow.nulls.chain.counts import HELD, RandomBits, Records, random_bits

_PILOT_ROUNDS, _ROUNDS_PER_DRAW = 100, 8
PILOT_DRAWS = _PILOT_ROUNDS / _ROUNDS_PER_DRAW + 1  # what preparing costs
_FIRST_GAIN, _LAST_GAIN = 0.5, 0.15
_GRAIN = 2**-10  # of the centre, so that adding and taking back a change is exact
_AT_ONCE = 2**14  # proposals


class Chain(Protocol):
    """A *place* is where the chain stands, in one array. A *state* is that, ready for moves."""

    own_place: Int32s

    def state(self, place: Int32s) -> Any: ...

    def place(self, state: Any) -> Int32s: ...

    def links(self, place: Int32s) -> Links: ...

    def counts(self, place: Int32s) -> Floats: ...

    def variances(self, counts: Floats, bits: np.random.PCG64) -> Floats: ...

    def run(self, state: Any, held: Records, random: RandomBits) -> int: ...

    def moved(self, place: Int32s) -> float: ...


class Start(NamedTuple):
    """All that a draw needs beside the chain."""

    place: Int32s
    counts: Floats  # at that place
    own_counts: Floats
    centre: Floats
    variances: Floats


class Drawn(NamedTuple):
    place: Int32s
    accepted: float  # share of the proposals
    off: float  # how far the held counts are from the network's, as a share of their sum


def starting_point(chain: Chain, steps: int, bits: np.random.PCG64) -> Start:
    own = chain.counts(chain.own_place)
    variances = chain.variances(own, bits)
    centre = _fitted_centre(chain, own, variances, steps, bits)
    state, held = chain.state(chain.own_place), _held(own - centre, variances)
    _walk(chain, state, held, steps, bits)
    return Start(chain.place(state), held["gap"] + centre, own, centre, variances)


def draw(chain: Chain, start: Start, steps: int, bits: np.random.PCG64) -> Drawn:
    state, held = chain.state(start.place), _held(start.counts - start.centre, start.variances)
    accepted = _walk(chain, state, held, steps, bits)
    off = np.abs(held["gap"] + start.centre - start.own_counts).sum()
    return Drawn(chain.place(state), accepted / steps, float(off / max(start.own_counts.sum(), 1)))


def _fitted_centre(
    chain: Chain, own: Floats, variances: Floats, steps: int, bits: np.random.PCG64
) -> Floats:
    """Move the centre against the counts' error after each round, and average the later half."""
    state, held = chain.state(chain.own_place), _held(np.zeros_like(own), variances)
    centre, total = own.copy(), np.zeros_like(own)
    for number in range(_PILOT_ROUNDS):
        _walk(chain, state, held, steps // _ROUNDS_PER_DRAW, bits)
        is_late = 2 * number >= _PILOT_ROUNDS
        shift = _rounded((_LAST_GAIN if is_late else _FIRST_GAIN) * (own - centre - held["gap"]))
        centre += shift
        held["gap"] -= shift
        if is_late:
            total += centre
    return _rounded(total / (_PILOT_ROUNDS // 2))


def _walk(chain: Chain, state: Any, held: Records, steps: int, bits: np.random.PCG64) -> int:
    return sum(
        chain.run(state, held, random_bits(bits, min(_AT_ONCE, steps - done)))
        for done in range(0, steps, _AT_ONCE)
    )


def _held(gaps: Floats, variances: Floats) -> Records:
    held = np.empty(len(gaps), HELD)
    held["gap"], held["weight"] = gaps, 0.5 / variances
    return held


def _rounded(values: Floats) -> Floats:
    return np.round(values / _GRAIN) * _GRAIN
