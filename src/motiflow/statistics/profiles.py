"""Significance profiles (Milo et al. 2004), which compare networks by their unlabelled shapes."""

from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa

from motiflow.arrays import Floats, to_arrow
from motiflow.nulls.randomize import Draws
from motiflow.nulls.settings import REPLICATES
from motiflow.statistics.compare import compare, nan_as_null
from motiflow.statistics.findings import counts_for_shapes
from motiflow.statistics.members import ShapeFamily
from motiflow.statistics.recounts import Source
from motiflow.statistics.replicates import Census, recoded

_RARE = 4  # Milo et al.'s epsilon, which keeps the ratio of a rare shape small


def profiles(
    name: str, draws: Draws, censuses: Sequence[Census], replicates: Source
) -> Iterator[pa.Table]:
    """For each size, a row for each shape of the network or, with `absent_classes`, of a draw."""
    censuses, sources = counts_for_shapes(draws, recoded(censuses, draws), {REPLICATES: replicates})
    families = [ShapeFamily(census, draws.network.alphabet) for census in censuses]
    results, _ = compare(families, sources, draws)
    for census, family, tested in zip(censuses, families, results, strict=True):
        _, shapes = family.table(tested)
        counts, mean, z_scores = (shapes[c].to_numpy() for c in ("count", "null_mean", "z_score"))
        columns = {
            "network": pa.array([name] * len(shapes), pa.string()),
            **{column: shapes[column] for column in ("motif", "size", "count")},
            "estimated": shapes["estimated"]
            if census.sample
            else pa.array([False] * len(shapes), pa.bool_()),
            **{column: shapes[column] for column in ("null_mean", "null_sd", "z_score")},
            "z_profile": nan_as_null(_unit_length(z_scores)),
            "ratio_profile": to_arrow(_unit_length((counts - mean) / (counts + mean + _RARE))),
            **{column: shapes[column] for column in ("mfinder_id", "shape_name", "triad_code")},
        }
        yield pa.table(columns)


def _unit_length(values: Floats) -> Floats:
    return values / (np.sqrt(np.nansum(values * values)) or 1)
