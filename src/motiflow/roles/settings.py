"""Which roles to count. Light enough for the workflow to import while it plans."""

from collections.abc import Sequence
from dataclasses import dataclass

from motiflow.counting.settings import SIZES, Counting
from motiflow.settings import Settings, declared, setting


@dataclass(frozen=True, kw_only=True)
class RoleSettings(Settings):
    sizes: Sequence[int] = setting(
        (2, 3, 4),
        "Count the roles in every class of these sizes. Up to 5 that is quick. Default: 2, 3, 4.",
        flags=("--size",),
        filled=True,
        **SIZES,
    )
    of: str = setting(  # type: ignore[assignment]
        "vertices",
        "Whether the rows are vertices or edges.",
        choices=("vertices", "edges"),
        metavar="WHAT",
    )
    motifs: Sequence[str] | None = setting(
        None,
        "Count the roles in these motifs alone, whatever their sizes. Each is a motif id, a common "
        "name or a small file, as for a search.",
        filled=True,
        metavar="P",
    )
    ignore_estimate: bool = setting(False, declared(Counting)["ignore_estimate"].help)


# The field's default would hide the method `Settings.of`. `__init__` has its own copy.
del RoleSettings.of


@dataclass(frozen=True, kw_only=True)
class RoleFiles(Settings):
    long: bool = setting(
        False,
        "Write a row for each count that is not 0, and not a column for each role. With many "
        "labels this table is far smaller.",
    )
    h5ad: bool = setting(False, "Also write `roles.h5ad`, for scanpy.", flags=())
