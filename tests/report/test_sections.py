"""Saved results in the page, and the still figures."""

import json

import pytest

from motiflow import Pattern
from motiflow.pipeline.stages.index import run_query
from motiflow.pipeline.stages.pack import run_pack
from motiflow.pipeline.stages.search import run_search
from motiflow.pipeline.stages.trees import run_common_trees, run_trees
from motiflow.report.page import write_report
from motiflow.stored.artifacts import read_artifact
from motiflow.stored.indexing import build_index
from motiflow.stored.network import save_network
from report.runs import run_stages
from support import make_network, random_network

NETWORK = random_network(4, vertices=20, density=0.2, labels=4)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return run_stages(tmp_path_factory.mktemp("results"), NETWORK, absent_classes=True)


def cards(page, section):
    """The id of each drawn pattern, with its facts."""
    found = {}
    for card in page.locator(f"{section} .card").all():
        names, values = (card.locator(tag).all_inner_texts() for tag in ("dt", "dd"))
        motif = Pattern.from_id(card.locator("svg title").text_content())
        found[str(motif)] = dict(zip(names, values, strict=True))
    return found


def counts(path, kind):
    rows = read_artifact(path, kind)[0].to_pylist()
    return {row["motif"]: f"{row['count']:,}" for row in rows}


def test_queries_searches_and_absent_classes_are_drawn(open_report, folder):
    build_index(folder)
    run_query(folder, {"size": 3, "labels": ["L1"], "top": 4}, folder / "queries/best")
    run_query(folder, {"size": 3, "min_count": 10**6}, folder / "queries/none")
    search = {"patterns": ["triangle", "L0,*,*:path-3"], "induced": False, "significance": True}
    run_search(folder / "network", search, {"replicates": 3}, folder / "searches/mine", 1)
    page = open_report(folder, queries=["best", "none"], searches=["mine"])
    for section, name, kind in (("queries", "best", "motifs"), ("searches", "mine", "search")):
        shown = {motif: facts["count"] for motif, facts in cards(page, f"#{section}").items()}
        assert shown == counts(folder / section / name / "motifs.parquet", kind) != {}
    assert "Nothing was found" in page.inner_text("#queries")
    assert "not induced" in page.inner_text("#searches")
    assert set() < set(cards(page, "#absent")) <= set(counts(folder / "absent.parquet", "motifs"))
    page.click("#queries .card")
    assert page.inner_text("#detail-id") == next(iter(cards(page, "#queries")))


def test_a_network_without_a_census_shows_its_packs(open_report, tmp_path):
    edges = [("<i>a", "b"), ("b", "c"), ("c", "<i>a"), ("c", "d"), ("d", "b")]
    save_network(make_network(edges, probabilities=[0.9, 0.5, 0.8, 0.1, 0.1]), tmp_path / "network")
    run_pack(tmp_path / "network", {"pattern": "triangle", "draws": 500}, tmp_path / "packs/p", 1)
    page = open_report(tmp_path, counted=False, packs=["p"])
    facts = cards(page, "#packs")["0-1,0-2,1-2"]
    assert (facts["embeddings chosen"], facts["expected count"]) == ("1 of 2", "0.3600")
    mean, error = map(float, facts["expected maximum"].split(" ± "))
    assert abs(mean - 0.5 * (1 - 0.28 * 0.99)) < 3 * error < 0.1
    assert facts["draws solved exactly"] == "500 of 500"
    assert page.inner_text("#packs .card header span") == "proven optimal"
    assert "<i>a" in page.locator("#packs td").all_inner_texts()
    assert page.locator("#motifs, #null-model").count() == 0


def test_the_best_trees_of_17_vertices_are_drawn(open_report, tmp_path):
    edges = [(f"{copy}-{v}", f"{copy}-{v // 2}") for copy in range(4) for v in range(2, 19)]
    labels = {vertex: "EC " + vertex.split("-")[1] for edge in edges for vertex in edge}
    save_network(make_network(edges, labels), tmp_path / "network")
    settings = {"size": 17, "min_count": 4, "min_score": 0, "max_trees": 3}
    run_trees(tmp_path / "network", settings, tmp_path / "trees/t", 1)
    page = open_report(tmp_path, counted=False, trees=["t"])
    shown = {motif: facts["count"] for motif, facts in cards(page, "#trees").items()}
    assert shown == counts(tmp_path / "trees/t/trees.parquet", "trees") != {}
    assert page.locator("#trees figure svg").first.locator("text").count() == 17
    assert "not induced" in page.inner_text("#trees")
    assert "Only the best trees were kept" in page.inner_text("#trees .warning")


def test_common_trees_are_drawn_with_each_count_and_a_spent_budget(open_report, tmp_path):
    labels = {1: "A", 2: "B", 3: "C", 4: "C"}
    folders = {"ill": tmp_path / "network", "well": tmp_path / "other"}
    save_network(make_network([(1, 2), (2, 3), (2, 4)], labels), folders["ill"])
    save_network(make_network([(1, 2), (2, 3), (1, 4)], labels), folders["well"])
    for name, budget in (("whole", 100), ("cut", 1)):
        run_common_trees(folders, {"size": 3, "budget": budget}, tmp_path / "common_trees" / name)
    page = open_report(tmp_path, counted=False, common_trees=["whole", "cut"])
    assert cards(page, "#common-trees") == {"B,A,C:0-1,0-2": {"in ill": "2", "in well": "1"}}
    (warning,) = page.locator("#common-trees .warning").all_inner_texts()
    assert "not complete" in warning


def test_the_null_model_and_its_warnings_are_shown(open_report, tmp_path):
    folder = run_stages(tmp_path, NETWORK, sizes=(3,), model="label_shuffle", replicates=2)
    warnings = json.loads((folder / "null_summary.json").read_text())["warnings"]
    page = open_report(folder)
    assert page.locator("main > :first-child .warning").all_inner_texts() == warnings != []
    assert "label_shuffle" in page.inner_text("#null-model")


def test_doubts_from_reading_come_first_even_without_a_census(open_report, tmp_path):
    network = make_network([(0, 1)])
    network.reading.update(warnings=["Are <b> and <B> one label?"])
    save_network(network, tmp_path / "network")
    page = open_report(tmp_path, counted=False)
    assert page.inner_text("main").startswith("Are <b> and <B> one label?")


def test_the_same_results_give_the_same_page(folder, tmp_path):
    for name in "ab":
        write_report(folder, tmp_path / name)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
