"""The analyses that a config can ask of a network, beside its census.

Each row of `ANALYSES` gives a section of the config with its checks, a folder of results, a rule
and a job. The Snakefile imports this, so at its top it may need no more than Snakemake does.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from motiflow.errors import MotiflowError
from motiflow.index.query import Listing, Query, QueryFiles, SearchSettings, check_settings
from motiflow.packing.settings import PackedPattern, PackSettings
from motiflow.roles.settings import RoleFiles, RoleSettings
from motiflow.settings import Settings, setting
from motiflow.trees.settings import CommonTreeSettings, TreeSettings

if TYPE_CHECKING:
    from motiflow.graph.network import Network

Values = Mapping[str, Any]  # the settings of an item or of a network, as the config has them


@dataclass(frozen=True, kw_only=True)
class Analysis:
    key: str  # in a network's config, where it holds items by name; also their folder
    about: str
    settings: tuple[type[Settings], ...]
    rule: str
    # `module:function` in pipeline/stages, called with what it reads, an item's settings,
    # `out_dir` and `threads`. If it `draws` for an item, it also gets `null_model`.
    stage: str
    reads: Literal["network", "index", "networks"] = "network"
    draws: Callable[[Values], bool] | None = None
    threads: int = 4
    files: tuple[str, ...]
    optional_files: Mapping[str, str] = field(default_factory=dict)  # by the switch that asks
    patterns: Callable[[Values], Sequence[str]] = lambda item: ()  # each may be a file
    # A job would find these faults too, but late, and with its old results deleted.
    check_config: Callable[[Values, Values], None] = lambda item, network: None
    check_network: Callable[[Values, "Network"], None] = lambda item, network: None


@dataclass(frozen=True, kw_only=True)
class ComparedNetworks(Settings):
    networks: Sequence[str] | None = setting(
        None, "The names of the other networks. Otherwise all those of the config.", filled=True
    )


def compared_networks(name: str, item: Values, known: Iterable[str]) -> list[str]:
    """The networks that an item under the network `name` reads, that one first."""
    return list(dict.fromkeys([name, *(item["networks"] or known)]))


def items_of(network: Values) -> Iterator[tuple[Analysis, str, Values]]:
    """Each item in a network's config, with its analysis and its name."""
    for analysis in ANALYSES.values():
        for name, item in network[analysis.key].items():
            yield analysis, name, item


def _check_query(item: Values, network: Values) -> None:
    if not network["sizes"]:
        raise MotiflowError("A query needs a census. Give the network `sizes`.")
    check_settings(item, network["sizes"], network["null_model"]["absent_classes"])


def _check_labels(item: Values, network: "Network") -> None:
    from motiflow.graph.label_sets import check_bag

    check_bag(list(map(str, item["labels"])), network.label_names, network.label_sets)


def _check_roles(item: Values, network: "Network") -> None:
    from motiflow.roles.cost import check_cost
    from motiflow.stored.roles import check_anndata

    if item["h5ad"]:
        check_anndata()
    if not item["motifs"] and not item["ignore_estimate"]:
        check_cost(network, item["sizes"], item["of"])


def _check_colours(item: Values, network: "Network") -> None:
    from motiflow.trees.colour_graph import check_network, codes_of_labels

    check_network(network, item["ignore_direction"])
    codes_of_labels(network, item["labels"] or ())


_ROWS = (
    Analysis(
        key="queries",
        about="Questions to the index",
        settings=(Query, Listing, QueryFiles),
        rule="query",
        stage="index:run_query",
        reads="index",
        files=("motifs.parquet", "occurrences.parquet"),
        optional_files={"roles": "roles.parquet", "graphml": "occurrences.graphml"},
        check_config=_check_query,
        check_network=_check_labels,
    ),
    Analysis(
        key="searches",
        about="Given patterns to count, list and test",
        settings=(SearchSettings, Listing),
        rule="search",
        stage="search:run_search",
        draws=lambda item: item["significance"],
        files=("motifs.parquet", "occurrences.parquet"),
        patterns=lambda item: item["patterns"],
    ),
    Analysis(
        key="roles",
        about="Tables of how often each vertex or edge takes each role",
        settings=(RoleSettings, RoleFiles),
        rule="roles",
        stage="roles:run_roles",
        files=("roles.parquet",),
        optional_files={"h5ad": "roles.h5ad"},
        patterns=lambda item: item["motifs"] or (),
        check_network=_check_roles,
    ),
    Analysis(
        key="packs",
        about="Sets of embeddings that do not overlap",
        settings=(PackedPattern, PackSettings),
        rule="pack",
        stage="pack:run_pack",
        threads=2,
        files=("embeddings.parquet", "vertices.parquet", "summary.json"),
        patterns=lambda item: [item["pattern"]],
    ),
    Analysis(
        key="trees",
        about="Inferences of colourful trees, which are not induced",
        settings=(TreeSettings,),
        rule="trees",
        stage="trees:run_trees",
        files=("trees.parquet", "label_sets.parquet", "summary.json"),
        check_network=_check_colours,
    ),
    Analysis(
        key="common_trees",
        about="Lists of the colourful trees that this network shares with others",
        settings=(ComparedNetworks, CommonTreeSettings),
        rule="common_trees",
        stage="trees:run_common_trees",
        reads="networks",
        threads=1,
        files=("trees.parquet", "summary.json"),
        check_network=_check_colours,
    ),
)
ANALYSES = {analysis.key: analysis for analysis in _ROWS}
