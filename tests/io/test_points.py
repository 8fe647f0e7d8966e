"""Networks from tables of points and from AnnData."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from motiflow import MotiflowError, read_network

XY = {"coordinates": ["x", "y"]}


def cells(positions, **columns):
    frame = pd.DataFrame(dict(zip("xyz", np.transpose(positions), strict=False)))
    labels = np.resize(list("abc"), len(frame))
    return frame.assign(id=[f"c{row}" for row in frame.index], label=labels, **columns)


def scattered(count=30, axes=2, seed=0):
    return np.random.default_rng(seed).random((count, axes))


def pairs(network):
    edges = [(int(s[1:]), int(t[1:])) for s, t in network.edges().to_numpy()]
    return set(edges) if network.directed else {tuple(sorted(edge)) for edge in edges}


def read(positions, **options):
    return read_network(cells(positions), coordinates=list("xyz")[: len(positions[0])], **options)


def distances(positions):
    return np.linalg.norm(positions[:, None] - positions, axis=2)


@pytest.mark.parametrize("axes", [2, 3])
def test_radius_and_nearest_agree_with_all_distances(axes):
    positions = scattered(axes=axes)
    apart = distances(positions)
    close = {pair for pair in itertools.combinations(range(30), 2) if apart[pair] <= 0.3}
    arcs = {(i, int(j)) for i in range(30) for j in np.argsort(apart[i])[1:4]}
    either_way = {tuple(sorted(arc)) for arc in arcs}
    assert pairs(read(positions, radius=0.3)) == close
    assert pairs(read(positions, nearest=3, directed=True)) == arcs
    assert pairs(read(positions, nearest=3)) == either_way
    assert pairs(read(positions, nearest=3, radius=0.3)) == either_way & close


@pytest.mark.parametrize("axes", [2, 3])
def test_delaunay_links_the_corners_of_empty_spheres(axes):
    positions, expected = scattered(12, axes), set()
    for corners in itertools.combinations(range(12), axes + 1):
        first, others = positions[corners[0]], positions[list(corners[1:])]
        centre = np.linalg.solve(2 * (others - first), (others**2).sum(1) - first @ first)
        away = np.linalg.norm(positions - centre, axis=1)
        if away.min() > away[corners[0]] - 1e-9:
            expected |= set(itertools.combinations(corners, 2))
    assert pairs(read(positions, delaunay=True)) == expected
    short = {pair for pair in expected if distances(positions)[pair] <= 0.4}
    assert pairs(read(positions, delaunay=True, radius=0.4)) == short != expected


def test_points_on_a_line_or_a_plane_and_points_that_coincide():
    line = np.outer([0, 2, 1, 3], [1.0, 2.0, 3.0]) + 1e6
    assert pairs(read(line, delaunay=True)) == {(0, 2), (1, 2), (1, 3)}
    flat = scattered()
    tilted = flat @ np.array([[0.6, 0, 0.8], [0, 1, 0]])
    assert pairs(read(tilted, delaunay=True)) == pairs(read(flat, delaunay=True))
    doubled = read(np.array([[0, 0], [1, 0], [1, 0], [2, 0]]), delaunay=True)
    assert pairs(doubled) == {(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)}
    assert doubled.reading["cleaning"]["coinciding_points"] == 1
    assert read(np.zeros((4, 2)), delaunay=True).edge_count == 6
    assert read(np.zeros((9, 2)), nearest=2, directed=True).edge_count == 18


@pytest.mark.parametrize("rule", [{"nearest": 3}, {"delaunay": True}])
def test_ties_do_not_follow_the_order_of_rows(rule):
    grid = cells(list(itertools.product(range(6), repeat=2)))
    shuffled = grid.sample(frac=1, random_state=1)
    first, second = (read_network(frame, **XY, **rule) for frame in (grid, shuffled))
    assert first.checksum == second.checksum


def test_a_file_keeps_positions_labels_and_lone_points(tmp_path):
    path = tmp_path / "cells.csv"
    path.write_text("X,Y,kind\n0,0,a\n1,0,b\n50,7.5,c\n")
    for coordinates in (["x", "y"], [1, 2]):
        vertices = read_network(path, coordinates=coordinates, radius=1).vertices()
        rows = vertices.sort_values("id").to_numpy().tolist()
        assert rows == [["1", "a", 0, 0], ["2", "b", 1, 0], ["3", "c", 50, 7.5]]


def test_labels_from_a_second_table():
    frame = cells(scattered())
    labels = pd.concat([frame, cells(scattered(31)).tail(1)])[["id", "label"]]
    joined = read_network(frame.drop(columns="label"), labels[::-1], **XY, nearest=2)
    assert joined.checksum == read_network(frame, **XY, nearest=2).checksum


def test_tiles_are_blocks():
    vertices = read(scattered(200) + 3, nearest=2, tiles=0.5).vertices()
    squares = (vertices[["x", "y"]] - vertices[["x", "y"]].min()) // 0.5
    assert len(squares.assign(block=vertices["block"]).drop_duplicates()) == 4
    assert vertices["block"].nunique() == 4


def test_samples_in_one_table_are_warned_of(caplog):
    read_network(cells(scattered(), sample=["s1", "s2"] * 15), **XY, nearest=2)
    assert "motiflow compare" in caplog.text


def test_a_crowd_of_coinciding_points_is_linked_within_itself_without_hubs():
    positions = np.concatenate([np.zeros((50, 2)), np.ones((2, 2)), scattered(10)])
    arcs, apart = pairs(read(positions, nearest=3, directed=True)), distances(positions)
    for point in range(len(positions)):
        lengths = sorted(apart[arc] for arc in arcs if arc[0] == point)
        assert lengths == sorted(apart[point])[1:4]
    assert sorted(target for source, target in arcs if source < 50) == sorted([*range(50)] * 3)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("x,y\n0,0\n1,oops\n", {"radius": 1}, "line 3: the coordinate 'oops' is not a number"),
        ('x,y\n999.5,0\n"1,002",0\n', {"radius": 5}, "line 3: '1,002' may have a decimal"),
        ("x,y\n0,0\n3,4\n", {"radius": 1}, "Raise `radius`.*usually 5 away"),
        ("x,y\n0,0\n", {"delaunay": True}, "1 point, too few"),
        ("x,y\n0,0\n1,1\n", {}, "which points are neighbours"),
        ("x,y\n0,0\n1,1\n", {"nearest": 1, "delaunay": True}, "Choose one of"),
        ("x,y\n0,0\n1,1\n", {"radius": 2, "directed": True}, "mutual"),
        ("x,y\n0,0\n1,1\n", {"radius": float("nan")}, "above 0"),
        ("x,y\n0,0\n1,1\n", {"radius": 2, "edge_label": "x"}, "no table of edges"),
        ("x,y\n0,0\n1,1\n", {"radius": 2, "tiles": 0.1}, "Raise `tiles`"),
        ("x,y,a,b\n0,0,p,q\n1,1,p,q\n", {"radius": 2}, "which of 'a', 'b' holds the labels"),
        ("x,z\n0,0\n1,1\n", {"radius": 2}, "Unknown column or attribute 'y'"),
    ],
)
def test_bad_points(tmp_path, text, options, message):
    (tmp_path / "cells.csv").write_text(text)
    with pytest.raises(MotiflowError, match=message):
        read_network(tmp_path / "cells.csv", **XY, **options)


def test_anndata_as_an_object_and_as_a_file(tmp_path):
    anndata = pytest.importorskip("anndata")
    positions = scattered()
    frame = cells(positions)
    obs = pd.DataFrame({"kind": list(frame["label"]), "area": 1.5}, index=list(frame["id"]))
    graph = sparse.csr_matrix(np.triu(distances(positions) <= 0.3))
    data = anndata.AnnData(obs=obs, obsm={"spatial": positions})
    data.obsp["spatial_connectivities"] = graph
    data.write_h5ad(tmp_path / "tissue.h5ad", convert_strings_to_categoricals=False)
    for given in (data, tmp_path / "tissue.h5ad"):
        stored = read_network(given, vertex_label="kind")
        assert stored.checksum == read(positions, radius=0.3).checksum
        linked = read_network(given, vertex_label="kind", coordinates="spatial", nearest=4)
        assert linked.checksum == read(positions, nearest=4).checksum
        with pytest.raises(MotiflowError, match="Known: 'spatial_connectivities'"):
            read_network(given, connectivities="other")
    (tmp_path / "cut.h5ad").write_bytes((tmp_path / "tissue.h5ad").read_bytes()[:999])
    with pytest.raises(MotiflowError, match="cannot be read as h5ad"):
        read_network(tmp_path / "cut.h5ad")
