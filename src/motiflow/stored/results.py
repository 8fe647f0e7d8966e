"""The folder of one network's results, as an index that answers queries."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa

from motiflow.errors import MotiflowError, listing
from motiflow.graph.label_sets import LabelSets
from motiflow.graph.network import Network
from motiflow.index.answers import MotifIndex
from motiflow.index.dag import Bag
from motiflow.index.occurrences import occurrence_rows, role_rows
from motiflow.index.query import Query
from motiflow.index.selection import selected, whole_numbers
from motiflow.io.atomic import PathLike, blaming_a_run, user_path
from motiflow.stored.artifacts import Stamp, open_artifact, read_artifact
from motiflow.stored.index import ROW, StoredIndex
from motiflow.stored.network import VERTICES, load_network
from motiflow.stored.rows import RowReader

MOTIFS = "motifs.parquet"
ABSENT = "absent.parquet"
PAIRS = "pairs.parquet"


class Answer(NamedTuple):
    motifs: pa.Table
    stamp: Stamp


class Results(MotifIndex):
    """A folder <results_dir>/<network>. Each part of it is read when a query first needs it."""

    def __init__(self, folder: PathLike) -> None:
        if not isinstance(folder, str | os.PathLike):
            raise MotiflowError(f"Give the path of results/<network>, not {type(folder).__name__}.")
        self.folder = user_path(folder).absolute()
        with blaming_a_run(self.folder):
            _check_folder(user_path(folder))
            self.file, self.stamp = open_artifact(self.folder / MOTIFS, "motifs")
            vertices, stamp = open_artifact(self.folder / "network" / VERTICES, "vertices")
            vertices.close()
            self._check_origin("network", stamp.input_checksum == self.stamp.input_checksum)
        self.rows = RowReader(self.file)
        labels, columns = stamp.details["vertex_labels"], self.file.schema_arrow.names
        sets = LabelSets.from_json(stamp.details.get("label_sets"))
        super().__init__(self.stamp.parameters, self.stamp.details, labels, columns, sets)

    @cached_property
    def index(self) -> StoredIndex:
        with blaming_a_run(self.folder):
            return StoredIndex(self.folder / "index", self.folder / MOTIFS)

    @cached_property
    def network(self) -> Network:
        with blaming_a_run(self.folder):
            network = load_network(self.folder / "network")
            self._check_origin("network", network.checksum == self.stamp.input_checksum)
        return network

    def hold(self) -> None:
        """Read ahead all that queries on the index need."""
        with self._readable():
            for size in self.sizes:
                self.index.dag(size)
            self.index.classes.hold()

    def answer(self, query: Query, *, use_index: bool = True, threads: int = 1) -> Answer:
        motifs, warnings = self.matching(query, use_index=use_index, threads=threads)
        parameters = {**self.stamp.parameters, "query": asdict(query)}
        stamp = Stamp("motifs", self.stamp.input_checksum, parameters, {"warnings": warnings})
        return Answer(motifs, stamp)

    def occurrences(self, answer: Answer, cap: int | None) -> tuple[pa.RecordBatchReader, Stamp]:
        rows, capped = occurrence_rows(self.network, answer.motifs, cap)
        parameters = {**answer.stamp.parameters, "cap": cap}
        return rows, Stamp(
            "occurrences", self.network.checksum, parameters, {"capped_motifs": capped}
        )

    def roles(self, answer: Answer, threads: int) -> tuple[pa.Table, Stamp]:
        roles = role_rows(self.network, answer.motifs, threads)
        return roles, Stamp("roles", self.network.checksum, answer.stamp.parameters)

    def _occurring(self, query: Query, bag: Bag) -> pa.Table:
        with self._readable():
            places, classes = self.index.places(query.size, bag), self.index.classes
            # The few columns that decide come first, so that whole rows are read for hits only.
            keys = classes.take(places, [*query.columns, ROW])
            rows = whole_numbers(keys[ROW])
            hits = selected(keys, query, rows)
            # The index keeps the classes of a bag together, and motifs.parquet those of a shape.
            if classes.cost(places[hits]) <= self.rows.cost(rows[hits]):
                return classes.take(places[hits]).drop_columns(ROW)
            return self.rows.take(rows[hits])

    @cached_property
    def _absent(self) -> pa.Table:
        return self._beside(ABSENT)

    @cached_property
    def _pairs(self) -> pa.Table | None:
        return self._beside(PAIRS) if (self.folder / PAIRS).is_file() else None

    def _beside(self, name: str) -> pa.Table:
        with self._readable(), blaming_a_run(self.folder):
            table, stamp = read_artifact(self.folder / name, "motifs")
            self._check_origin(name, stamp == self.stamp)
        return table

    def _summary(self, size: int) -> Mapping[str, Any]:
        return self.index.summaries[size]

    def _check_origin(self, name: str, matches: bool) -> None:
        if not matches:
            raise MotiflowError(
                f"{self.folder / name} and {MOTIFS} come from different runs. "
                "Run the workflow to its end."
            )

    @contextmanager
    def _readable(self) -> Iterator[None]:
        try:
            yield
        except (OSError, pa.ArrowInvalid) as error:
            raise MotiflowError(
                f"A file in {self.folder} is damaged ({str(error).strip()}). "
                f"Delete index and {MOTIFS} there, and run the workflow again."
            ) from None


def _check_folder(folder: Path) -> None:
    if (folder / MOTIFS).is_file():
        return
    if not folder.is_dir():
        raise MotiflowError(f"{folder} is not a folder. Name one such as results/<network>.")
    inner = [str(path.parent) for path in sorted(folder.glob(f"*/{MOTIFS}"))]
    remedy = f"Name one network: {listing(inner)}." if inner else "Run the workflow to make it."
    raise MotiflowError(f"{folder} holds no {MOTIFS}. {remedy}")
