"""What every parser returns: a network as its file has it, before any cleaning."""

from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from motiflow.arrays import Bools, Floats
from motiflow.errors import MotiflowError
from motiflow.io.journal import Journal
from motiflow.io.options import ReadOptions, option
from motiflow.io.tables.table import Table

LEFT_AND_RIGHT = ("left", "right")
ROWS_AND_COLUMNS = ("row", "column")


class NoEdgesError(MotiflowError):
    """The input is sound, but leaves no edge."""


@dataclass
class RawNetwork:
    format: str
    edges: Table
    # The column of `edges` that the format defines for a role, such as "source" or "weight".
    roles: dict[str, int] = field(default_factory=lambda: {"source": 0, "target": 1})
    directed: bool | None = None  # as the file says
    undirected_rows: Bools | bool = False  # these go both ways in a directed network
    mirrored: bool = False  # a row and its reverse are one observation, whose weight counts once
    probability_scale: float = 1
    # Where the file declares its vertices. Edges refer to the first column.
    vertices: Table | None = None
    vertex_names: tuple[str, ...] = ()  # attributes that may name them better than that column
    vertex_label: int | None = None
    positions: Floats | None = None  # of the declared vertices, where they are points
    is_matrix: bool = False  # its vertices are in the order of the rows
    # Of a bipartite network: the names of the sources' side and of the targets' side.
    sides: tuple[str, str] | None = None
    first_side: int | None = None  # so many of the declared vertices are on it
    labelled_by_side: bool = False  # even without the option `bipartite`

    def set_direction(self, undirected_rows: Bools) -> None:
        """For formats in which each edge says whether it has a direction."""
        self.directed = not np.all(undirected_rows)
        self.undirected_rows = undirected_rows

    def in_order(self, ids: Collection[str], count: int) -> list[str]:
        """The vertices that a file of about `count` labels, one a line, would describe."""
        if self.vertices:
            return self.vertices.column(0).rows() if self.is_matrix else []
        if not all(name.isdecimal() and int(name[:20]) <= 2 * count for name in ids):
            return []
        return list(map(str, range(int("0" not in ids), max(map(int, ids)) + 1)))


def told_apart(
    first: list[str],
    second: list[str],
    sides: tuple[str, str],
    options: ReadOptions,
    journal: Journal,
) -> tuple[list[str], list[str]]:
    """The ids of two sides, with the side before any that both have."""
    spell = str.casefold if options.ignore_case else str
    shared = set(map(spell, first)).intersection(map(spell, second)) - {""}
    if not shared:
        return first, second
    example = min(shared)
    what = f"Ids on both sides, now two vertices each, as {sides[0]}:{example} and {sides[1]}:"
    if all(name.isdecimal() for name in (*first, *second) if name):
        shared = {*first, *second} - {""}  # each side counts its own vertices
        journal.note(f"{what}{example}. The other numbers are named likewise.")
    else:
        remedy = "leave out " + option("bipartite") if options.bipartite else "give --no-bipartite"
        what += f"{example} (if they are one, {remedy})"
        journal.count("ids_on_both_sides", len(shared), what, warn=True)
    first, second = (
        [f"{side}:{name}" if spell(name) in shared else name for name in names]
        for side, names in zip(sides, (first, second), strict=True)
    )
    return first, second
