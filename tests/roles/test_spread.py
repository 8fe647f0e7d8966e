"""How widely findings are spread, against a listing of their occurrences."""

from collections import Counter

import pytest

import motiflow
from label_reference import annotated
from motiflow.statistics import spread
from support import make_network

COLUMNS = ["vertex_count", "top_vertex_share", "top_vertex"]


def check(network, table):
    is_finding = (table["finding"] != "none") | table["beyond_parts"].eq(True)
    assert table.loc[~is_finding, COLUMNS].isna().all(axis=None)
    findings = table[is_finding].set_index("motif")
    for motif, row in findings.iloc[:: 1 + len(findings) // 12].iterrows():
        occurrences = motiflow.search(network, motif)["vertices"]
        held = Counter(vertex for each in occurrences for vertex in each)
        assert row["vertex_count"] == len(held)
        assert held[row["top_vertex"]] == max(held.values())
        assert row["top_vertex_share"] == pytest.approx(max(held.values()) / len(occurrences))
    return len(findings)


def test_the_findings_of_the_worm_and_its_shapes(monkeypatch):
    monkeypatch.setattr(spread, "ENTRIES_AT_ONCE", 2000)
    result = motiflow.find_motifs(motiflow.datasets.celegans(), size=3, replicates=40)
    assert check(result.network, result.motifs) > 20
    assert check(result.network, result.shapes) > 2


def test_a_vertex_with_several_labels_is_in_an_occurrence_once():
    network, _ = annotated(2, "each", vertices=9)
    result = motiflow.find_motifs(network, size=3, replicates=20, fdr=0.99, model="erdos_renyi")
    assert check(network, result.motifs) > 0


@pytest.fixture
def windmill():
    """Every triangle holds the hub. A long ring gives the rewiring room."""
    blades = [(f"a{i}", f"b{i}") for i in range(15)]
    spokes = [("hub", vertex) for blade in blades for vertex in blade]
    return make_network([*blades, *spokes, *((i, (i + 1) % 150) for i in range(150))])


def test_the_summary_names_a_hub_that_makes_a_motif(windmill, tmp_path):
    result = motiflow.find_motifs(windmill, size=3, replicates=40)
    result.save(tmp_path / "run")
    stored = motiflow.TopoIndex.open(tmp_path / "run").query(size=3, finding="motif")
    assert stored[COLUMNS].to_numpy().tolist() == [[31, 1, "hub"]]
    assert "hub is in 100% of these" in repr(result)


def test_what_would_take_too_long_is_left_empty_and_said(windmill, monkeypatch):
    monkeypatch.setattr(spread, "SECONDS_ALWAYS_ALLOWED", 0)
    monkeypatch.setattr(spread, "SHARE_OF_RUN", 0)
    result = motiflow.find_motifs(windmill, size=3, replicates=40)
    assert result.motifs[COLUMNS].isna().all(axis=None)
    assert any("is left empty" in warning for warning in result.warnings)
