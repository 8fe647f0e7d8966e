"""Roles, from a stored network to a folder of results."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from motiflow.api.roles import counted_roles
from motiflow.graph.network import Network
from motiflow.io.atomic import PathLike
from motiflow.roles.counts import Roles, row_ids
from motiflow.roles.settings import RoleFiles, RoleSettings
from motiflow.stored.export import write_table
from motiflow.stored.network import load_network
from motiflow.stored.roles import role_rows, write_h5ad

_MOTIFS_SHOWN = 6


def run_roles(
    network_dir: PathLike, settings: Mapping[str, Any], out_dir: PathLike, threads: int
) -> None:
    """Write `roles.parquet`, and `roles.h5ad` if it is asked for."""
    network, asked, files = (
        load_network(network_dir),
        RoleSettings(**RoleSettings.given_in(settings)),
        RoleFiles.of(settings),
    )
    roles, stamp = counted_roles(network, asked, threads)
    stamp = replace(stamp, details=_overview(network, roles, asked.of))
    rows = role_rows(network, roles, asked.of, long=files.long)
    write_table(Path(out_dir, "roles.parquet"), rows.schema, rows, stamp)
    if files.h5ad:
        write_h5ad(Path(out_dir, "roles.h5ad"), network, roles, asked.of, stamp)


def _overview(network: Network, roles: Roles, of: str) -> dict[str, Any]:
    """For the report: who takes each role most often, in the commonest motifs."""
    motifs, inverse = np.unique(roles.columns["motif"].to_numpy(), return_inverse=True)
    totals = np.bincount(inverse, roles.counts.sum(axis=0, dtype=float))
    ids, leaders = row_ids(network, of).values(), {}
    for motif in np.argsort(-totals, kind="stable")[:_MOTIFS_SHOWN]:
        columns = np.flatnonzero(inverse == motif)
        counts = roles.counts[:, columns].toarray()
        orbits = roles.columns["orbit"].take(columns).to_pylist()
        leaders[motifs[motif]] = [
            [orbit, [each[row].as_py() for each in ids], int(counts[row, place])]
            for place, (orbit, row) in enumerate(zip(orbits, counts.argmax(axis=0), strict=True))
        ]
    return {"shape": roles.counts.shape, "motif_count": len(motifs), "leaders": leaders}
