"""What other tools and the literature call a shape. Labels play no part."""

import itertools
import re
from functools import cache

from motiflow.graph.pattern import Edge, Pattern

_SHAPES = {
    "edge": "0-1",
    "triangle": "0-1,0-2,1-2",
    "tailed triangle": "0-1,0-2,1-2,0-3",
    "diamond": "0-1,0-2,0-3,1-2,1-3",
    "bowtie": "0-1,0-2,1-2,0-3,0-4,3-4",
    "arc": "0>1",
    "mutual pair": "0>1,1>0",
    "fan-out": "0>1,0>2",
    "fan-in": "1>0,2>0",
    "cascade": "0>1,1>2",
    "feed-forward loop": "0>1,1>2,0>2",
    "feedback loop": "0>1,1>2,2>0",
    "regulated mutual pair": "0>1,0>2,1>2,2>1",
    "regulating mutual pair": "1>0,2>0,1>2,2>1",
    "bi-fan": "0>2,0>3,1>2,1>3",
    "bi-parallel": "0>1,0>2,1>3,2>3",
}
SYNONYMS = {"wedge": "path3", "square": "cycle4", "ffl": "feedforwardloop"}
# The open triads, and then the closed ones.
TRIADS = {
    "021D": "0>1,0>2",
    "021U": "1>0,2>0",
    "021C": "0>1,1>2",
    "111D": "0>1,1>0,2>0",
    "111U": "0>1,1>0,0>2",
    "201": "0>1,1>0,0>2,2>0",
    "030T": "0>1,1>2,0>2",
    "030C": "0>1,1>2,2>0",
    "120D": "0>1,0>2,1>2,2>1",
    "120U": "1>0,2>0,1>2,2>1",
    "120C": "0>1,1>2,0>2,2>0",
    "210": "0>1,1>2,2>1,0>2,2>0",
    "300": "0>1,1>0,1>2,2>1,0>2,2>0",
}


def named_pattern(name: str, directed: bool) -> Pattern | None:
    """The shape of a common name or a triad code. Case, spaces and hyphens do not matter."""
    key = SYNONYMS.get(_key(name), _key(name))
    shapes = {known: Pattern.from_id(text) for known, text in (_SHAPES | TRIADS).items()}
    number = re.fullmatch(r"[a-z]+([1-9][0-9]?)", key)
    if number and int(number[1]) >= 3:
        shapes |= _families(int(number[1]), directed)
    found = (p for known, p in shapes.items() if _key(known) == key and p.directed == directed)
    return next(found, None)


def known_names(directed: bool) -> list[str]:
    names = [name for name, text in _SHAPES.items() if (">" in text) == directed]
    return names + [name.replace("3", "N") for name in _families(3, directed)]


def common_name(pattern: Pattern) -> str | None:
    """A name that `named_pattern` takes, such as "feed-forward loop" or "cycle-5"."""
    for name, shape in _named_shapes(pattern.size, pattern.directed).items():
        alike = len(shape.edges) == len(pattern.edges) and _degrees(shape) == _degrees(pattern)
        if alike and shape.id == _bare(pattern).id:
            return name
    return None


def triad_code(pattern: Pattern) -> str | None:
    """The code of a directed triad by its mutual, asymmetric and null pairs, such as "030T"."""
    return _triad_codes()[mfinder_id(pattern)] if pattern.directed and pattern.size == 3 else None


def mfinder_id(pattern: Pattern) -> int:
    """The least number, over all vertex orders, with bit `size * source + target` set for each arc.

    An undirected edge is two arcs. It is exact at any size, but fits an int64 only up to size 8.
    """
    size = pattern.size
    heads, tails = [0] * size, [0] * size
    for source, target, _ in pattern.edges:
        heads[source] |= 1 << target
        tails[target] |= 1 << source
    if not pattern.directed:
        heads = tails = [out | back for out, back in zip(heads, tails, strict=True)]
    lower_twins = [_lower_twins(heads, tails, vertex) for vertex in range(size)]
    # Rows are settled from the most significant. A partial order is a list of cells (sets of
    # vertices not told apart yet), and all that tie for the least rows so far are kept.
    number, partitions = 0, [[(1 << size) - 1]]
    for place in range(size):
        options = [
            ([*cells[:place], 1 << vertex, cells[place] ^ 1 << vertex, *cells[place + 1 :]], arcs)
            for cells in partitions
            for vertex, arcs in enumerate(heads)
            if cells[place] >> vertex & 1 and not cells[place] & lower_twins[vertex]
        ]
        rows = [_least_row(cells, arcs) for cells, arcs in options]
        least = min(rows)
        number = number << size | least
        partitions = [
            [part for cell in cells for part in (cell & ~arcs, cell & arcs) if part]
            for (cells, arcs), row in zip(options, rows, strict=True)
            if row == least
        ]
    return number


def _least_row(cells: list[int], arcs: int) -> int:
    row = 0
    for cell in cells:
        row = row << cell.bit_count() | (1 << (cell & arcs).bit_count()) - 1
    return row


def _lower_twins(heads: list[int], tails: list[int], vertex: int) -> int:
    """The lower vertices that can change places with this one and leave the shape as it is."""
    twins = 0
    for other in range(vertex):
        difference = heads[other] ^ heads[vertex]
        apart_or_mutual = difference in (0, 1 << other | 1 << vertex)
        if apart_or_mutual and difference == tails[other] ^ tails[vertex]:
            twins |= 1 << other
    return twins


def _families(size: int, directed: bool) -> dict[str, Pattern]:
    path = list(itertools.pairwise(range(size)))
    star = [(0, leaf) for leaf in range(1, size)]
    pairs = itertools.permutations if directed else itertools.combinations
    families = {"path": path, "cycle": [*path, (size - 1, 0)]}
    families["clique"] = [(u, v) for u, v in pairs(range(size), 2)]
    if directed:
        families |= {"fan-out": star, "fan-in": [(leaf, hub) for hub, leaf in star]}
    else:
        families["star"] = star
    return {
        f"{name}-{size}": Pattern(("",) * size, tuple(Edge(*pair) for pair in edges), directed)
        for name, edges in families.items()
    }


@cache
def _named_shapes(size: int, directed: bool) -> dict[str, Pattern]:
    shapes = {name: Pattern.from_id(text) for name, text in _SHAPES.items()}
    shapes |= _families(size, directed) if size >= 3 else {}
    return {name: p for name, p in shapes.items() if (p.size, p.directed) == (size, directed)}


@cache
def _triad_codes() -> dict[int, str]:
    return {mfinder_id(Pattern.from_id(text)): code for code, text in TRIADS.items()}


def _key(name: str) -> str:
    return re.sub(r"[ _-]", "", name.lower())


def _bare(pattern: Pattern) -> Pattern:
    edges = tuple(Edge(source, target) for source, target, _ in pattern.edges)
    return Pattern(("",) * pattern.size, edges, pattern.directed)


def _degrees(pattern: Pattern) -> list[int]:
    ends = [vertex for edge in pattern.edges for vertex in edge[:2]]
    return sorted(map(ends.count, range(pattern.size)))
