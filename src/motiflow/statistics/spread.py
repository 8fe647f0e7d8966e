"""How widely the occurrences of each finding are spread over the vertices."""

from bisect import bisect_right
from collections.abc import Callable
from functools import cache, partial
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from motiflow.arrays import Bools, Floats, Int64s, to_arrow, to_arrow_text, to_numpy
from motiflow.counting.estimate import estimate_cost
from motiflow.counting.sampling import is_sampled
from motiflow.graph.network import Network
from motiflow.nulls.randomize import Draws
from motiflow.roles.cost import seconds_for
from motiflow.roles.counts import participation, without_labels
from motiflow.statistics.settings import SPREAD_COLUMNS
from motiflow.wording import counted

if TYPE_CHECKING:
    from motiflow.statistics.findings import Findings

# Both times are estimated from the input, so results do not depend on the machine.
SECONDS_ALWAYS_ALLOWED, SHARE_OF_RUN = 10, 0.1
ENTRIES_AT_ONCE = 2**24


def with_spread(findings: "Findings", draws: Draws) -> "Findings":
    """Add `SPREAD_COLUMNS`, which are null but for the findings that occur."""
    sample, warnings = findings.parameters["sample"], []
    run_seconds = cache(partial(_run_seconds, draws, sample))

    def extended(table: pa.Table | None, network: Network, what: str) -> pa.Table | None:
        if table is None:
            return None
        sizes, counts = to_numpy(table["size"], np.int32), to_numpy(table["count"], np.int64)
        wanted = _is_finding(table) & (counts > 0)
        vertex_counts, top, shares = *np.zeros((2, len(table)), np.int64), np.zeros(len(table))
        for size in np.unique(sizes[wanted]).tolist():
            rows = np.flatnonzero(wanted & (sizes == size))
            kept = _affordable(network, size, rows, counts, partial(run_seconds, size))
            if left := len(rows) - len(kept):
                warnings.append(
                    f"Among the {what} of size {size}, the spread of {counted(left, 'finding')} "
                    "is left empty: going through so many occurrences would add more than a "
                    "tenth to the run. Ask for their roles to see it."
                )
            entries = np.minimum(size * counts[kept].astype(float), network.vertex_count)
            batches = np.cumsum(entries) // ENTRIES_AT_ONCE
            for some in (kept[batches == batch] for batch in np.unique(batches)):
                motifs = table["motif"].take(to_arrow(some)).to_pylist()
                known = None if is_sampled(size, sample) else counts[some]
                vertex_counts[some], top[some], shares[some] = _spread(network, size, motifs, known)
        rows = np.flatnonzero(vertex_counts)
        is_known = pa.py_buffer(np.packbits(vertex_counts > 0, bitorder="little"))
        numbers = pa.py_buffer(np.cumsum(vertex_counts > 0) - 1)
        places = pa.Array.from_buffers(pa.int64(), len(table), [is_known, numbers])
        names = to_arrow_text(network.ids[top[rows]].tolist())
        columns = to_arrow(vertex_counts[rows]), to_arrow(shares[rows]), names
        for name, column in zip(SPREAD_COLUMNS, columns, strict=True):
            table = table.append_column(name, column.take(places))
        return table

    network = draws.original
    findings = findings._replace(
        motifs=extended(findings.motifs, network, "classes"),
        shapes=extended(findings.shapes, without_labels(network), "shapes"),
        absent=extended(findings.absent, network, "absent classes"),
    )
    warnings = [*findings.details["warnings"], *warnings]
    return findings._replace(details=findings.details | {"warnings": warnings})


def _is_finding(table: pa.Table) -> Bools:
    found = pc.not_equal(table["finding"], to_arrow_text(["none"])[0])
    found = pc.or_kleene(found, table["beyond_parts"])
    is_found = np.zeros(len(table), bool)
    is_found[to_numpy(pc.indices_nonzero(found), np.uint64)] = True
    return is_found


def _spread(
    network: Network, size: int, motifs: list[str], counts: Int64s | None
) -> tuple[Int64s, Int64s, Floats]:
    """Of each motif: its number of vertices, the busiest one, and that one's share."""
    held = participation(network, motifs, size=size, counts=counts).tocsc()
    starts, lengths = held.indptr[:-1], np.diff(held.indptr)
    most = np.maximum.reduceat(held.data, starts)
    # Of equally busy vertices the last, which has the most neighbours.
    busiest = np.where(held.data == np.repeat(most, lengths), held.indices, 0)
    occurrences = np.add.reduceat(held.data, starts, dtype=float) / size
    return lengths, np.maximum.reduceat(busiest, starts), np.minimum(most / occurrences, 1)


def _run_seconds(draws: Draws, sample: float | None, size: int) -> float:
    census = estimate_cost(draws.original, size, sample).seconds
    kinds = [kind for kind, sizes in draws.sizes.items() if size in sizes]
    each = sum(census + draws.samplers[kind].seconds() for kind in kinds)
    return census + draws.null_model.replicates * each


def _affordable(
    network: Network, size: int, rows: Int64s, counts: Int64s, run_seconds: Callable[[], float]
) -> Int64s:
    """All the rows, or else the rarest that take a tenth of the run, as both are estimated."""

    def seconds(some: Int64s) -> float:
        return seconds_for(network, "vertices", size, counts[some])

    if seconds(rows) <= SECONDS_ALWAYS_ALLOWED:
        return rows
    allowed = max(SECONDS_ALWAYS_ALLOWED, SHARE_OF_RUN * run_seconds())
    rows = rows[np.argsort(counts[rows], kind="stable")]
    kept = bisect_right(range(1, len(rows) + 1), allowed, key=lambda some: seconds(rows[:some]))
    return rows[:kept]
