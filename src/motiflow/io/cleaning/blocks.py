"""The blocks that null models respect: two sides, a vertex column, or tiles."""

from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from motiflow.arrays import Bools, Int32s
from motiflow.errors import MotiflowError
from motiflow.graph.network import Blocks, Network
from motiflow.io.cleaning.edge_rows import EdgeRows
from motiflow.io.cleaning.merge import UNKNOWN
from motiflow.io.formats.raw import LEFT_AND_RIGHT, RawNetwork, told_apart
from motiflow.io.journal import Journal
from motiflow.io.options import ReadOptions, option
from motiflow.io.tables.table import Table
from motiflow.wording import number

_NO_SIDE = -1
_ROUNDING = 1e-9  # so that 0.3 is in the fourth tile of side 0.1
# networkx marks the sides with `bipartite`, and igraph with `type`.
_SIDE_ATTRIBUTES = ("bipartite", "type")
_SIDE_VALUES = {"0": 0, "0.0": 0, "false": 0, "1": 1, "1.0": 1, "true": 1}


class Grouping(NamedTuple):
    kept: Bools  # the vertices that stay; the lists describe only these
    blocks: list[str] | None = None
    are_sides: bool = False
    labels: list[str] | None = None  # the sides, where they stand in for missing labels


def separate_sides(
    raw: RawNetwork, roles: dict[str, int], options: ReadOptions, journal: Journal
) -> None:
    """Make the two end columns of a table two sides, if the user says that they are."""
    if not options.bipartite or raw.sides or raw.vertices:
        return
    table, ends = raw.edges, (roles["source"], roles["target"])
    first, second = map(table.title, ends)
    raw.sides = (first, second) if table.header and first != second else LEFT_AND_RIGHT
    columns = [table.column(index) for index in ends]
    names = told_apart(columns[0].texts, columns[1].texts, raw.sides, options, journal)
    raw.edges = table.with_columns({ends[n]: (columns[n].codes, names[n]) for n in (0, 1)})
    raw.directed = bool(raw.directed)


def group_vertices(
    raw: RawNetwork,
    rows: EdgeRows,
    column: list[str] | None,
    kept: Bools,
    options: ReadOptions,
    journal: Journal,
) -> Grouping:
    """`column` is what `blocks` chose. The vertices of `rows` come first in it, and in `kept`."""
    if column is not None and options.bipartite is not False:
        codes = np.unique(np.array(column, object), return_inverse=True)[1]
        if len(np.unique(codes[kept])) == 2 and _joins_sides(rows, codes):
            sides = _blocks(column, kept, journal)
            return Grouping(kept, sides, True, sides if options.bipartite else None)
    side = None if options.bipartite is False else _sides(raw, rows, options, journal)
    if side is None:
        return Grouping(kept, None if column is None else _blocks(column, kept, journal))
    side = np.append(side, np.full(len(kept) - len(side), _NO_SIDE))
    what = "Vertices without edges that are on neither side, left out"
    journal.count("vertices_without_side", int((kept & (side == _NO_SIDE)).sum()), what)
    kept = kept & (side != _NO_SIDE)
    first, second = raw.sides or LEFT_AND_RIGHT
    sides = np.array([first, second], object)[side[kept]].tolist()
    journal.note(
        f"The network has two sides, {first!r} ({sides.count(first):,} vertices) and {second!r} "
        f"({sides.count(second):,}). Random networks keep them apart."
    )
    labels = sides if options.bipartite or raw.labelled_by_side else None
    if column is None:
        return Grouping(kept, sides, True, labels)
    pairs = zip(_blocks(column, kept, journal), sides, strict=True)
    return Grouping(kept, [f"{block} ({name})" for block, name in pairs], False, labels)


def with_tiles(network: Network, side: float | None) -> Network:
    """Cut the tissue, and any blocks that it has, into squares or cubes that are its blocks."""
    if side is None or network.positions is None:
        return network
    places = np.floor((network.positions - network.positions.min(axis=0)) / side + _ROUNDING)
    if network.blocks is not None:
        places = np.column_stack([network.blocks.codes, places])
    tiles, codes = np.unique(places, axis=0, return_inverse=True)
    if 2 * len(tiles) > network.vertex_count:
        raise MotiflowError(
            f"Tiles of side {number(side)} hold fewer than two points each, which leaves nothing "
            f"to shuffle. Raise {option('tiles')}; it is in the units of the coordinates."
        )
    names = tuple(f"tile {tile + 1:0{len(str(len(tiles)))}}" for tile in range(len(tiles)))
    return replace(network, blocks=Blocks(names, codes.ravel().astype(np.int32)))


def _blocks(column: list[str], kept: Bools, journal: Journal) -> list[str]:
    blocks = list(compress(column, kept))
    what = f"Vertices without a block, now in {UNKNOWN!r}"
    journal.count("vertices_without_block", blocks.count(""), what, warn=True)
    if 2 * len(set(blocks)) > len(blocks) > 20:
        journal.note(
            f"{len(blocks):,} vertices are in {len(set(blocks)):,} blocks, so random networks will "
            f"hardly differ from this one. Check {option('blocks')}.",
            warn=True,
        )
    return [block or UNKNOWN for block in blocks]


def _sides(
    raw: RawNetwork, rows: EdgeRows, options: ReadOptions, journal: Journal
) -> Int32s | None:
    """0 or 1 for each vertex of `rows`, as the input declares or the user asks."""
    if raw.first_side is not None:
        side = (np.arange(len(rows.ids)) >= raw.first_side).astype(np.int32)
        if _joins_sides(rows, side):
            return side
        journal.note("The file declares two sides, but has edges within one.", warn=True)
    elif raw.vertices and (marked := _marked_sides(raw.vertices, rows)) is not None:
        return marked
    if not options.bipartite and not raw.sides:
        return None
    side = np.full(len(rows.ids), _NO_SIDE, np.int32)
    side[rows.sources[rows.is_edge]] = 0
    if not raw.vertices:
        side[rows.declared] = 0
    side[rows.targets[rows.is_edge]] = 1
    if len(faulty := np.flatnonzero(rows.is_edge & (side[rows.sources] == 1))):
        row = faulty[0]
        raise MotiflowError(
            f"{raw.edges.place(row)}: {rows.ids[rows.sources[row]]!r} is both a source and a "
            "target, so the ends do not show two sides. Name the vertex attribute that holds "
            f"them with {option('blocks')}, or leave out {option('bipartite')}."
        )
    return side


def _marked_sides(vertices: Table, rows: EdgeRows) -> Int32s | None:
    for name in _SIDE_ATTRIBUTES:
        if (index := vertices.named(name)) is not None:
            column = vertices.column(index)
            values = [_SIDE_VALUES.get(text.lower(), _NO_SIDE) for text in column.texts]
            side = np.array(values, np.int32)[column.codes]
            # A `type` of 0 or 1 may be any label; igraph's is true or false.
            declares = name == "bipartite" or not any(map(str.isdecimal, column.texts))
            if declares and _NO_SIDE not in values and _joins_sides(rows, side):
                return side
    return None


def _joins_sides(rows: EdgeRows, side: np.ndarray) -> bool:
    return bool((side[rows.sources] != side[rows.targets])[rows.is_edge].all())
