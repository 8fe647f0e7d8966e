"""The 21 shapes of five vertices: how a labelled copy is written as a key, and how it can fold.

A *spelling* lists, for vertices 1 to 4, the earlier vertices that each is linked to ("-" for none).
A *key* is a number whose digits are each vertex's label and then the types of those links, counted
from 0. A vertex's digits are its *cell*. Each spelling has a range of keys of its own.

Products of histograms also count maps that put two vertices of a shape on one vertex of the
network. Such a *fold* is a copy of a smaller shape, so the counts of sizes 3 and 4 take it out.
"""

import itertools
from collections.abc import Iterator
from functools import cache

import numpy as np
from numpy.typing import NDArray

from motiflow.arrays import Bools, Int32s, Int64s, wide
from motiflow.counting.inversion import link_bits
from motiflow.graph.classes import Classes
from motiflow.jit import lean_kernel

_BATCH = 2**10
_ANY, _LAST, _NONE = 0, 4, 5  # which vertices can fall on others: those from this one on

_SPELLINGS: list[str] = []
_FOLDING: list[tuple[str, int]] = []


def _shape(*spellings: str, folds: int = _ANY) -> int:
    """The number of the first spelling. Between them, the spellings count each copy once."""
    _FOLDING.append((spellings[0], folds))
    _SPELLINGS.extend(spellings)
    return wide(len(_SPELLINGS) - len(spellings))


STAR = _shape("0 0 0 0")
FORK = _shape("0 1 0 0")
PATH = _shape("0 1 0 3")
CRICKET = _shape("0 01 0 0")  # a triangle with two tails at one corner
TADPOLE = _shape("0 01 0 3")  # a triangle with a long tail
BOWTIE = _shape("0 01 0 03")
BULL = _shape("0 0 1 01")
DART = _shape("0 0 01 01")  # a diamond with a tail at its chord
KITE = _shape("0 01 2 01")  # a diamond with a tail at its tip
BOOK = _shape("0 01 01 01")
GEM = _shape("0 01 01 02")
BANNER = _shape("- 01 01 0", "- 01 01 1", "- 01 01 2", folds=_LAST)  # a tailed 4-cycle
HOUSE = _shape("- 01 01 02", "- 01 01 21", folds=_LAST)
# The second spelling takes out the folds, which here depend on the order of the vertices.
CYCLE = _shape("- 1 02 01", "- 0 12 01", folds=_NONE)
K23 = _shape("- 01 01 01")
K23_WITH_LINK = _shape("- 01 012 01", folds=_NONE)
WHEEL = _shape("0 0 012 012")
TAILED_CLIQUE = _shape("0 01 012 3")
CLIQUE_WITH_TRIANGLE = _shape("0 01 012 03", "0 01 012 13", "0 01 012 23")
TWO_CLIQUES = _shape("0 01 012 012")  # the 5-clique less a link
CLIQUE = _shape("0 01 012 0123")


def _digits(spelling: str) -> list[tuple[int, int]]:
    """From the highest digit down: (v, v) for the label of v, and (u, v) for a link."""
    digits = [(0, 0)]
    for vertex, earlier in enumerate(spelling.split(), 1):
        digits += [(vertex, vertex), *((int(other), vertex) for other in earlier.strip("-"))]
    return digits


_LINK_COUNTS = [len(_digits(spelling)) - 5 for spelling in _SPELLINGS]
# [spelling, place]: from the lowest digit up.
_DIGITS = np.array([(_digits(s)[::-1] + [(-1, -1)] * 6)[:15] for s in _SPELLINGS])


def key_spans[Number: (int, float)](label_count: Number, type_count: Number) -> list[Number]:
    """The number of keys of each spelling. `type_count` is of links that exist."""
    return [label_count**5 * type_count**links for links in _LINK_COUNTS]


class Keys:
    """The ranges of keys, the smallest first, so that the low keys can be a dense table."""

    def __init__(self, label_count: int, type_count: int) -> None:
        spans = np.array(key_spans(label_count, type_count))
        self._radices = np.array([label_count, type_count], np.uint64)
        self._order = np.argsort(spans, kind="stable")
        self._ends = np.cumsum(spans[self._order])
        self.starts: Int64s = np.empty_like(spans)
        self.starts[self._order] = self._ends - spans[self._order]

    def whole_ranges(self, most: int) -> int:
        """The most keys, up to `most`, that split no range."""
        return int(self._ends[self._ends <= most].max(initial=0))

    def subgraphs(self, keys: Int64s, reverse: Int32s) -> tuple[Int32s, Int32s]:
        """The link types and labels that each key stands for."""
        spellings = self._order[np.searchsorted(self._ends, keys, "right")]
        types, labels = np.zeros((len(keys), 5, 5), np.int32), np.empty((len(keys), 5), np.int32)
        rests = (keys - self.starts[spellings]).view(np.uint64)
        _decode(_DIGITS, self._radices, reverse, spellings, rests, types, labels)
        return types, labels


@lean_kernel
def _decode(
    digits: Int64s,
    radices: NDArray[np.uint64],
    reverse: Int32s,
    spellings: Int64s,
    keys: NDArray[np.uint64],
    types: Int32s,
    labels: Int32s,
) -> None:
    for row in range(len(keys)):
        key, spelling = keys[row], np.uint64(spellings[row])
        for place in range(digits.shape[1]):
            if digits[spelling, place, 0] < 0:
                break
            u, v = np.uint64(digits[spelling, place, 0]), np.uint64(digits[spelling, place, 1])
            radix = radices[np.uint64(u != v)]
            digit, key = key % radix, key // radix
            if u == v:
                labels[row, v] = digit
            else:
                types[row, u, v], types[row, v, u] = digit + 1, reverse[digit + 1]


def folds(classes: Classes, copies: Int64s) -> Iterator[tuple[Int32s, Int32s, Int64s]]:
    """Yield the link types, labels and amounts that take out the folds onto smaller copies."""
    maps, links, images = _folds_onto(classes.size)
    present, shape_bits = np.flatnonzero(copies), link_bits(classes.shapes)
    for first in range(0, len(present), _BATCH):
        batch = present[first : first + _BATCH]
        rows, fold = np.nonzero(shape_bits[classes.shape[batch], None] == images)
        rows, onto = batch[rows], maps[fold]
        types = classes.shapes[classes.shape[rows, None, None], onto[:, :, None], onto[:, None, :]]
        yield types * links[fold], classes.labels[rows[:, None], onto], -copies[rows]


@cache
def _folds_onto(size: int) -> tuple[Int64s, Bools, Int64s]:
    """Each fold onto `size` numbered vertices: its map, its shape's links, and its image as bits.

    The products choose symmetric parts without order and without repeats. They so count one of
    the maps that differ by a symmetry, and none that a symmetry leaves as it is.
    """
    maps = np.array([m for m in itertools.product(range(size), repeat=5) if len(set(m)) == size])
    orders, weights = np.array(list(itertools.permutations(range(5)))), size ** np.arange(5)
    meet = maps[:, :, None] == maps[:, None, :]
    found = []
    for spelling, first_loose in _FOLDING:
        links = np.zeros((5, 5), bool)
        for u, v in _digits(spelling):
            links[u, v] = links[v, u] = u != v
        apart = links.copy()
        apart[:first_loose, :first_loose] = ~np.eye(first_loose, dtype=bool)
        symmetries = orders[(links[orders[:, :, None], orders[:, None, :]] == links).all((1, 2))]
        is_first = (maps[:, symmetries[1:]] @ weights > (maps @ weights)[:, None]).all(axis=1)
        for fold in maps[is_first & ~(meet & apart).any((1, 2))]:
            image = np.zeros((size, size), bool)
            image[tuple(fold[np.array(np.nonzero(links))])] = True
            found.append((fold, links, image))
    onto, shapes, images = map(np.array, zip(*found, strict=True))
    return onto, shapes, link_bits(images)
