"""Make edges.tsv and nodes.tsv from the wheel of cect 0.3.5: `python derive.py WHEEL`."""

import csv
import sys
from collections import defaultdict
from collections.abc import Container
from pathlib import Path
from zipfile import ZipFile

HERE = Path(__file__).parent

# The first mark found in a cell's type decides. Other cells are glia and muscles.
LABEL_OF_MARK = {
    "polymodal": "polymodal",
    "motor neuron": "motor",
    "interneuron": "inter",
    "Linker to pharynx": "inter",
    "Amphid": "sensory",
    "Cephalic": "sensory",
    "Mechanosensory": "sensory",
    "O2, CO2": "sensory",
    "Phasmid": "sensory",
    "Touch": "sensory",
}


def read_rows(wheel: ZipFile, name: str, delimiter: str) -> list[dict[str, str]]:
    lines = wheel.read(f"cect/data/{name}").decode().splitlines()
    return list(csv.DictReader(lines, delimiter=delimiter))


def neuron_rows(wheel: ZipFile) -> dict[str, tuple[str, str]]:
    """The label and the organ of each neuron."""
    rows: dict[str, tuple[str, str]] = {}
    for cell in read_rows(wheel, "all_cell_info.csv", ","):
        organ = "pharynx" if cell["Type"].startswith("Pharyngeal") else "soma"
        for mark, label in LABEL_OF_MARK.items():
            if mark in cell["Type"]:
                rows.setdefault(cell["Cell name"], (label, organ))
    return rows


def arc_labels(wheel: ZipFile, neurons: Container[str]) -> dict[tuple[str, str], str]:
    kinds = defaultdict(set)
    for row in read_rows(wheel, "aconnectome_white_1986_whole.csv", "\t"):
        pre, post = row["pre"], row["post"]
        if pre != post and pre in neurons and post in neurons:
            kinds[pre, post].add(row["type"])
            if row["type"] == "electrical":
                kinds[post, pre].add("electrical")
    return {arc: found.pop() if len(found) == 1 else "both" for arc, found in kinds.items()}


def write_table(name: str, rows: list[tuple[str, ...]]) -> None:
    (HERE / name).write_text("".join("\t".join(row) + "\n" for row in rows), encoding="utf-8")


def main(wheel_path: str) -> None:
    with ZipFile(wheel_path) as wheel:
        neurons = neuron_rows(wheel)
        arcs = arc_labels(wheel, neurons)
    connected = sorted({neuron for arc in arcs for neuron in arc})
    nodes = [(neuron, *neurons[neuron]) for neuron in connected]
    write_table("nodes.tsv", [("id", "label", "organ"), *nodes])
    edges = sorted((*arc, label) for arc, label in arcs.items())
    write_table("edges.tsv", [("source", "target", "label"), *edges])


if __name__ == "__main__":
    main(sys.argv[1])
