"""The parts of an AnnData object, or of its h5ad file, that describe a tissue."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from motiflow.arrays import Floats
from motiflow.errors import MotiflowError, unknown
from motiflow.io.options import ReadOptions, option
from motiflow.io.tables.table import Table, as_written, numbered_rows
from motiflow.io.tables.typed_tables import frame_table

# Where squidpy keeps them.
_POSITIONS = "spatial"
_GRAPH = "spatial_connectivities"


def read_annotated(given: Any, options: ReadOptions) -> tuple[Table, Floats, Any]:
    """`obs` with its index as `id`, the positions, and the graph unless options ask for another."""
    with _opened(given) as (name, groups, read):

        def entry(group: str, key: str, remedy: str) -> Any:
            known = groups.get(group, {})
            if key not in known:
                raise MotiflowError(f"{name}: {unknown(f'entry of {group}', key, known)} {remedy}")
            return read(known[key])

        key, *others = options.coordinates or [_POSITIONS]
        obs = read(groups["obs"])
        if others:
            absent = [str(column) for column in (key, *others) if column not in obs.columns]
            for column in absent:
                raise MotiflowError(f"{name}: {unknown('column of obs', column, obs.columns)}")
            positions = obs[[key, *others]]
        else:
            positions = entry(
                "obsm", str(key), f"Choose the positions with {option('coordinates')}."
            )
        graph = None
        if options.connectivities or not options.links_points:
            remedy = (
                f"Choose a graph with {option('connectivities')}, or link the cells with "
                f"{option('radius')}, {option('nearest')} or {option('delaunay')}."
            )
            graph = sparse.csr_array(entry("obsp", options.connectivities or _GRAPH, remedy))
    cells = obs.reset_index(drop=True)
    cells.insert(0, "obs_names", obs.index.astype(str), allow_duplicates=True)
    table = replace(frame_table(cells, False), name=name, place=numbered_rows(name, "cell"))
    return table, _checked(positions, table), graph


@contextmanager
def _opened(given: Any) -> Iterator[tuple[str, Mapping[str, Any], Callable[[Any], Any]]]:
    """A file's expression matrix, which is most of it, is never loaded."""
    if hasattr(given, "obsm"):
        groups = {group: getattr(given, group) for group in ("obs", "obsm", "obsp")}
        yield "The AnnData object", groups, _in_memory
        return
    try:
        import h5py
        from anndata.io import read_elem
    except ImportError:
        raise MotiflowError(
            f"{given} needs the package anndata. Install it with `pip install anndata`."
        ) from None
    try:
        with h5py.File(given, "r") as file:
            if not isinstance(file.get("obs"), h5py.Group):
                raise OSError("it has no table obs")
            yield str(given), file, read_elem
    except FileNotFoundError:
        raise MotiflowError(f"{given} does not exist. Check the path.") from None
    except (OSError, KeyError) as error:
        raise MotiflowError(
            f"{given} cannot be read as h5ad ({error}). Save it again with anndata."
        ) from None


def _in_memory(entry: Any) -> Any:
    """A part of the AnnData that `read_lazy` gives is loaded only when asked to."""
    for method in ("to_memory", "compute"):
        if hasattr(type(entry), method):
            return getattr(entry, method)()
    return entry


def _checked(given: Any, table: Table) -> Floats:
    try:
        positions = as_written(np.asarray(given))
    except TypeError, ValueError:
        positions = np.empty(0)
    if positions.shape[1:] not in ((2,), (3,)):
        raise MotiflowError(
            f"{table.name}: the positions are not two or three columns of numbers. "
            f"Choose others with {option('coordinates')}."
        )
    if len(faulty := np.flatnonzero(~np.isfinite(positions).all(axis=1))):
        row = faulty[0]
        raise MotiflowError(f"{table.place(row)}: the position is missing. Remove the cell.")
    return positions
