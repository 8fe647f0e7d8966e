"""What a column is for, by the names that people give to columns (as `table.name_key` spells them).

R and pandas also write a column of row names or numbers before the data.
"""

import re
from collections.abc import Iterator, Sequence

from motiflow.io.tables.databases import DATABASES
from motiflow.io.tables.table import Table, name_key

_ENDS = (
    ("source", "target"),
    ("from", "to"),
    ("pre", "post"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("source", "destination"),
    ("origin", "destination"),
    ("presynaptic", "postsynaptic"),
    ("sender", "receiver"),
    ("regulator", "target"),
    ("tf", "target"),
    ("transcriptionfactor", "target"),
    ("mirna", "target"),
    ("regulator", "gene"),
    ("upstream", "downstream"),
    ("ligand", "receptor"),
    ("kinase", "substrate"),
    ("bait", "prey"),
    ("parent", "child"),
    *(tuple(map(name_key, ends)) for known in DATABASES.values() for ends in known.ends),
)
_AFFIXES = (("source", "target"), ("from", "to"), ("pre", "post"))  # as in pre_root_id
_THING = "(?:node|vertex|gene|protein|neuron|interactor|id|name)"
_SUFFIX = re.compile(rf"(?<=.){_THING}+$")
_NUMBERED = re.compile(rf"({_THING}+)[1a]")

VERTEX_IDS = (
    *("id", "node", "vertex", "nodeid", "vertexid", "name", "nodename", "gene", "protein"),
    *("geneid", "genename", "genesymbol", "symbol", "proteinid", "neuron"),
)
# With 1 and 2 after them, as R and spreadsheets make up headings.
COLUMN_STEMS = ("v", "x", "var", "col", "column", "field", "item", "symbol", "genesymbol", "cell")
VERTEX_LABELS = ("label", "vertexlabel", "nodelabel", "type", "class", "category", "group")
WEIGHTS = ("weight", "value", "score", "count")
EDGE_ATTRIBUTES = (*WEIGHTS, "label", "type", "sign", "probability", "interaction", "relation")
_MOST_SEARCHED = 1000  # columns
_NO_HEADINGS = ("", "unnamed0", "indexlevel0")


def end_columns(names: Sequence[str]) -> tuple[int, int] | None:
    """The source and target columns, if they have usual names."""
    return next(usual_ends(names), None)


def usual_ends(names: Sequence[str]) -> Iterator[tuple[int, int]]:
    """Each pair of columns with usual names for a source and a target, the likeliest first."""
    keys = [name_key(name[:200]) for name in names[:_MOST_SEARCHED]]
    for spelled in (keys, [_SUFFIX.sub("", key) for key in keys]):  # FromNodeId is "from"
        for source, target in _ENDS:
            if source in spelled and target in spelled:
                yield spelled.index(source), spelled.index(target)
    for index, key in enumerate(keys):
        if numbered := _NUMBERED.fullmatch(key):
            second = numbered[1] + ("2" if key.endswith("1") else "b")
            if second in keys:
                yield index, keys.index(second)
    if affixed := _affixed_ends([words_of(name) for name in names[:_MOST_SEARCHED]]):
        yield affixed


def words_of(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())


def _affixed_ends(names: list[list[str]]) -> tuple[int, int] | None:
    """Two names that differ in one word, unless they describe the ends, as source_type does."""
    for index, words in enumerate(names):
        for source, target in _AFFIXES:
            if source in words and not {*VERTEX_LABELS, *WEIGHTS}.intersection(words):
                partner = [target if word == source else word for word in words]
                if partner in names:
                    return index, names.index(partner)
    return None


def side_of(name: str) -> str | None:
    """Which end a name such as "Target gene" is, whatever the other end is called."""
    words = words_of(name)
    for source, target in _AFFIXES:
        if (source in words) != (target in words):
            return "source" if source in words else "target"
    return None


def means_targets(caption: str) -> bool:
    """Whether the caption of a matrix's rows, such as Post, says that edges end there."""
    return _SUFFIX.sub("", name_key(caption[:200])) in ("target", "to", "post", "postsynaptic")


def is_heading(name: str) -> bool:
    """Whether a name, such as Gene or "Target site", is a column's and hardly a vertex's."""
    return name_key(name) in VERTEX_IDS or not {"source", "target"}.isdisjoint(words_of(name))


def could_be_id(name: str) -> bool:
    """Whether a usual name, such as node1, is also what a small example would call a vertex."""
    return _NUMBERED.fullmatch(name_key(name)) is not None


def counts_rows(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    if len(cells) < 2 or cells[0] not in ("0", "1"):
        return False
    return all(cell == str(number) for number, cell in enumerate(cells, int(cells[0])))


def is_row_counter(table: Table, index: int) -> bool:
    column = table.column(index)
    return len(column.texts) == len(column.codes) and counts_rows(column.rows())


def was_row_counter(table: Table, index: int) -> bool:
    """Whether the column counts the rows, but for up to a tenth that were deleted since."""
    cells = table.column(index).rows()
    if not cells or not all(cell.isdecimal() and len(cell) < 19 for cell in cells):
        return False
    numbers = list(map(int, cells))
    return numbers == sorted(set(numbers)) and numbers[-1] <= 1.1 * len(numbers)


def is_unnamed(table: Table, index: int) -> bool:
    """Whether the header leaves this column out, or has the stand-in that pandas makes up."""
    return table.header is not None and name_key(table.header[index]) in _NO_HEADINGS
