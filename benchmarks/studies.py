"""Studies, on the tumours of Keren et al.: squidpy's pairs, time, and an earlier release.

--data is a folder with cells.tsv.gz (sample, x, y, label) and samples.tsv (sample, group).
"""

import logging
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.harness import argument_parser, report, run_process
from motiflow import Network, compare_samples, find_motifs

RADIUS = 40.005
READING: dict[str, Any] = {"coordinates": ["x", "y"], "radius": RADIUS, "split_by": "sample"}
SHUFFLES = 200
COPIES = 10
COMMAND = [sys.executable, "-m", "motiflow", "compare", "cells.tsv", "--size", 3, 4, "--cores", 2]
COMMAND += ["--split-by", "sample", "--group", "group", "--coordinates", "x", "y"]
COMMAND += ["--radius", RADIUS, "--out", "out"]
CALL = f"import motiflow; motiflow.compare_samples('cells.tsv', [3, 4], group='group', **{READING})"

Networks = dict[str, Network]
Row = dict[str, Any]


def beside_squidpy(
    cells: pd.DataFrame, networks: Networks, counts: pd.DataFrame, python: Path
) -> Row:
    """squidpy links the cells itself, so equal counts also show that the graphs are the same."""
    with tempfile.TemporaryDirectory() as folder:
        script, out = Path(__file__).with_name("squidpy_pairs.py"), Path(folder, "pairs.tsv")
        cells.to_csv(Path(folder, "cells.tsv"), sep="\t", index=False)
        run_process([python, "-I", script, Path(folder, "cells.tsv"), RADIUS, SHUFFLES, out])
        theirs = pd.read_csv(out, sep="\t")
    shuffling: dict[str, Any] = {"model": "label_shuffle", "replicates": SHUFFLES}
    runs = {n: find_motifs(each, 2, progress=False, **shuffling) for n, each in networks.items()}
    ours = pd.concat({name: run.motifs for name, run in runs.items()}, names=["sample"])
    ours = ours.reset_index("sample")[["sample", "motif", "labels", "z_score"]].merge(counts)
    ours["first"], ours["second"] = ours["labels"].map(min), ours["labels"].map(max)
    both = ours.merge(theirs[theirs["pairs"] > 0], how="outer")
    finite = both[np.isfinite(both["z"]) & np.isfinite(both["z_score"])]
    clear = both[both["z"].abs() > 1]
    return {
        "pairs of types": len(both),
        "equal counts": (both["count"] == both["pairs"]).sum(),
        "z beyond 1 in squidpy": len(clear),
        "same sign of enrichment": (np.sign(clear["z"]) == np.sign(clear["enrichment"])).sum(),
        "correlation of z-scores": f"{finite['z'].corr(finite['z_score']):.4f}",
        "median ratio of z-scores": (clear["z_score"] / clear["z"]).median(),
    }


def whole_runs(cells: pd.DataFrame, sheet: pd.DataFrame, copies: int) -> list[Row]:
    """`motiflow compare` from a file to the report. Copies of a tumour lie side by side."""
    cells, width = cells.merge(sheet), 1.1 * cells["x"].max()
    moved = [cells.assign(x=(cells["x"] + copy * width).round(2)) for copy in range(copies)]
    renamed = [each.assign(sample=each["sample"] + f"-{n}") for n, each in enumerate(moved)]
    cases = {
        "warming up": cells[cells["x"] < width / 10],
        "tnbc": cells,
        f"{copies} times the samples": pd.concat(renamed),
        f"{copies} times the cells in each": pd.concat(moved),
    }
    rows = []
    for case, table in cases.items():
        with tempfile.TemporaryDirectory() as folder:
            table.to_csv(Path(folder, "cells.tsv"), sep="\t", index=False)
            usage = run_process(COMMAND, Path(folder))
        costs = {"wall (s)": usage.wall, "CPU (s)": usage.cpu, "largest job (MB)": usage.megabytes}
        rows.append({"study": case, "cells": len(table), **costs})
    return [row | {"over tnbc": row["wall (s)"] / rows[1]["wall (s)"]} for row in rows[1:]]


def beside_release(cells: pd.DataFrame, sheet: pd.DataFrame, peer: Path) -> list[Row]:
    """The command and the call, here and in the checkout of an earlier release."""
    cells = cells.merge(sheet)

    def seconds(command: list[Any], checkout: Path, table: pd.DataFrame) -> float:
        with tempfile.TemporaryDirectory() as folder:
            table.to_csv(Path(folder, "cells.tsv"), sep="\t", index=False)
            return run_process(command, Path(folder), {"PYTHONPATH": str(checkout / "src")}).wall

    checkouts, rows = (Path(__file__).resolve().parents[1], peer), []
    for checkout in checkouts:  # to compile
        seconds(COMMAND, checkout, cells[cells["x"] < cells["x"].max() / 10])
    for name, command in {"command": COMMAND, "call": [sys.executable, "-c", CALL]}.items():
        ours, theirs = (seconds(command, checkout, cells) for checkout in checkouts)
        rows.append({"by": name, "now (s)": ours, "release (s)": theirs, "ratio": ours / theirs})
    return rows


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("part", choices=["squidpy", "time", "release"])
    parser.add_argument("--peer", type=Path, help="a Python with squidpy, or a checkout")
    arguments = parser.parse_args()
    if not arguments.data or (arguments.part != "time" and not arguments.peer):
        parser.error("Give --data, and for all parts but time also --peer.")
    logging.getLogger("motiflow").setLevel(logging.ERROR)
    cells = pd.read_csv(arguments.data / "cells.tsv.gz", sep="\t")
    sheet = pd.read_csv(arguments.data / "samples.tsv", sep="\t")
    if arguments.quick:
        sheet = sheet.groupby("group").head(2)
        cells = cells[cells["sample"].isin(sheet["sample"]) & (cells["y"] < 500)]
    study = compare_samples(cells, 2, samples=sheet, group="group", **READING)
    if arguments.part == "squidpy":
        rows = [beside_squidpy(cells, study.networks, study.sample_counts, arguments.peer)]
    elif arguments.part == "release":
        rows = beside_release(cells, sheet, arguments.peer.resolve())
    else:
        rows = whole_runs(cells, sheet, 2 if arguments.quick else COPIES)
    report(rows, arguments.out, f"studies_{arguments.part}")


if __name__ == "__main__":
    main()
