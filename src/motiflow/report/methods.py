"""A paragraph for a paper's methods, from what a run really did."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from motiflow.graph.network import Network
from motiflow.nulls.randomize import resolve
from motiflow.nulls.settings import KEEPS, SWAPPING_MODELS, NullModel
from motiflow.report.findings import Summary
from motiflow.report.palette import visible
from motiflow.wording import counted, number

# Each is listed after a paragraph that cites its key.
_REFERENCES = {
    "Besag and Clifford 1989": "Besag J, Clifford P (1989). Generalized Monte Carlo significance "
    "tests. Biometrika 76, 633-642.",
    "Milo et al. 2002": "Milo R, Shen-Orr S, Itzkovitz S, Kashtan N, Chklovskii D, Alon U (2002). "
    "Network motifs: simple building blocks of complex networks. Science 298, 824-827.",
    "Onnela et al. 2005": "Onnela J-P, Saramäki J, Kertész J, Kaski K (2005). Intensity and "
    "coherence of motifs in weighted complex networks. Physical Review E 71, 065103.",
    "Ribeiro and Silva 2014": "Ribeiro P, Silva F (2014). Discovering colored network motifs. "
    "doi:10.1007/978-3-319-05401-8_11.",
}


def methods_text(network: Network, findings: Summary | None) -> str:
    """Of a network without a census, only the data are described."""
    sentences = [*_data(network), *reading_sentences(network)]
    if findings is not None:
        sentences += _census(network, findings)
        sentences += _random_networks(network, findings)
        sentences += _decisions(findings)
    return with_references(" ".join(sentences))


def model_of(network: Network, findings: Summary) -> str:
    """The model that was drawn from. Formats 1 and 2 stored the one that was asked for."""
    return str(resolve(network, NullModel.of_run(findings.parameters)).model)


def with_references(paragraph: str, extra: Mapping[str, str] | None = None) -> str:
    references = {**_REFERENCES, **(extra or {})}
    cited = sorted(text for key, text in references.items() if key in paragraph)
    return "\n\n".join([visible(paragraph), "\n".join(cited)]).rstrip()


def reading_sentences(network: Network) -> list[str]:
    """How the input was linked and cleaned. Columns that were never read change no result."""
    return [note for note in network.reading.get("notes", []) if "not read" not in note]


def listed(items: Iterable[Any]) -> str:
    *first, last = map(str, items)
    return f"{', '.join(first)} and {last}" if first else last


def _data(network: Network) -> Iterator[str]:
    things = [
        counted(network.vertex_count, "vertex", "vertices"),
        counted(network.edge_count, "edge"),
    ]
    for kind, names in (("vertex", network.label_names), ("edge", network.edge_label_names)):
        if len(names) > 1:
            things.append(f"{len(names):,} {kind} labels")
    files = network.reading.get("files")
    kind = "a directed" if network.directed else "an undirected"
    source = f", read from {listed(files)}" if files else ""
    yield f"We analysed {kind} network with {listed(things)}{source}."


def _census(network: Network, findings: Summary) -> Iterator[str]:
    labelled = len(network.label_names) > 1 or len(network.edge_label_names) > 1
    by = "shape and labels (Milo et al. 2002; Ribeiro and Silva 2014)"
    sizes = sorted({*findings.parameters["sizes"], *findings.ranking.sizes[:1].tolist()})
    yield (
        f"With motiflow {findings.version} we counted the connected induced subgraphs of "
        f"{listed(sizes)} vertices, in classes by {by if labelled else 'shape (Milo et al. 2002)'}."
    )
    if estimated := sorted(set(findings.ranking.sizes[findings.ranking.estimated].tolist())):
        yield (
            f"Counts of size {listed(estimated)} were estimated from a sample of "
            f"{number(100 * findings.parameters['sample'])}%."
        )


def _random_networks(network: Network, findings: Summary) -> Iterator[str]:
    settings, model = findings.parameters, model_of(network, findings)
    draws = f"{settings['replicates']:,}"
    shuffles = f"{draws} shuffles of the vertex labels over the unchanged edges"
    if findings.wiring_given:
        yield f"Each count was compared with {shuffles} (model {model})."
    else:
        swaps = f", swaps_per_edge {settings['swaps_per_edge']}" if model in SWAPPING_MODELS else ""
        yield (
            f"Each count was compared with {draws} random networks (model {model}{swaps}), which "
            f"keep {KEEPS[model]}."
        )
        if model == "distance":
            yield (
                "They came from a Metropolis chain that holds the number of links in each band of "
                "length (Besag and Clifford 1989)."
            )
        if network.directed:
            kept = "was kept too" if settings.get("keep_mutual", True) else "was free to vary"
            yield f"The number of mutual pairs {kept}."
        if findings.ranking.shuffled:
            yield f"Each count was also compared with {shuffles}."
    staying = [label for label in findings.fixed_labels if label in network.label_names]
    if staying and (findings.wiring_given or findings.ranking.shuffled):
        yield f"Shuffles left the vertices labelled {listed(staying)} in place."
    if network.blocks is not None and not network.blocks.are_sides:
        yield (
            f"Random networks kept every label within its block ({len(network.blocks.names):,} "
            "blocks), and the number of edges between each two blocks."
        )
    parts = findings.details.get("parts") or {"sizes": []}
    for each in parts["sizes"]:
        verdict = "" if each["can_tell"] else ", which was not enough for a verdict"
        yield (
            f"To ask whether its parts explain a class of size {each['size']}, we drew {draws} "
            f"networks from a Metropolis chain that moves {parts['moves']} and holds the counts of "
            f"labelled {each['holds']} (Besag and Clifford 1989); {each['moved']:.0%} of the "
            f"{parts['moves']} moved and the held counts differed by {each['off']:.1%}{verdict}."
        )
    yield f"The random seed was {settings['seed']}."


def _decisions(findings: Summary) -> Iterator[str]:
    if not findings.ranking.has_findings:
        yield "A p-value is (b + 1) / (r + 1), where b of the r random networks reach the count."
        return
    rate = f"a false discovery rate of {number(100 * findings.parameters['fdr'])}%"
    yield (
        f"We called a class a motif if it was {findings.meanings()['motif']}, at {rate}, estimated "
        "for each size and test by scoring every random network against the others."
    )
    if findings.ranking.judged_sizes:
        yield "A class went beyond its parts if it exceeded the chain's networks at the same rate."
    if findings.ranking.weighted:
        yield (
            "The intensity of a class, the geometric mean of the weights in its occurrences "
            "(Onnela et al. 2005), was tested on both sides, at the same rate, against "
            f"{findings.details['weight_shuffles']:,} shuffles of the weights among links of the "
            "same type, labels and blocks."
        )
    if any(row.get("vertex_count") for row in findings.top(1)):
        yield (
            "For each finding we counted the distinct vertices in its occurrences, and the share "
            "of occurrences that hold the busiest one."
        )
