"""Query the results of a run from Python."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np
import pandas

from motiflow.errors import MotiflowError, switch, thread_count, whole_number
from motiflow.frames import to_frame
from motiflow.graph.label_sets import askable
from motiflow.graph.pattern import Pattern
from motiflow.index.answers import MotifIndex
from motiflow.index.query import Query
from motiflow.io.atomic import PathLike
from motiflow.report.findings import Summary, summarize_file
from motiflow.report.wording import Row
from motiflow.settings import Threads, takes
from motiflow.stored.artifacts import read_artifact
from motiflow.stored.replicates import read_replicate_counts
from motiflow.stored.results import MOTIFS, Results

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Motifs = pandas.DataFrame | str | Pattern | Iterable[str | Pattern]

_PLOTTED = {"motif", "size", "count", "null_mean", "null_sd"}


class Queries(ABC):
    """What a stored run and a result in memory both answer."""

    def __init__(self, index: MotifIndex) -> None:
        self._index = index

    @property
    def sizes(self) -> list[int]:
        """The sizes that were counted."""
        return list(self._index.sizes)

    @property
    def labels(self) -> list[str]:
        """The network's vertex labels."""
        return askable(self._index.label_names, self._index.label_sets)

    @takes(Query, Threads)
    def query(
        self,
        labels: str | Iterable[str] = (),
        *,
        size: int,
        finding: str | Iterable[str] | None = None,
        beyond_parts: bool | None = None,
        max_finding_fdr: float | None = None,
        max_fdr: float | None = None,
        min_count: int = 0,
        max_p: float | None = None,
        max_q: float | None = None,
        max_p_family: float | None = None,
        max_p_under: float | None = None,
        min_z: float | None = None,
        max_z: float | None = None,
        absent: bool = False,
        sort: str | None = None,
        top: int | None = None,
        uniqueness: bool = False,
        use_index: bool = True,
        threads: int = 1,
    ) -> pandas.DataFrame:
        """Pick classes by their size, labels and statistics.

        Bounds are inclusive, and a null passes none. At a size that was not counted, the query
        counts the network and its replicates itself; the columns that depend on every class of
        the size, such as `fdr` and `finding`, are then null.

        Parameters
        ----------
        use_index
            With False, count afresh even at a size that was counted.

        Returns
        -------
        pandas.DataFrame
            The matching rows of the table of motifs.

        Examples
        --------
        >>> import motiflow
        >>> result = motiflow.find_motifs(motiflow.datasets.celegans(), size=3)
        >>> hits = result.query(["sensory", "motor"], size=3, finding="motif", top=2)
        >>> hits["finding"].tolist()
        ['motif', 'motif']
        """
        query = Query(
            size=size,
            labels=() if labels is None else labels,  # type: ignore[arg-type]
            finding=() if finding is None else finding,  # type: ignore[arg-type]
            beyond_parts=beyond_parts,
            max_finding_fdr=max_finding_fdr,
            max_fdr=max_fdr,
            min_count=min_count,
            max_p=max_p,
            max_q=max_q,
            max_p_family=max_p_family,
            max_p_under=max_p_under,
            min_z=min_z,
            max_z=max_z,
            absent=absent,
            sort=sort,
            top=top,
            uniqueness=uniqueness,
        )
        use_index, threads = switch("use_index", use_index), thread_count(threads)
        return to_frame(self._index.matching(query, use_index=use_index, threads=threads)[0])

    def occurrences(
        self, motifs: Motifs, *, limit: int | None = None
    ) -> Iterator[tuple[str, list[str]]]:
        """List where motifs occur.

        Parameters
        ----------
        motifs
            The rows of a query, or motif ids.
        limit
            The most occurrences to list for each motif.

        Returns
        -------
        iterator
            Pairs of a motif id and the vertex ids of one occurrence, in the order of its labels.

        Examples
        --------
        >>> import motiflow
        >>> result = motiflow.find_motifs(motiflow.datasets.celegans(), size=3, replicates=20)
        >>> len(list(result.occurrences("sensory,inter,motor:0>1,1>2")))
        1841
        """
        from motiflow.matching.search import occurrence_batches  # loads numba

        if limit is not None:
            limit = whole_number("limit", limit, 1)
        patterns = self._patterns(motifs)
        batches = occurrence_batches(self._index.network, patterns, limit=limit) if patterns else ()
        return (
            row
            for batch in batches
            for row in zip(batch["motif"].to_pylist(), batch["vertices"].to_pylist(), strict=True)
        )

    def roles(self, motifs: Motifs, *, threads: int = 1) -> pandas.DataFrame:
        """Count how often each vertex takes each position in the occurrences of motifs.

        Parameters
        ----------
        motifs
            The rows of a query, or motif ids.
        threads
            How many threads to use.

        Returns
        -------
        pandas.DataFrame
            `motif`, `orbit`, `positions`, `vertex` and `count`. An orbit is a set of positions
            that the motif's symmetries exchange.

        Examples
        --------
        >>> import motiflow
        >>> result = motiflow.find_motifs(motiflow.datasets.celegans(), size=3, replicates=20)
        >>> roles = result.roles("sensory,inter,motor:0>1,1>2")
        >>> roles.groupby("orbit")["count"].sum().tolist()
        [1841, 1841, 1841]
        """
        from motiflow.roles.counts import role_table  # loads numba

        threads = thread_count(threads)
        return to_frame(role_table(self._index.network, self._patterns(motifs), threads))

    def plot(self, motifs: Motifs | None = None, *, top: int | None = None) -> "Figure":
        """Draw classes, each above its count and the mean and standard deviation by chance.

        Parameters
        ----------
        motifs
            Motif ids, or rows of a query or of the table of shapes. By default, 6 findings: the
            strongest of the short list at each size.
        top
            How many to draw, at most 60.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import motiflow
        >>> result = motiflow.find_motifs(motiflow.datasets.celegans(), size=3, replicates=20)
        >>> result.plot(top=3).savefig("findings.pdf")
        >>> result.plot("sensory,inter,motor:feed-forward loop").savefig("circuit.svg")
        """
        from motiflow.report.figures import findings_figure

        rows = None if motifs is None else self._rows(motifs)
        return findings_figure(self._summary(), self._index.network, rows, top)

    def plot_network(self, motif: str | Pattern) -> "Figure":
        """Draw the whole network or tissue, with a motif's occurrences marked.

        Vertices stand at their positions, if they have any. Those in more occurrences are larger.

        Parameters
        ----------
        motif
            A motif id, or any other pattern as for `search`. The id of a shape marks it whatever
            its labels.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import motiflow
        >>> result = motiflow.find_motifs(motiflow.datasets.celegans(), size=3, replicates=20)
        >>> result.plot_network("inter,inter,motor:0>1,0>2,1>0,1>2").savefig("worm.png")
        """
        from motiflow.report.network_figure import network_figure

        patterns = self._patterns(motif)
        if len(patterns) != 1:
            raise MotiflowError(f"There are {len(patterns):,} motifs to mark. Give one.")
        return network_figure(self._index.network, patterns[0])

    def annotate(
        self, target: Any, motifs: Motifs | None = None, *, top: int = 10, key: str = "motiflow"
    ) -> None:
        """Write the findings into your AnnData object, networkx graph or igraph graph.

        Each of the top findings becomes a column of `obs`, or an attribute of vertices and edges,
        called `KEY_MOTIF`. It counts the occurrences that hold the cell, vertex or edge.

        An AnnData object also gets the counts of all the findings' roles in `obsm[key]`, as a
        sparse matrix. `uns[key]` has their names in `roles`, the new `obs_columns`, the table of
        `findings` and the `settings`.

        Parameters
        ----------
        target
            The object that the network was read from, or one with the same ids. It is changed.
        motifs
            Motif ids or the rows of a query, to write in place of the findings.
        top
            How many get a column or an attribute.
        key
            The name under which all is written. An earlier annotation under it is replaced.

        Examples
        --------
        >>> import motiflow
        >>> graph = motiflow.datasets.celegans().to_networkx()
        >>> result = motiflow.find_motifs(graph, size=3, replicates=20, vertex_label="label")
        >>> result.annotate(graph, "inter,inter,motor:0>1,0>2,1>0,1>2")
        >>> graph.nodes["AVAR"]["motiflow_inter,inter,motor:0>1,0>2,1>0,1>2"]
        23
        """
        from motiflow.api.annotate import annotate, of_run

        chosen = None if motifs is None else self._patterns(motifs)
        top = whole_number("top", top, 0)
        annotate(target, of_run(self._index.network, self._summary(), chosen, top), key)

    def plot_triads(self) -> "Figure":
        """Draw the profile of a directed network's 13 triads, whatever their labels.

        Each bar is the triad's count over its mean in the replicates. The run needs size 3.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import motiflow
        >>> result = motiflow.find_motifs(motiflow.datasets.celegans(), size=3, replicates=20)
        >>> result.plot_triads().savefig("triads.pdf")
        """
        from motiflow.report.figures import triads_figure

        return triads_figure(self._summary())

    def methods(self) -> str:
        """A paragraph for a paper: the data, its cleaning, the tests and their settings.

        Returns
        -------
        str
            The paragraph, and below it the references that it cites.

        Examples
        --------
        >>> import motiflow
        >>> result = motiflow.find_motifs(motiflow.datasets.celegans(), size=3, replicates=20)
        >>> "compared with 20 random networks" in result.methods()
        True
        """
        from motiflow.report.methods import methods_text

        return methods_text(self._index.network, self._summary())

    @abstractmethod
    def _summary(self) -> Summary: ...

    def _rows(self, motifs: Motifs) -> list[Row]:
        if isinstance(motifs, pandas.DataFrame) and set(motifs) >= _PLOTTED:
            cells = motifs.astype(object).where(motifs.notna(), None)
            return cast(list[Row], cells.to_dict("records"))
        patterns = self._patterns(motifs)
        ids = [pattern.id for pattern in patterns]
        known: dict[str, Row] = {}
        for size in {pattern.size for pattern in patterns} & set(self.sizes):
            classes = self.query(size=size)
            known |= {row["motif"]: row for row in self._rows(classes[classes["motif"].isin(ids)])}
        if missing := [motif for motif in ids if motif not in known]:
            raise MotiflowError(
                f"{missing[0]!r} is not a class of this run. Give ids from the column `motif`, or "
                "the rows of a query."
            )
        return [known[motif] for motif in ids]

    def _patterns(self, motifs: Motifs) -> list[Pattern]:
        from motiflow.api.search import distinct_patterns

        return list(distinct_patterns(self._index.network, motifs))


class TopoIndex(Queries):
    """A stored run of one network, indexed by the vertex labels of its classes.

    Parameters
    ----------
    folder
        The network's folder of results, such as "results/celegans".

    Examples
    --------
    >>> import motiflow
    >>> motiflow.find_motifs(motiflow.datasets.celegans(), size=3, replicates=20).save("worm")
    >>> motiflow.TopoIndex.open("worm").labels
    ['inter', 'motor', 'polymodal', 'sensory']
    """

    def __init__(self, folder: PathLike) -> None:
        self._results = Results(folder)
        self._results.hold()
        super().__init__(self._results)

    @classmethod
    def open(cls, folder: PathLike) -> "TopoIndex":
        """Open a run, and read it ahead so that each query is quick.

        Parameters
        ----------
        folder
            The network's folder of results.

        Examples
        --------
        >>> import motiflow
        >>> motiflow.find_motifs(motiflow.datasets.celegans(), size=3, replicates=20).save("worm")
        >>> motiflow.TopoIndex.open("worm").sizes
        [3]
        """
        return cls(folder)

    def __repr__(self) -> str:
        return f"<TopoIndex of {self._results.folder}: sizes {self.sizes}>"

    def _summary(self) -> Summary:
        return summarize_file(Path(self._results.folder, MOTIFS))


def replicate_counts(
    folder: PathLike, motifs: str | Sequence[str] | None = None, *, shuffles: bool = False
) -> pandas.DataFrame:
    """The counts behind the statistics of a stored run.

    Parameters
    ----------
    folder
        The network's folder of results.
    motifs
        Ids from its motifs.parquet. By default, all of them.
    shuffles
        Give the counts with shuffled labels, in place of those in the replicates.

    Returns
    -------
    pandas.DataFrame
        A row for each random network, and a column for each motif.

    Examples
    --------
    >>> import motiflow
    >>> motiflow.find_motifs(motiflow.datasets.celegans(), size=3, replicates=20).save("worm")
    >>> motiflow.replicate_counts("worm", "sensory,inter,motor:0>1,1>2").shape
    (20, 1)
    """
    path = Path(folder, MOTIFS)
    known = read_artifact(path, "motifs", ["motif"])[0]["motif"].to_pylist()
    wanted = known if motifs is None else [motifs] if isinstance(motifs, str) else list(motifs)
    row_of = {motif: row for row, motif in enumerate(known)}
    rows = [row_of.get(motif if motif in row_of else Pattern.from_id(motif).id) for motif in wanted]
    if None in rows:
        raise MotiflowError(
            f"{path} has no motif {wanted[rows.index(None)]!r}. Give ids from its `motif` column."
        )
    shuffles = switch("shuffles", shuffles)
    counts = read_replicate_counts(folder, np.array(rows, np.int64), shuffles=shuffles)
    return pandas.DataFrame(counts, columns=wanted, copy=False).rename_axis("replicate")
