"""The profile of the 13 directed triads, as the page and the figure draw it."""

import math
from typing import NamedTuple

import numpy as np

from motiflow.graph.shape_names import TRIADS
from motiflow.report.findings import Summary
from motiflow.report.wording import shape_title


class Triad(NamedTuple):
    code: str
    motif: str
    occurrences: int = 0
    finding: str = "none"
    height: float = 0  # log2 of (count + 1) / (mean + 1)
    spread: tuple[float, float] = (0, 0)  # the mean less and plus one sd, on that scale
    words: str = "It does not occur."

    @property
    def reach(self) -> int:
        return math.ceil(max(1, abs(self.height), *map(abs, self.spread)))


def triad_profile(findings: Summary) -> list[Triad]:
    """Empty unless the run tested directed shapes of size 3."""
    shapes = findings.shapes
    if shapes is None or findings.wiring_given:
        return []
    rows = shapes.ranking.rows(np.flatnonzero(shapes.ranking.sizes == 3)).to_pylist()
    found = {}
    for row in rows:
        if not (code := row["triad_code"]):
            return []
        mean, sd = row["null_mean"], row["null_sd"] or 0
        height, low, high = (
            math.log2((count + 1) / (mean + 1))
            for count in (row["count"], max(mean - sd, 0), mean + sd)
        )
        words = f"{shape_title(row)}: {shapes.sentence(row)}"
        found[code] = row["count"], row["finding"], height, (low, high), words
    return [Triad(code, motif, *found.get(code, ())) for code, motif in TRIADS.items() if found]
