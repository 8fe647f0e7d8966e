"""Matrices with two sides or with captions, and the motifs of bipartite networks."""

import itertools
from collections import Counter

import networkx
import numpy as np
import pandas
import pytest
import scipy.io
import scipy.sparse

from motiflow import census, read_network
from motiflow.graph.pattern import Pattern, reordered
from motiflow.roles.counts import role_table
from reading import labels_of, read, written_edges
from support import induced_subgraphs


def web(seed, height, width, density=0.5):
    rng = np.random.default_rng(seed)
    counts = rng.geometric(0.3, (height, width)) * (rng.random((height, width)) < density)
    counts[np.arange(max(height, width)) % height, np.arange(max(height, width)) % width] += 1
    plants, bees = [f"plant {n}" for n in range(height)], [f"bee {n}" for n in range(width)]
    return pandas.DataFrame(counts, plants, bees)


@pytest.mark.parametrize("shape", [(2, 2), (3, 2), (2, 7), (5, 5), (70, 4), (12, 30)])
def test_every_form_of_a_web_is_one_network(tmp_path, shape):
    frame = web(1, *shape)
    frame.to_csv(tmp_path / "pandas.csv")
    frame.to_csv(tmp_path / "r.tsv", sep="\t", index_label=False)
    frame.to_excel(tmp_path / "sheet.xlsx")
    frame.to_parquet(tmp_path / "frame.parquet")
    rows = frame.rename_axis(index="row", columns="column").stack().reset_index(name="visits")
    networks = [read_network(given) for given in (frame, *tmp_path.iterdir())]
    networks.append(read_network(rows[rows["visits"] > 0], source=1, target=2, bipartite=True))
    pairs = sorted((bee, plant) for plant, bee, visits in rows.to_numpy() if visits)
    sides = dict.fromkeys(frame.index, "row") | dict.fromkeys(frame.columns, "column")
    for network in networks:
        assert written_edges(network) == " ".join(map("-".join, pairs))
        assert labels_of(network) == sides
        assert network.blocks.are_sides


def test_sides_that_a_file_declares_label_only_on_request(tmp_path):
    scipy.io.mmwrite(tmp_path / "web.mtx", scipy.sparse.coo_array([[1, 1, 0], [0, 1, 1]]))
    (tmp_path / "out.web").write_text("% bip unweighted\n1 1\n1 2\n2 2\n2 3\n")
    for path in tmp_path.iterdir():
        assert read_network(path).blocks.are_sides
        assert set(labels_of(read_network(path)).values()) == {""}
        labels = labels_of(read_network(path, bipartite=True))
        assert labels == {id: id.partition(":")[0] for id in labels}
    assert read_network(networkx.complete_bipartite_graph(2, 3)).blocks.are_sides


def test_sums_and_abundances_are_no_species(tmp_path):
    text = ",x,y,Total\nAbundance,9,9,18\na,1,0,1\nb,2,3,5\n"
    assert written_edges(read(tmp_path, text)) == "a>x b>x b>y"


def test_numbered_groups_above_a_matrix(tmp_path):
    text = ",,FRONT,,,\n,,1,,2,\n,,a,b,c,\nFRONT,a,,4,,a\n,b,,,1,b\n,c,2,,,c\n,,a,b,c,\n"
    assert written_edges(read(tmp_path, text)) == "a>b b>c c>a"


def test_a_slip_in_a_symmetric_matrix(caplog):
    matrix = 1 - np.eye(10)
    matrix[0, 1] = 0
    assert read_network(matrix).edge_count == 89
    assert "All but 1 of 89 arcs" in caplog.text
    caplog.clear()
    assert read_network(matrix, directed=False).edge_count == 45
    assert not caplog.text


def test_a_caption_says_that_the_rows_are_targets(tmp_path):
    text = ",,Pre,,\n,,a,b,c\nPost,a,0,0,1\n,b,2,0,0\n,c,0,3,0\n"
    assert written_edges(read(tmp_path, text)) == "a>b b>c c>a"
    assert written_edges(read(tmp_path, text.replace("Post", "Post-embryonic"))) == "a>c b>a c>b"
    rows = pandas.DataFrame({"pre": [*"abc"], "post": [*"bca"], "n": 1})
    for index, columns in itertools.permutations(("pre", "post")):
        table = rows.pivot_table("n", index, columns, fill_value=0)
        assert written_edges(read_network(table)) == "a>b b>c c>a"


@pytest.mark.parametrize("size", range(2, 7))
def test_counts_and_roles_agree_with_trying_every_set(size):
    network = read_network(web(2, 5, 5, density=0.35))
    counts, roles, patterns, orders = Counter(), Counter(), {}, {}
    for ids, pattern in induced_subgraphs(network, size):
        counts[pattern.id] += 1
        patterns[pattern.id] = pattern
        if str(pattern) not in orders:
            every = itertools.permutations(range(size))
            orders[str(pattern)] = [o for o in every if str(reordered(pattern, o)) == pattern.id]
        for place, vertex in enumerate(ids):
            positions = sorted({order.index(place) for order in orders[str(pattern)]})
            roles[pattern.id, tuple(positions), vertex] += 1
    assert census(network, size).set_index("motif")["count"].to_dict() == counts
    found = role_table(network, list(patterns.values())).to_pylist()
    assert {(r["motif"], tuple(r["positions"]), r["vertex"]): r["count"] for r in found} == roles


@pytest.mark.parametrize(
    ("size", "motifs", "positions"), [(2, 1, 2), (3, 2, 4), (4, 4, 10), (5, 10, 30), (6, 27, 102)]
)
def test_as_many_motifs_and_positions_as_bmotif_has(size, motifs, positions):
    """Simmons et al. 2019, Methods in Ecology and Evolution 10:695."""
    network = read_network(web(3, 9, 9))
    patterns = list(map(Pattern.from_id, census(network, size)["motif"]))
    orbits = {(row["motif"], row["orbit"]) for row in role_table(network, patterns).to_pylist()}
    assert (len(patterns), len(orbits)) == (motifs, positions)
