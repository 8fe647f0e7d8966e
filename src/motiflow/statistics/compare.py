"""From counts to statistics: the one function behind runs, searches, queries and benchmarks."""

import tempfile
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple, Protocol

import numpy as np
import pyarrow as pa

from motiflow.arrays import Bools, Floats, Int32s, Int64s, to_arrow, to_arrow_text
from motiflow.graph.row_set import RowSet
from motiflow.nulls.models import Record
from motiflow.nulls.randomize import Draws, Records
from motiflow.nulls.settings import REPLICATES, SHUFFLES, TESTS, NullModel
from motiflow.statistics.absent import Scratch
from motiflow.statistics.family import Counted, FamilyTest
from motiflow.statistics.recounts import Recounts, Source
from motiflow.statistics.scores import Columns
from motiflow.statistics.settings import ADJUSTED_COLUMNS, FINDINGS

ArrowColumns = dict[str, pa.Array]

# In the order of the tables, which put a class's own columns after the first group.
FIRST_COLUMNS = (
    *("null_mean", "null_sd", "z_score", "p_value", "p_under", "q_value"),
    *("replicates_reaching", "p_family"),
)
_LATER_COLUMNS = ("ratio", "fdr", "fdr_under", "p_family_under")
# What a test's columns call the statistics, and their values for a class that no draw has.
_STATISTICS = {
    "mean": ("null_mean", 0),
    "sd": ("null_sd", 0),
    "z": ("z_score", np.nan),
    "p": ("p_value", 1),
    **{name: (name, 1) for name in ("p_under", "p_family", "fdr", "fdr_under")},
}


class Family(Protocol):
    """What is tested together, and how to read its counts off those of a random network."""

    observed: Int64s
    key_width: int  # of the rows that name the members which the network lacks

    def counted(self, recounts: Recounts) -> Counted: ...


class CensusFamily(Family, Protocol):
    size: int
    depends_on_labels: bool


class Tested(NamedTuple):
    columns: ArrowColumns
    absent_count: int  # members that only replicates have
    absent_keys: Int32s  # those, with `null_model.absent_classes`
    absent_columns: ArrowColumns


def compare(
    families: Sequence[CensusFamily],
    sources: Mapping[str, Source],
    draws: Draws,
    *,
    whole: bool = True,
    scratch: Scratch = tempfile.TemporaryFile,
) -> tuple[list[Tested], Records]:
    """Test each family against every kind of random network that serves it.

    Families that are not `whole` lack some members, and get null in the columns that depend on all.
    """
    tests: dict[Family, dict[str, FamilyTest]] = {family: {} for family in families}
    records = {}
    for kind, source in sources.items():
        if served := [f for f in families if draws.serves(kind, f.size, f.depends_on_labels)]:
            done, records[kind] = against(served, source, draws.null_model, whole, scratch)
            for family, test in zip(served, done, strict=True):
                tests[family][kind] = test
    return [_joined(tests[family], draws, records, whole) for family in families], records


def against(
    families: Sequence[Family],
    source: Source,
    null_model: NullModel,
    whole: bool = True,
    scratch: Scratch = tempfile.TemporaryFile,
) -> tuple[list[FamilyTest], list[Record]]:
    """All families share each pass, since a pass may have to draw the networks again."""
    listed, replicates = null_model.absent_classes, null_model.replicates
    tests = [FamilyTest(f.observed, f.key_width, replicates, list_absent=listed) for f in families]
    plans = (test.passes(scratch) if whole or listed else test.single_pass() for test in tests)
    records: list[Record] = []
    for steps in zip_longest(*plans):
        records = []
        for number, (recounts, record) in enumerate(source):
            records.append(record)
            for family, step in zip(families, steps, strict=True):
                if step:
                    step(number, family.counted(recounts))
    return tests, records


def _joined(tests: Mapping[str, FamilyTest], draws: Draws, records: Records, whole: bool) -> Tested:
    keys, absent = tests[REPLICATES].absent_keys, {}
    columns = named_columns({k: test.columns for k, test in tests.items()}, draws, records, whole)
    if draws.null_model.absent_classes:
        by_kind = {
            kind: test.absent_columns if kind == REPLICATES else _looked_up(test, keys)
            for kind, test in tests.items()
        }
        absent = named_columns(by_kind, draws, records, whole)
    return Tested(columns, tests[REPLICATES].absent_count, keys, absent)


def _looked_up(test: FamilyTest, keys: Int32s) -> Columns:
    known = RowSet(keys.shape[1])
    known.number(test.absent_keys)
    rows = np.minimum(known.number(keys), len(test.absent_keys))
    return {
        name: np.append(test.absent_columns[name], unseen)[rows]
        for name, unseen in _STATISTICS.values()
    }


def named_columns(
    by_kind: Mapping[str, Columns], draws: Draws, records: Records, whole: bool = True
) -> ArrowColumns:
    """The columns of a table. A kind's statistics are NaN in the rows that it does not serve."""
    rewired, level = by_kind[REPLICATES], draws.null_model.fdr
    values = {name: rewired[name] for name in FIRST_COLUMNS + _LATER_COLUMNS}
    missing = np.full(len(rewired["fdr"]), np.nan)
    verdicts: Columns = {}
    for test in TESTS:
        own = by_kind.get(test.kind, {})
        for suffix in test.statistics:
            column, earlier = (
                own.get(_STATISTICS[suffix][0], missing),
                values.get(test.prefix + suffix),
            )
            values[test.prefix + suffix] = column if earlier is None else np.fmax(column, earlier)
        if test.verdict:
            verdict = verdicts.setdefault(test.verdict, missing.copy())
            if own and draws.samplers[test.kind].can_tell(records[test.kind]):
                varied = (own["p_value"] < 1) | (own["p_under"] < 1)
                verdict[varied] = _passes(own["fdr"], level)[varied]
    columns = {name: nan_as_null(column) for name, column in values.items()}
    columns["finding"] = _finding(rewired, by_kind.get(SHUFFLES, rewired), level)
    columns |= {name: nan_as_null(each).cast(pa.bool_()) for name, each in verdicts.items()}
    if not whole:
        for name in columns.keys() & ADJUSTED_COLUMNS:
            columns[name] = pa.nulls(len(missing), columns[name].type)
    return columns


def _passes(rates: Floats, level: float) -> Bools:
    # A rate of 1 is what a class gets on the side where it does not stand out at all.
    return (rates <= level) & (rates < 1)


def _finding(rewired: Columns, shuffled: Columns, level: float) -> pa.Array:
    def both(name: str) -> tuple[Bools, Bools]:
        """What shuffles did not test is judged by the replicates alone."""
        second = np.where(np.isnan(shuffled[name]), rewired[name], shuffled[name])
        return _passes(rewired[name], level), _passes(second, level)

    shape, labels = both("fdr")
    avoided = np.logical_and(*both("fdr_under"))
    tests = {"motif": shape & labels, "shape": shape, "labels": labels, "avoided": avoided}
    codes = np.select(
        list(tests.values()), list(map(FINDINGS.index, tests)), FINDINGS.index("none")
    )
    return to_arrow_text(FINDINGS).take(to_arrow(codes))


def nan_as_null(values: np.ndarray) -> pa.Array:
    if values.dtype != np.float64:
        return to_arrow(values)
    valid = np.packbits(~np.isnan(values), bitorder="little")
    buffers = [pa.py_buffer(valid), pa.py_buffer(np.ascontiguousarray(values))]
    return pa.Array.from_buffers(pa.float64(), len(values), buffers)
