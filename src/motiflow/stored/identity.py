"""Whether a stored count or batch of random networks is the one that a run needs.

The workflow asks this while it plans, so all here is plain data: a stamp is the dict of its fields.
"""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

from motiflow.nulls.settings import REPLICATES, NullModel

# Raise it with a fix to a census that changes any count. All stored counts are then made again.
COUNTING_REVISION = 0

RESOLVED = "prepared/draws.json"  # in a run's folder: the null model, as the network resolved it

Fields = Mapping[str, Any]


def census_identity(size: int, sample: float | None, seed: int | None) -> dict[str, Any]:
    """An exact census is the same from every engine."""
    identity = {"size": size, "sample": sample, "seed": None if sample is None else seed}
    return identity | revision()


def revision() -> dict[str, int]:
    return {"revision": COUNTING_REVISION} if COUNTING_REVISION else {}


def is_count_of(stamp: Fields, checksum: str | None, census: Fields) -> bool:
    found = stamp["kind"], stamp["input_checksum"], stamp["parameters"]
    return found == ("counts", checksum, census)


def drawing_request(
    checksum: str | None, sizes: Sequence[int], sample: float | None, asked: NullModel
) -> dict[str, Any]:
    """All that resolving a null model may depend on."""
    settings = drawing_settings(asked)
    return {"checksum": checksum, "sizes": list(sizes), "sample": sample, "settings": settings}


def drawing_settings(asked: NullModel) -> dict[str, Any]:
    """Without those that only say what to make of the counts."""
    return {k: value for k, value in asdict(asked).items() if k not in ("fdr", "absent_classes")}


class Wanted(NamedTuple):
    """The random networks of a run."""

    checksum: str
    censuses: Sequence[Fields]  # the `census_identity` of each size, ascending
    draws: Fields  # `Draws.identity`

    @property
    def kinds(self) -> list[str]:
        return sorted(self.draws["methods"], key=lambda kind: (kind != REPLICATES, kind))

    @property
    def parameters(self) -> dict[str, Any]:
        return {**self.draws["settings"], "censuses": list(self.censuses)}

    def has_settings_of(self, stamp: Fields) -> bool:
        # A setting that is newer than the batch was then at its default.
        stored = NullModel().identity | stamp["parameters"]
        # Formats 1 and 2 stored the model that was asked for, and not the one that took its place.
        if stored["model"] == self.draws.get("instead_of", ""):
            stored["model"] = self.parameters["model"]
        wanted = NullModel().identity | self.parameters
        return (stamp["input_checksum"], stored) == (self.checksum, wanted)

    def kinds_in(self, stamp: Fields) -> list[str]:
        """The wanted kinds that a batch holds. It is drawn again whole if its first is outdated."""
        methods = self.draws["methods"]
        fits = {k: m == methods[k] for k, m in methods_of(stamp).items() if k in methods}
        if not self.has_settings_of(stamp) or not next(iter(fits.values()), False):
            return []
        return [kind for kind in fits if fits[kind]]


def methods_of(stamp: Fields) -> dict[str, Fields]:
    """How each kind in a batch was drawn, in the order of the file."""
    details = stamp["details"]
    kinds = details.get("draws", [REPLICATES])
    return {kind: details.get("methods", {}).get(kind, {}) for kind in kinds}
