"""A table of roles as a file: a column for each role, a row for each count, or h5ad."""

from collections.abc import Iterator, Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from motiflow.arrays import to_arrow
from motiflow.errors import MotiflowError
from motiflow.graph.network import Network
from motiflow.io.atomic import PathLike, atomic_path
from motiflow.roles.counts import Roles, long_table, row_ids
from motiflow.stored.artifacts import Stamp
from motiflow.stored.export import check_output_path
from motiflow.version import __version__
from motiflow.wording import roughly

if TYPE_CHECKING:
    import pandas

ANNDATA = ".h5ad"
MOST_CELLS = 2**31
_CELLS_AT_ONCE = 2**24


def check_roles_path(path: PathLike) -> None:
    """Refuse, before any long work, a file that cannot be written."""
    check_output_path(path, [".parquet", ".tsv", ".csv", ANNDATA])
    if Path(path).suffix.lower() == ANNDATA:
        check_anndata()


def check_anndata() -> None:
    if find_spec("anndata") is None:
        raise MotiflowError(
            "An h5ad file needs the package anndata. Install it with `pip install anndata`."
        )


def role_rows(network: Network, roles: Roles, of: str, *, long: bool) -> pa.RecordBatchReader:
    if long:
        return long_table(network, roles, of).to_reader()
    (height, width), ids = roles.counts.shape, row_ids(network, of)
    if height * width > MOST_CELLS:
        raise MotiflowError(
            f"A column for each of {width:,} roles makes {roughly(height * width)} cells, of which "
            f"{roughly(roles.counts.nnz)} are not 0. Set `long` (--long), or write an h5ad file."
        )
    fields = [(name, pa.string()) for name in ids] + [(name, pa.int64()) for name in roles.names()]
    schema, step = pa.schema(fields), max(_CELLS_AT_ONCE // max(width, 1), 1)

    def batches() -> Iterator[pa.RecordBatch]:
        for first in range(0, height, step):
            counts = roles.counts[first : first + step].toarray(order="F")
            own = [column[first : first + step] for column in ids.values()]
            yield pa.record_batch([*own, *map(to_arrow, counts.T)], schema=schema)

    return pa.RecordBatchReader.from_batches(schema, batches())


def write_h5ad(path: PathLike, network: Network, roles: Roles, of: str, stamp: Stamp) -> None:
    """The counts are `X`, the vertices or edges `obs`, and the roles `var`."""
    import anndata
    import pandas
    from scipy import sparse

    if of == "vertices":
        obs = network.vertices().drop(columns=["x", "y", "z"], errors="ignore").set_index("id")
    else:
        obs = network.edges().rename(index=str)
    var = roles.columns.select(["motif", "orbit"]).to_pandas().set_axis(pandas.Index(roles.names()))
    # scanpy takes SciPy's matrices, and not yet its arrays.
    data = anndata.AnnData(sparse.csr_matrix(roles.counts), savable(obs), savable(var))
    if of == "vertices" and network.positions is not None:
        data.obsm["spatial"] = network.positions
    data.uns["motiflow"] = {
        "settings": savable_settings(stamp.parameters),
        "input_checksum": stamp.input_checksum,
        "version": __version__,
    }
    with atomic_path(path) as scratch:
        data.write_h5ad(scratch, compression="gzip")


def savable(frame: "pandas.DataFrame") -> "pandas.DataFrame":
    """With the types that every release of anndata writes, and without columns that are empty."""
    import pandas

    columns = {}
    for name, column in frame.items():
        kind = pandas.api.types.infer_dtype(column)
        if kind == "string":
            columns[name] = column.fillna("").astype(object)
        elif kind == "boolean" and column.hasnans:
            columns[name] = column.astype("boolean")
        elif kind in ("boolean", "integer", "floating") and (
            column.notna().any() or not len(column)
        ):
            columns[name] = column
    return pandas.DataFrame(columns, frame.index).set_axis(frame.index.astype(str).astype(object))


def savable_settings(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Without those that are unset, which older releases of anndata cannot read."""
    return {
        name: list(value) if isinstance(value, tuple) else value
        for name, value in settings.items()
        if value is not None
    }
