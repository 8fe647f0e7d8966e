"""Compare groups of samples in one call, in memory."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas
import pyarrow as pa

from motiflow.errors import MotiflowError, thread_count, unknown, whole_number
from motiflow.frames import to_frame
from motiflow.graph.network import Network
from motiflow.graph.pattern import Pattern
from motiflow.io.atomic import PathLike
from motiflow.io.formats.detect import is_path
from motiflow.io.journal import Journal
from motiflow.io.networks import as_network, check_keywords
from motiflow.io.options import Column, ReadOptions
from motiflow.io.study.paths import locate
from motiflow.io.study.read import read_study
from motiflow.report import study as words
from motiflow.report.palette import Palette
from motiflow.samples.census import SampleCensus, count_sample, sample_cost
from motiflow.samples.comparison import Study, compare
from motiflow.samples.density import Makeup, sparsest, thinnings
from motiflow.samples.settings import SCORES, SheetSettings, StudySettings
from motiflow.samples.table import VALUES, combine
from motiflow.settings import Threads, takes
from motiflow.stored.folder import STUDY, paths_among, saving
from motiflow.stored.study import samples_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

logger = logging.getLogger(__name__)

_MOST_DRAWN = 120


@takes(ReadOptions, SheetSettings, StudySettings, Threads)
def compare_samples(
    network: Any = None,
    size: int | Iterable[int] = 3,
    *,
    group: Column | None = None,
    samples: Any = None,
    split_by: Column | None = None,
    subject: Column | None = None,
    nodes: Any = None,
    score: str = StudySettings.score,
    permutations: int = StudySettings.permutations,
    fdr: float = StudySettings.fdr,
    replicates: int = StudySettings.replicates,
    seed: int = StudySettings.seed,
    threads: int = 1,
    outcome: Column | None = None,
    survival: Sequence[Column] | None = None,
    covariates: Sequence[Column] = (),
    strata: Column | None = None,
    match_density: bool = StudySettings.match_density,
    fixed_labels: Sequence[str] = (),
    **reading: Any,
) -> "StudyResult":
    """Find the motifs that go with groups, an outcome or survival, or that all subjects share.

    It counts the motifs of every sample, scores each count against shuffled labels, and tests the
    scores by permuting the subjects. A second test adjusts for abundance, density and a motif's
    parts. The tables equal those of `motiflow compare`.

    Parameters
    ----------
    network
        One table of points or of edges that holds every sample: a path, a frame or AnnData. Or a
        dict from each sample's name to its network. Leave it out if the sheet names the files.
    size
        The number of vertices in a motif, or several numbers.
    nodes
        A table of vertex labels, which is split too if it has the column `split_by`.

    Returns
    -------
    StudyResult

    Examples
    --------
    >>> import motiflow
    >>> study = motiflow.compare_samples(
    ...     motiflow.datasets.simulated_tissues(), size=3, coordinates=["x", "y"], radius=20,
    ...     split_by="image", subject="patient", group="response",
    ... )
    >>> found = study.comparison.set_index("motif")
    >>> found.loc["CD4T,CD8T,Dendritic:0-1,0-2,1-2", "higher_in"]
    'responder'
    """
    settings = StudySettings(
        sizes=size,  # type: ignore[arg-type]
        score=score,
        permutations=permutations,
        fdr=fdr,
        replicates=replicates,
        seed=seed,
        match_density=match_density,
        fixed_labels=fixed_labels,  # type: ignore[arg-type]
    )
    sheet_settings = SheetSettings(
        group=group,
        outcome=outcome,
        survival=survival,  # type: ignore[arg-type]
        covariates=() if covariates is None else covariates,  # type: ignore[arg-type]
        strata=strata,
        subject=subject,
    )
    threads = thread_count(threads)
    check_keywords(reading, compare_samples)
    for each in network.values() if isinstance(network, Mapping) else [network]:
        if isinstance(each, Network):  # then there is nothing to read
            as_network(each, {"nodes": nodes, **reading}, compare_samples)
    journal = Journal()
    design, read = read_study(
        network,
        nodes,
        ReadOptions(split_by=split_by, **reading),
        samples=samples,
        sheet_settings=sheet_settings,
        locate=partial(locate, sheet=samples if is_path(samples) else None),
        settings=settings,
        journal=journal,
    )
    names = {sample.name for sample in design.samples}
    networks = {name: each for name, each in read if name in names}
    largest = max(networks.values(), key=lambda network: network.edge_count)
    sample_cost(largest, settings.sizes, settings.replicates, settings.fixed_labels)

    def count(network: Network) -> SampleCensus:
        return count_sample(network, **settings.counting, threads=threads)

    makeups, thinned = list(map(Makeup.of, networks.values())), []
    if match_density:
        thinning = sparsest(makeups), settings.replicates, settings.seed
        thinned = [list(map(count, thinnings(each, *thinning))) for each in networks.values()]
    table = combine({name: count(each) for name, each in networks.items()}, thinned)
    study = compare(table, design, settings, makeups, journal.warnings)
    for warning in study.warnings[len(study.doubts) :]:  # reading has logged its own
        logger.warning("%s", warning)
    named = network.values() if isinstance(network, Mapping) else [network]
    return StudyResult(study, networks, paths_among(*named, nodes, samples), split_by)


class StudyResult:
    """What `compare_samples` found. Print it, or show it in a notebook, for a summary.

    Examples
    --------
    >>> import motiflow
    >>> study = motiflow.compare_samples(
    ...     motiflow.datasets.simulated_tissues(8), 2, coordinates=["x", "y"], radius=20,
    ...     split_by="image", subject="patient", group="response",
    ... )
    >>> study
    No motif differs between non-responder and responder.
    """

    def __init__(
        self,
        study: Study,
        networks: Mapping[str, Network],
        inputs: Sequence[Path] = (),
        split_by: Column | None = None,
    ) -> None:
        self._study, self._networks, self._inputs = study, networks, inputs
        self._split_by = None if split_by is None else str(split_by)

    @cached_property
    def comparison(self) -> pandas.DataFrame:
        """A row for each motif that was tested, strongest first, as in comparison.parquet."""
        return to_frame(self._study.comparison)

    @cached_property
    def sample_counts(self) -> pandas.DataFrame:
        """A row for each sample and motif, as in sample_counts.parquet."""
        return to_frame(pa.concat_tables(self._study.table.by_sample()))

    @cached_property
    def samples(self) -> pandas.DataFrame:
        """Each `sample` with its `subject` and its part in the design, in the order of `wide`."""
        return to_frame(samples_table(self._study))

    @property
    def networks(self) -> dict[str, Network]:
        """The network of each sample, by name."""
        return dict(self._networks)

    @property
    def warnings(self) -> list[str]:
        """What to know before trusting the statistics. They were logged as well."""
        return list(self._study.warnings)

    def wide(self, values: str = "enrichment") -> pandas.DataFrame:
        """A frame of samples by motifs, such as scikit-learn takes. `samples` has the groups.

        Parameters
        ----------
        values
            "enrichment", "share", "count" or "expected". The first two are the scores that are
            tested, and so are missing where a sample has none.

        Returns
        -------
        pandas.DataFrame

        Examples
        --------
        >>> import motiflow
        >>> study = motiflow.compare_samples(
        ...     motiflow.datasets.simulated_tissues(8), coordinates=["x", "y"], radius=20,
        ...     split_by="image", subject="patient", group="response",
        ... )
        >>> features, classes = study.wide(), study.samples["group"]
        >>> len(features), len(classes)
        (16, 16)
        """
        if values not in VALUES:
            raise MotiflowError(unknown("kind of values", str(values), VALUES))
        table = self._study.table
        motifs = pandas.Index(table.classes["motif"].to_pylist(), name="motif")
        names = pandas.Index(table.samples, name="sample")
        cells = table.scores(values) if values in SCORES else table.values(values)
        return pandas.DataFrame(cells, names, motifs, copy=True)

    def plot(self, top: int = 6, *, heat_map: bool = False) -> "Figure":
        """Draw the strongest findings, each above its scores and whatever they track.

        Parameters
        ----------
        top
            How many motifs to draw.
        heat_map
            Draw them as the rows of a heat map, with a column for each sample.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import motiflow
        >>> study = motiflow.compare_samples(
        ...     motiflow.datasets.simulated_tissues(8), coordinates=["x", "y"], radius=20,
        ...     split_by="image", subject="patient", group="response",
        ... )
        >>> study.plot(top=3).savefig("differences.pdf")
        """
        from motiflow.report.study_figures import differences_figure, heat_figure

        top = whole_number("top", top, 1, _MOST_DRAWN)
        if heat_map:
            return heat_figure(self._study, top)
        return differences_figure(self._study, self._palette, top)

    def plot_tissues(self, motif: str, samples: str | Sequence[str] | None = None) -> "Figure":
        """Draw samples that were built from points, with a motif's occurrences marked.

        Parameters
        ----------
        motif
            A motif id, as in `comparison`.
        samples
            The name of a sample, or several names. Otherwise the median sample of each group, or
            of each half of the subjects.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import motiflow
        >>> study = motiflow.compare_samples(
        ...     motiflow.datasets.simulated_tissues(8), coordinates=["x", "y"], radius=20,
        ...     split_by="image", subject="patient", group="response",
        ... )
        >>> study.plot_tissues("CD4T,CD8T,Dendritic:0-1,0-2,1-2").savefig("tissues.pdf")
        """
        from motiflow.report.study_figures import tissues_figure

        table, column = self._study.table, self._column_of(motif)
        if samples is None:
            chosen = words.typical_samples(
                self._study, self._study.scores(np.array([column]))[:, 0]
            )
        else:
            names = [samples] if isinstance(samples, str) else list(map(str, samples))
            if strangers := [name for name in names if name not in self._networks]:
                raise MotiflowError(unknown("sample", strangers[0], self._networks))
            chosen = [words.Choice(table.samples.index(name), "by name") for name in names]
        whole_number("The number of samples", len(chosen), 1, _MOST_DRAWN)
        panels = [(choice, self._networks[table.samples[choice.sample]]) for choice in chosen]
        for choice, network in panels:
            if network.positions is None:
                name = table.samples[choice.sample]
                raise MotiflowError(f"The sample {name!r} was not built from points.")
        return tissues_figure(self._study, column, panels, self._palette)

    def methods(self) -> str:
        """A paragraph for a paper's methods, from what this study did, and its references.

        Examples
        --------
        >>> import motiflow
        >>> study = motiflow.compare_samples(
        ...     motiflow.datasets.simulated_tissues(8), coordinates=["x", "y"], radius=20,
        ...     split_by="image", subject="patient", group="response",
        ... )
        >>> study.methods()[:38]
        'We analysed 16 samples from 8 subjects'
        """
        from motiflow.report.study_methods import Reading, study_methods

        settings = self._study.settings
        return study_methods(
            self._study, [Reading.of(n, settings) for n in self._networks.values()]
        )

    def annotate(
        self,
        target: Any,
        motifs: str | Sequence[str] | None = None,
        *,
        top: int = 10,
        key: str = "motiflow",
    ) -> None:
        """Write the findings into your AnnData object, or your graphs, as a run's `annotate` does.

        Parameters
        ----------
        target
            The object that holds all the samples, or a dict of objects by sample. It is changed.
        motifs
            Motif ids from `comparison`, to write in place of the findings.
        top
            How many get a column of `obs`, or an attribute.
        key
            The name under which all is written. An earlier annotation under it is replaced.

        Examples
        --------
        >>> import motiflow
        >>> study = motiflow.compare_samples(
        ...     motiflow.datasets.simulated_tissues(8), coordinates=["x", "y"], radius=20,
        ...     split_by="image", subject="patient", group="response",
        ... )
        >>> graph = study.networks["P01a"].to_networkx()
        >>> study.annotate({"P01a": graph}, "CD4T,CD8T,Dendritic:0-1,0-2,1-2")
        """
        from motiflow.api.annotate import Annotation, annotate

        study, top = self._study, whole_number("top", top, 0)
        if motifs is None:
            ids = self.comparison["motif"].iloc[words.strongest(study, study.finding_count)]
        else:
            given = [motifs] if isinstance(motifs, str) else motifs
            columns = list(dict.fromkeys(map(self._column_of, given)))
            ids = study.table.classes["motif"].take(np.array(columns, int)).to_pylist()
        patterns = list(map(Pattern.from_id, ids))
        findings, settings = self.comparison[study.is_finding], asdict(study.settings)
        parts = self._networks, patterns, patterns[:top], findings, settings, self._split_by
        annotate(target, Annotation(*parts), key)

    def save(self, folder: PathLike) -> None:
        """Write the tables, the report and the figures, as `motiflow compare` does.

        Parameters
        ----------
        folder
            Where to write, such as "results/tumours". An earlier study there is replaced. A folder
            is refused if it holds a run, or if a file of your own would be replaced.

        Examples
        --------
        >>> import motiflow
        >>> study = motiflow.compare_samples(
        ...     motiflow.datasets.simulated_tissues(8), coordinates=["x", "y"], radius=20,
        ...     split_by="image", subject="patient", group="response",
        ... )
        >>> study.save("tumours")
        """
        from motiflow.report.study_page import write_study

        with saving(folder, STUDY, self._inputs) as place:
            write_study(self._study, self._networks.values(), place)

    def _column_of(self, motif: str) -> int:
        motifs, own = self._study.table.classes["motif"].to_pylist(), Pattern.from_id(motif).id
        if own not in motifs:
            raise MotiflowError(f"No sample has the motif {motif!r}. Take an id from `comparison`.")
        return int(motifs.index(own))

    @cached_property
    def _palette(self) -> Palette:
        return words.joint_palette(map(Palette.of_network, self._networks.values()))

    def __repr__(self) -> str:
        return words.summary_text(self._study)

    def _repr_html_(self) -> str:
        from motiflow.report.html import render

        study = self._study
        rows = words.described(study, words.strongest(study, 3 if study.finding_count else 10))
        return render(
            "study_notebook.html.j2",
            self._palette,
            study=study,
            words=words,
            rows=rows if study.finding_count else [],
            beside=None if study.has_enough_subjects else words.side_by_side(study, rows),
        )
