"""From the items of `roles.kernel` to induced subgraphs, by inclusion and exclusion.

A *term* is a column of an array: the item that it comes from, a sign, and the digits of a key.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from motiflow.arrays import Int32s, Int64s
from motiflow.graph.links import Links
from motiflow.roles.kernel import Layout, Smalls
from motiflow.roles.sums import Matrix, matrix_of

_ITEM, _SIGN, _ANCHOR, _CELL, _LINK = 0, 1, 2, 3, 6  # rows: three of cells, and three of links
_LINK_ENDS = (1, 0), (2, 0), (1, 2)


class Subgraphs(NamedTuple):
    """Induced subgraphs of one size, each with its anchor first."""

    numbers: Int64s
    types: Int32s
    labels: Int32s


def layout_of(links: Links, width: int, added: int) -> Layout:
    """For anchors of `width` vertices."""
    labels, types = links.label_count + 1, len(links.reverse)
    cells = labels * types**width
    first_arm = cells * types**2 if added == 3 else 1
    cell = first_arm * cells * types
    return Layout(width, added, labels, types, cells, cell * cells, cell, first_arm, types)


def induced_subgraphs(
    layout: Layout, reverse: Smalls, keys: Int64s
) -> tuple[Matrix, list[Subgraphs]]:
    """[key, subgraph]: what one such item adds to the count of each, and those subgraphs."""
    terms = np.array([np.arange(len(keys)), np.ones_like(keys), *_digits(layout, keys)])

    def without(some: Int64s, digits: Mapping[int, Int64s | int]) -> Int64s:
        """What falls apart stays apart in every later step, so it is dropped at once."""
        return _connected(layout, _less(some, digits))

    # A member was also counted as plain. Without those, plain means that it is no member.
    for row in range(_CELL, _LINK):
        members = terms.compress(terms[row] >= layout.labels, axis=1)
        terms = np.hstack([terms, without(members, {row: members[row] % layout.labels})])
    if layout.added == 3:  # each link was also paired with its own two ends
        pairs = terms.compress((terms[_LINK] > 0) & (_sizes(terms) == 2), axis=1)
        terms = np.hstack([terms, *(without(pairs, {_CELL + 2: pairs[_CELL + i]}) for i in (0, 1))])
    # A copy was also counted without each of its links.
    for row in range(_LINK, _LINK + 3):
        terms = np.hstack([terms, without(terms.compress(terms[row] > 0, axis=1), {row: 0})])
    terms = _without_anchor(layout, reverse, terms)
    distinct, places = np.unique(_weights(layout) @ terms[_ANCHOR:], return_inverse=True)
    matrix = matrix_of(terms[_ITEM], places, terms[_SIGN], len(keys), len(distinct))
    return matrix, _subgraphs(layout, reverse, distinct)


def _without_anchor(layout: Layout, reverse: Smalls, terms: Int64s) -> Int64s:
    """The anchor's own vertices were taken for plain ones, beside each smaller subgraph."""

    def beside(some: Int64s, vertex: int, size: int) -> dict[int, Int64s]:
        """The digits that add a vertex of the anchor to terms of this size."""
        types = _to_anchor(layout, some[_CELL : _CELL + 2], vertex)
        label = _anchors(layout, some[_ANCHOR])[0][vertex]
        if size == 1:
            return {_CELL + 1: label, _LINK: types[0]}
        return {_CELL + 2: label, _LINK + 1: types[0], _LINK + 2: reverse[types[1]]}

    for size in range(1, layout.added):
        some = terms.compress(_sizes(terms) == size, axis=1)
        false = [_less(some, beside(some, vertex, size)) for vertex in range(layout.width)]
        if size == layout.width == 2:
            some = terms.compress(_sizes(terms) == 1, axis=1)
            link = {_LINK + 2: _anchors(layout, some[_ANCHOR])[1]}
            false.append(_less(some, beside(some, 0, 1) | beside(some, 1, 2) | link))
        terms = np.hstack([terms, _connected(layout, np.hstack(false))])
    return terms


def _less(terms: Int64s, digits: Mapping[int, Int64s | int]) -> Int64s:
    """The opposite of some terms, with other digits."""
    changed = terms.copy()
    changed[_SIGN] *= -1
    for row, values in digits.items():
        changed[row] = values
    return changed


def _sizes(terms: Int64s) -> Int64s:
    return np.asarray(np.count_nonzero(terms[_CELL:_LINK], axis=0))


def _connected(layout: Layout, terms: Int64s) -> Int64s:
    cells, links = terms[_CELL:_LINK], terms[_LINK:] > 0
    reached = cells >= layout.labels
    for _ in range(2):
        for is_linked, (one, other) in zip(links, _LINK_ENDS, strict=True):
            reached[one] |= is_linked & reached[other]
            reached[other] |= is_linked & reached[one]
    return terms.compress((reached | (cells == 0)).all(axis=0), axis=1)


def _weights(layout: Layout) -> Int64s:
    arms = layout.first_arm, layout.second_arm
    return np.array([layout.anchor, layout.cell, *(layout.types * arm for arm in arms), *arms, 1])


def _digits(layout: Layout, keys: Int64s) -> Int64s:
    anchors, rest = np.divmod(keys, layout.anchor)
    cell, rest = np.divmod(rest, layout.cell)
    first, rest = np.divmod(rest, layout.first_arm)
    second, between = np.divmod(rest, layout.second_arm)
    cells, types = np.divmod(np.array([first, second]), layout.types)
    return np.array([anchors, cell, *cells, *types, between])


def _anchors(layout: Layout, digits: Int64s) -> tuple[Int64s, Int64s]:
    """The labels of each vertex of the anchors, and the types of their links."""
    if layout.width == 1:
        return digits[None], np.zeros_like(digits)
    labels, types = np.divmod(digits, layout.types)
    return np.array(np.divmod(labels, layout.labels)), types


def _to_anchor(layout: Layout, cells: Int64s, vertex: int) -> Int64s:
    """The type of the link from a vertex of the anchor."""
    return np.asarray(cells // (layout.labels * layout.types**vertex) % layout.types)


def _subgraphs(layout: Layout, reverse: Smalls, keys: Int64s) -> list[Subgraphs]:
    digits, width = _digits(layout, keys), layout.width
    cells, links = digits[1:4], digits[4:]
    types = np.zeros((len(keys), width + 3, width + 3), np.int32)
    anchor_labels, types[:, 0, 1] = _anchors(layout, digits[0])
    for vertex in range(width):
        types[:, vertex, width:] = _to_anchor(layout, cells, vertex).T
    for kinds, (one, other) in zip(links, _LINK_ENDS, strict=True):
        types[:, width + one, width + other] = kinds
    types += reverse.astype(np.int32)[types].transpose(0, 2, 1)
    labels = np.vstack([anchor_labels, cells % layout.labels]).T.astype(np.int32)
    sizes = np.count_nonzero(labels, axis=1)
    groups = [(size, np.flatnonzero(sizes == size)) for size in np.unique(sizes)]
    return [Subgraphs(rows, types[rows, :k, :k], labels[rows, :k] - 1) for k, rows in groups]
