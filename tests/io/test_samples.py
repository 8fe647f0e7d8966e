"""Several images or samples in one table: the doubt, `split_by`, and what all samples share."""

import numpy as np
import pandas as pd
import pytest

from motiflow import MotiflowError, census, compare_samples, read_network
from motiflow.stored.network import load_network, save_network
from reading import labels_of, written_edges

POINTS = {"coordinates": ["x", "y"], "radius": 12, "vertex_label": "kind"}


def images(count=3, cells=200, seed=0):
    rng = np.random.default_rng(seed)
    x, y = rng.uniform(0, 100, (2, count * cells))
    part, kind = np.repeat(np.arange(count), cells), rng.choice(list("ABC"), count * cells)
    return pd.DataFrame({"part": part, "x": x, "y": y, "kind": kind})


def mixed(frame):
    return frame.sample(frac=1, random_state=0).reset_index(drop=True)


def spaced():
    """Cells that keep their distance within an image, as real ones do."""
    frame = images()
    frame[["x", "y"]] = (
        6 * np.column_stack(np.divmod(frame.index % 200, 15)) + frame[["x", "y"]] / 40
    )
    return frame


SEVERAL = {
    "one after the other": images,
    "many": lambda: images(300, 5),
    "mixed, with ids that recur": lambda: mixed(images().assign(ObjectNumber=[*range(200)] * 3)),
    "whose column could pass for ids": lambda: images(10, 30).assign(
        ObjectNumber=[*range(30)] * 10, core_number=lambda frame: frame["part"]
    ),
    "mixed, and closer than cells get": lambda: mixed(spaced()),
    "some on each other": lambda: images(8, 80).eval("x = x + 900 * (part // 2) * (part % 4)"),
    "side by side": lambda: mixed(images().eval("x = x + 200 * part")),
}
ONE = {
    "an attribute at random": lambda: mixed(images()),
    "regions that touch": lambda: images().eval("x = x + 100 * part"),
    "sorted by a coarser type": lambda: images().eval("part = kind == 'A'").sort_values("part"),
    "the rows of a tilted grid": lambda: (
        images()
        .assign(part=np.arange(600) // 30, cell=np.arange(600) % 30)
        .eval("x = 6 * cell + 3 * part\ny = 6 * part - 3 * cell")
    ),
}


@pytest.mark.parametrize("case", SEVERAL)
def test_images_are_told_by_the_data(case):
    (warning,) = read_network(SEVERAL[case](), **POINTS).warnings
    assert "of 'part'" in warning
    assert "--split-by" in warning
    split = read_network(SEVERAL[case](), **POINTS, split_by="part")
    assert not [warning for warning in split.warnings if "'part'" in warning]


@pytest.mark.parametrize("case", ONE)
def test_other_columns_raise_no_doubt(case):
    assert read_network(ONE[case](), **POINTS).warnings == []


def test_a_triangulation_across_the_gap_does_not_hide_images():
    options = {"coordinates": ["x", "y"], "vertex_label": "kind", "delaunay": True}
    assert "of 'part'" in read_network(SEVERAL["side by side"](), **options).warnings[0]


def test_blocks_settle_images_side_by_side_but_not_on_each_other():
    assert not read_network(SEVERAL["side by side"](), **POINTS, blocks="part").warnings
    assert read_network(images(), **POINTS, blocks="part").warnings


def wiring(count=3, seed=0):
    rng = np.random.default_rng(seed)
    source, target = rng.integers(0, 30, (2, count * 60))
    frame = pd.DataFrame(
        {"source": source, "target": target, "part": 1 + np.arange(count * 60) // 60}
    )
    return frame.query("source != target")


def test_edge_tables_of_several_networks():
    def doubts(frame, nodes=None, **options):
        return " ".join(read_network(frame, nodes, directed=True, **options).warnings)

    assert "'part' use the same ids" in doubts(wiring())
    assert not doubts(wiring(), edge_label="part")
    assert not doubts(mixed(wiring()))
    assert not doubts(wiring().eval("part = source // 10").sort_values("part"))
    apart = mixed(wiring().eval("source = source + 30 * part\ntarget = target + 30 * part"))
    assert "'part' share no vertex" in doubts(apart)
    nodes = pd.DataFrame(
        {"id": range(30, 120), "label": list("AB") * 45, "slide": np.arange(90) // 30}
    )
    assert "--blocks" in doubts(apart.drop(columns="part"), nodes)
    assert not doubts(apart.drop(columns="part"), nodes, blocks="slide")


@pytest.mark.parametrize("rule", [{"radius": 12}, {"nearest": 3}, {"delaunay": True, "tiles": 50}])
def test_a_split_network_is_the_sum_of_its_samples(rule, tmp_path):
    frame, options = mixed(images()), {"coordinates": ["x", "y"], "vertex_label": "kind", **rule}
    whole = read_network(frame, split_by="part", **options)
    parts = [read_network(rows, **options) for _, rows in frame.groupby("part")]
    summed = pd.concat(census(part, 3) for part in parts).groupby("motif")["count"].sum()
    assert census(whole, 3).set_index("motif")["count"].to_dict() == summed.to_dict()
    vertices = whole.vertices()
    assert vertices["id"].str.split(":").str[0].tolist() == vertices["sample"].tolist()
    assert vertices.groupby("block")["sample"].nunique().tolist() == [1] * (
        12 if "tiles" in rule else 3
    )
    save_network(whole, tmp_path)
    assert load_network(tmp_path).checksum == whole.checksum
    assert load_network(tmp_path).from_points


def test_ids_that_are_distinct_stay_and_a_sample_without_edges_is_named():
    frame = pd.DataFrame({"id": list("abcde"), "x": [0, 1, 0, 1, 0], "y": 0, "fov": list("ppqqr")})
    network = read_network(frame, coordinates=["x", "y"], radius=1, split_by="fov")
    assert written_edges(network) == "a-b c-d"
    assert "Sample 'r': It is left out" in network.warnings[0]
    with pytest.raises(MotiflowError, match=r"Sample 'p': .* Raise `radius`"):
        read_network(frame, coordinates=["x", "y"], radius=0.1, split_by="fov")


ROWS = [
    (s, a, b, w) for s, w in zip("pqrs", (1, 2, 3, 4), strict=True) for a, b in ("ab", "bc", "cd")
]
EDGES = pd.DataFrame(ROWS, columns=["sample", "source", "target", "weight"])
NODES = pd.DataFrame({"id": list("abcde"), "label": ["CD4T", "B", "CD4T", "B", "lone"]})
SHEET = pd.DataFrame({"sample": list("pqrs"), "group": list("xxyy")})


def study(edges=EDGES, nodes=NODES, samples=SHEET, **options):
    given = {"split_by": "sample", "group": "group", "directed": True, "score": "share"}
    return compare_samples(edges, 2, nodes=nodes, samples=samples, **given | options)


def own_nodes(**last):
    """A vertex table for each sample, with these labels renamed in the last."""
    tables = [NODES] * 3 + [NODES.replace(last)]
    return pd.concat(table.assign(sample=name) for table, name in zip(tables, "pqrs", strict=True))


def test_files_that_were_joined_with_their_headers(tmp_path):
    texts = [rows.to_csv(index=False) + ",,,\n" for _, rows in EDGES.groupby("sample")]
    (tmp_path / "all.csv").write_text("".join(texts))
    given = {"directed": True, "split_by": "sample"}
    network = read_network(tmp_path / "all.csv", **given)
    assert network.checksum == read_network(EDGES, **given).checksum
    assert network.reading["cleaning"] == {"repeated_headers": 3}
    with pytest.raises(MotiflowError, match="only the vertices name their samples, use `blocks`"):
        read_network(EDGES.drop(columns="sample"), own_nodes(), **given)


def test_one_vertex_table_in_another_case():
    edges = EDGES.replace({"a": "A"})
    for network in study(edges, ignore_case=True).networks.values():
        assert labels_of(network) == {"A": "CD4T", "b": "B", "c": "CD4T", "d": "B"}


def test_a_kept_label_need_not_be_in_every_sample():
    networks = study(nodes=own_nodes(CD4T="NK"), keep_labels=["CD4T", "B"]).networks
    assert set(networks["s"].label_names) == {"B", "unknown"}
    with pytest.raises(MotiflowError, match="Unknown vertex label 'CD8T'"):
        study(keep_labels=["CD8T", "B"])


def test_a_loop_need_not_be_in_every_sample():
    edges = pd.concat([EDGES, EDGES.tail(1).assign(source="d")])
    counts = study(edges, None, loops="mark").wide("count")
    assert counts["no_loop,no_loop:0>1"].tolist() == [3, 3, 3, 2]
    whole = read_network(edges, directed=True, split_by="sample", loops="mark")
    assert sorted(census(whole, 2)["count"]) == [1, 11]


def test_all_samples_have_the_same_bins():
    networks = study(weight_bins=2).networks
    names = [name for network in networks.values() for name in network.edge_label_names]
    assert names == ["under_3", "under_3", "from_3", "from_3"]
    with pytest.raises(MotiflowError, match="compares counts, and not weights"):
        study(weight="weight")


@pytest.mark.parametrize(
    ("changes", "doubt"),
    [
        ({"nodes": own_nodes(CD4T="cd4t")}, "Vertex labels that differ"),
        ({"nodes": own_nodes(CD4T="CD4\xa0T"), "keep_labels": ["CD4T"]}, "Vertex labels that"),
        (
            {"edges": EDGES.assign(t=["gap"] * 9 + ["Gap"] * 3), "edge_label": "t"},
            "Edge labels that",
        ),
        ({"samples": SHEET.assign(group=["x", "x", "y z", "y\xa0z"])}, "Groups that differ"),
        (
            {"samples": SHEET.assign(who=["m1", "M1", "m2", "m3"]), "subject": "who"},
            "Subjects that",
        ),
    ],
)
def test_near_twins_across_samples(changes, doubt, caplog):
    study(**changes)
    assert caplog.text.count(doubt) == 1
