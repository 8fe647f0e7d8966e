"""What a user waits for: compiling, the estimates before a run, and the choice of an engine."""

import sys
import tempfile
from pathlib import Path
from typing import Any

import motiflow
from benchmarks.fastest import census_seconds
from benchmarks.harness import argument_parser, load, report, run_process
from motiflow.counting.counter import cheapest_engine, engines_for, request_for
from motiflow.counting.estimate import estimate_cost
from motiflow.graph.network import Network

# A network, then any of "directed", "labels" and "types" (of edges), and a size.
ESTIMATED = [
    "hprd-labels-3",
    "internet_as-labels-types-4",
    "openflights-labels-types-4",
    "celegans-directed-labels-types-4",
    "ecoli_reactions-labels-5",
    "yeast-labels-5",
    "internet_as-labels-5",
    "dblp_cite-directed-5",
    "ecoli_transcription-directed-types-6",
    "circuit_s420-directed-8",
]
CHOSEN = [
    "power-5",
    "yeast-5",
    "yeast-labels-5",
    "ecoli_reactions-labels-5",
    "celegans-labels-5",
    "celegans-directed-5",
    "celegans-directed-types-5",
    "celegans-directed-labels-5",
    "celegans-labels-types-5",
    "ecoli_transcription-directed-types-5",
    "power-6",
    "yeast-6",
    "celegans-6",
    "celegans-labels-6",
]
_FIRST_RUN = "import motiflow as m; m.find_motifs(m.datasets.celegans(), replicates=20)"


def case_of(data: Path, case: str) -> tuple[Network, int]:
    name, *kinds, size = case.split("-")
    options = {"directed": "directed" in kinds, "labels": "labels" in kinds}
    return load(data, name, edge_label="label" if "types" in kinds else None, **options), int(size)


def compile_row(name: str, source: Path | None) -> dict[str, Any]:
    """`find_motifs` on the example with an empty cache, less the same again."""
    with tempfile.TemporaryDirectory() as cache:
        env = {"MOTIFLOW_CACHE_DIR": cache, **({"PYTHONPATH": str(source)} if source else {})}
        first, later = (run_process([sys.executable, "-c", _FIRST_RUN], env=env) for _ in range(2))
    return {"code": name, "first run (s)": first.cpu, "compiling (s)": first.cpu - later.cpu}


def estimate_row(case: str, network: Network, size: int) -> dict[str, Any]:
    table, cost = motiflow.census(network, size), estimate_cost(network, size)
    return {
        "case": case,
        "classes": len(table),
        "estimated / classes": cost.classes / len(table),
        "estimated / occurrences": cost.occurrences / table["count"].sum(),
    }


def choice_row(case: str, network: Network, size: int) -> dict[str, Any]:
    request, row = request_for(network.alphabet, size), {"case": case}
    times = {each.name: census_seconds(network, size, each.name) for each in engines_for(request)}
    for engine in engines_for(request):
        row[f"{engine.name} (s)"] = times[engine.name]
        row[f"{engine.name}, expected"] = engine.seconds(request, network.links)
    chosen = cheapest_engine(request, network.links).name
    return row | {"auto takes": chosen, "chosen / best": times[chosen] / min(times.values())}


def main() -> None:
    parser, parts = argument_parser(__doc__), ["compiling", "estimates", "choice"]
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    parser.add_argument("--cases", nargs="+", help=f"such as {CHOSEN[-2]} or {ESTIMATED[1]}")
    parser.add_argument("--beside", type=Path, help="the src folder of another release")
    arguments = parser.parse_args()
    if "compiling" in arguments.parts:
        rows = [compile_row("this", None)]
        if arguments.beside:
            rows.append(compile_row("the other release", arguments.beside.resolve()))
        report(rows, arguments.out, "compiling")
    for part, row, cases in [
        ("estimates", estimate_row, ESTIMATED),
        ("choice", choice_row, CHOSEN),
    ]:
        if part in arguments.parts:
            cases = arguments.cases or (["dolphins-5"] if arguments.quick else cases)
            rows = [row(case, *case_of(arguments.data, case)) for case in cases]
            report(rows, arguments.out, part)


if __name__ == "__main__":
    main()
