"""The main job in one call: from a network to its findings, in memory."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from numbers import Integral
from pathlib import Path
from typing import Any

import pandas

from motiflow.api.topoindex import Queries
from motiflow.counting.census import count_classes
from motiflow.counting.counter import check_request
from motiflow.counting.settings import Counting
from motiflow.errors import MotiflowError, switch
from motiflow.frames import to_frame
from motiflow.graph.network import Network
from motiflow.index.answers import HeldIndex
from motiflow.io.atomic import PathLike
from motiflow.io.networks import as_network
from motiflow.nulls.randomize import Draws
from motiflow.nulls.settings import NullModel
from motiflow.report.findings import Summary, summarize
from motiflow.settings import Threads, takes
from motiflow.statistics.findings import find
from motiflow.statistics.recounts import Source
from motiflow.statistics.replicates import Census, census_counter, check_run, drawn_sources, recoded
from motiflow.stored.folder import RUN, paths_among, saving
from motiflow.stored.run import holds_another, write_run


@takes(NullModel, Counting, Threads)
def find_motifs(
    network: Any,
    size: int | Iterable[int] = (3, 4),
    *,
    nodes: Any = None,
    replicates: int = NullModel.replicates,
    model: str | None = None,
    seed: int = NullModel.seed,
    swaps_per_edge: int = NullModel.swaps_per_edge,
    label_test: bool = NullModel.label_test,
    fdr: float = NullModel.fdr,
    absent_classes: bool = NullModel.absent_classes,
    fixed_labels: Sequence[str] = (),
    keep_mutual: bool = NullModel.keep_mutual,
    parts_test: bool | None = None,
    sample: float | None = None,
    threads: int = 1,
    keep_counts: bool = False,
    progress: bool = True,
    ignore_estimate: bool = False,
    **reading: Any,
) -> MotifResult:
    """Find the motifs of a network, without files and without Snakemake.

    It counts every class of small connected subgraphs, and compares each count with rewired
    networks, with shuffled labels, and with networks that keep the smaller subgraphs. The tables
    equal those of `motiflow run` with the same settings.

    Parameters
    ----------
    size
        The number of vertices in a motif, or several numbers.
    nodes
        A path or a frame with the vertex labels, as for `read_network`.
    keep_counts
        Keep the counts of every random network in memory. Otherwise at most 64 MB of them are
        kept, and the rest are counted a second time for the tests, and a third for `save`.
    progress
        Show a progress bar on a terminal or in a notebook.

    Returns
    -------
    MotifResult

    Examples
    --------
    >>> import motiflow
    >>> result = motiflow.find_motifs(motiflow.datasets.celegans(), size=3)
    >>> circuit = result.motifs.set_index("motif").loc["inter,inter,motor:0>1,0>2,1>0,1>2"]
    >>> circuit["finding"], int(circuit["count"]), round(circuit["null_mean"])
    ('motif', 94, 25)
    """
    sizes = _sizes(size, threads, sample)
    room = math.inf if switch("keep_counts", keep_counts) else None
    progress = switch("progress", progress)
    ignore_estimate = switch("ignore_estimate", ignore_estimate)
    null_model = NullModel(
        replicates=replicates,
        model=model,
        seed=seed,
        swaps_per_edge=swaps_per_edge,
        label_test=label_test,
        fdr=fdr,
        absent_classes=absent_classes,
        fixed_labels=fixed_labels,
        parts_test=parts_test,
        keep_mutual=keep_mutual,
    )
    inputs = paths_among(network, nodes)
    network = as_network(network, {"nodes": nodes, **reading}, find_motifs)
    draws = Draws(network, null_model, sizes, sample=sample)
    check_run(draws, sample, ignore_estimate=ignore_estimate)
    censuses = [
        Census(*count_classes(network, each, threads=threads, sample=sample, seed=seed), sample)
        for each in sizes
    ]
    counter = census_counter(draws.network.alphabet, recoded(censuses, draws))
    sources = drawn_sources(draws, counter, threads, room=room, progress=progress)
    return MotifResult(draws, censuses, sources, inputs)


class MotifResult(Queries):
    """What `find_motifs` found. Print it, or show it in a notebook, for a summary.

    Examples
    --------
    >>> import motiflow
    >>> result = motiflow.find_motifs(motiflow.datasets.celegans(), size=3, replicates=20)
    >>> len(result.motifs), len(result.shapes)
    (292, 13)
    """

    def __init__(
        self,
        draws: Draws,
        censuses: Sequence[Census],
        sources: Mapping[str, Source],
        inputs: Sequence[Path] = (),
    ) -> None:
        self._censuses, self._sources, self._inputs = censuses, sources, inputs
        self._findings = find(draws, censuses, sources)
        super().__init__(HeldIndex(draws.original, self._findings))

    @property
    def network(self) -> Network:
        """The network, as it was read and cleaned."""
        return self._index.network

    @cached_property
    def motifs(self) -> pandas.DataFrame:
        """A row for each class that occurs, as in motifs.parquet."""
        return to_frame(self._findings.motifs)

    @cached_property
    def shapes(self) -> pandas.DataFrame:
        """The same statistics with the labels ignored, as in shapes.parquet."""
        return to_frame(self._findings.shapes)

    @cached_property
    def label_sets(self) -> pandas.DataFrame:
        """The same statistics with the shape ignored, as in label_sets.parquet."""
        return to_frame(self._findings.label_sets)

    @cached_property
    def pairs(self) -> pandas.DataFrame | None:
        """Where labels are shuffled on given wiring, as in a tissue: `motifs` for size 2.

        It is there whichever sizes were asked for, as in pairs.parquet. Otherwise it is None.
        """
        return None if self._findings.pairs is None else to_frame(self._findings.pairs)

    @property
    def warnings(self) -> list[str]:
        """What to know before trusting the statistics. They were logged as well."""
        return list(self._findings.details["warnings"])

    def save(self, folder: PathLike, *, overwrite: bool = False) -> None:
        """Write a run's folder with its report, which `motiflow query` and `TopoIndex` open.

        Parameters
        ----------
        folder
            Where to write, such as "results/worm". A folder is refused if a run is at work in it,
            if it holds a study, or if a file of your own would be replaced.
        overwrite
            Delete a run of another network or other settings that is already there, with its
            replicates, queries and searches.

        Examples
        --------
        >>> import motiflow
        >>> result = motiflow.find_motifs(motiflow.datasets.celegans(), size=3, replicates=20)
        >>> result.save("worm")
        >>> motiflow.TopoIndex.open("worm").query(size=3).equals(result.query(size=3))
        True
        """
        from motiflow.report.figures import write_figures
        from motiflow.report.page import write_report

        overwrite = switch("overwrite", overwrite)

        def replaces(folder: Path) -> bool:
            is_another = holds_another(folder, self.network, self._findings)
            if is_another and not overwrite:
                raise MotiflowError(
                    f"{folder} holds a run of another network or with other settings. "
                    "Choose another folder, or give overwrite=True."
                )
            return is_another

        with saving(folder, RUN, self._inputs, replaces) as place:
            write_run(place, self.network, self._censuses, self._sources, self._findings)
            write_report(place, place / "report.html")
            write_figures(place, place / "figures")

    def __repr__(self) -> str:
        return self._summary().text()

    def _repr_html_(self) -> str:
        return self._summary().html(self.network)

    def _summary(self) -> Summary:
        return summarize(self._findings)


def _sizes(size: Any, threads: int, sample: float | None) -> list[int]:
    if not isinstance(size, Integral | Iterable) or isinstance(size, str | pandas.DataFrame):
        raise MotiflowError(
            f"size is {type(size).__name__}. Give a whole number such as 3, or a list of them; "
            "a table of vertices goes in as nodes=."
        )
    sizes: list[Any] = list(size) if isinstance(size, Iterable) else [size]
    if not sizes:
        raise MotiflowError("size is empty. Give a whole number such as 3, or a list of them.")
    for each in sizes:
        check_request(each, threads, sample)
    return sorted(set(map(int, sizes)))
