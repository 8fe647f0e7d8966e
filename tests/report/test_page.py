"""The page in a browser: its list, query and drawings."""

import re
import xml.etree.ElementTree as ElementTree
from collections import Counter

import numpy as np
import pytest

from label_reference import annotated
from motiflow import Pattern, read_network
from motiflow.report import page_data
from motiflow.report.drawing import pattern_svg
from motiflow.report.palette import Palette
from report.runs import motif_rows, run_stages
from support import make_network, random_network

HOSTILE = [
    "</script><script>document.title='taken'</script>",
    '"><img src=x onerror=alert(1)>',
    "{{ 7 * 7 }}",
    "__proto__",
    "50%, a:b (c)*",
    "<!--",
]
NETWORK = random_network(1, vertices=22, density=0.16, directed=True, labels=3, edge_labels=2)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return run_stages(tmp_path_factory.mktemp("results"), NETWORK)


def ask(page, labels=(), size=3, min_count="", max_p=""):
    page.click("button[type=reset]")
    page.click(f".sizes label:has([value='{size}'])")
    for label in labels:
        page.locator("#legend").get_by_title(label, exact=True).click()
    page.fill("[name=min_count]", str(min_count))
    page.fill("[name=max_p]", str(max_p))


def listed(page):
    """The ids of all matches, as far as "Show more" leads."""
    page.wait_for_selector("#matches[aria-busy=false]")
    return page.evaluate(
        """() => {
            const more = document.getElementById("more");
            while (!more.hidden) more.click();
            return [...document.querySelectorAll("#cards .card")].map((card) => card.dataset.motif);
        }"""
    )


def scan(rows, labels=(), size=3, min_count=0, max_p=1):
    return sorted(
        row["motif"]
        for row in rows
        if row["size"] == size
        and Counter(labels) <= Counter(row["labels"])
        and row["count"] >= min_count
        and row["p_value"] <= max_p
    )


def test_the_live_query_equals_a_plain_scan(open_report, folder):
    page, rows = open_report(folder), motif_rows(folder)
    queries = [
        {},
        {"labels": ["L0", "L0"], "max_p": 0.5},
        {"labels": ["L1", "L2"], "min_count": 2},
        {"labels": ["L0", "L1", "L1"], "size": 4, "max_p": 0.05},
        {"size": 4, "min_count": 2, "max_p": 0.1},
    ]
    for query in queries:
        ask(page, **query)
        assert sorted(listed(page)) == scan(rows, **query) != []
    ask(page, labels=["L0"] * 4)
    assert listed(page) == [] and page.is_visible("#no-match")
    page.click("#bag button")
    assert sorted(listed(page)) == scan(rows, labels=["L0"] * 3)
    assert page.is_hidden("#low-p")
    ask(page, max_p=0.01)
    assert "below 0.05" in page.inner_text("#low-p")


def test_the_list_sorts_and_finds_by_name(open_report, folder):
    page, row_of = open_report(folder), {row["motif"]: row for row in motif_rows(folder)}
    ask(page)
    orders = {"count": ("count", -1), "depletion": ("p_under", 1)}
    for order, (column, sign) in orders.items():
        page.select_option("#sort", order)
        keys = [sign * row_of[motif][column] for motif in listed(page)]
        assert keys == sorted(keys)
    page.fill("[name=text]", "Cascade")
    assert set(listed(page)) == {m for m, row in row_of.items() if row["shape_name"] == "cascade"}


def test_a_point_of_the_plot_opens_its_motif(open_report, folder):
    page = open_report(folder)
    ask(page)
    motif = page.locator("#cards .card").nth(3).get_attribute("data-motif")
    page.fill("[name=text]", motif)
    assert listed(page)[0] == motif
    page.locator("#plot").scroll_into_view_if_needed()
    x, y = page.evaluate(
        """() => {
            const canvas = document.getElementById("plot");
            const pen = canvas.getContext("2d");
            const { data } = pen.getImageData(0, 0, canvas.width, canvas.height);
            // The one point that matches is the only solid patch that is not pale.
            const dark = (at) => data[4 * at + 3] > 150 && data[4 * at] < 200;
            const around = [0, 1, 2].flatMap((y) => [0, 1, 2].map((x) => y * canvas.width + x));
            let pixel = 0;
            while (pixel < data.length && !around.every((step) => dark(pixel + step))) pixel++;
            return [pixel % canvas.width, Math.floor(pixel / canvas.width)];
        }"""
    )
    page.click("#plot", position={"x": x, "y": y})
    assert page.inner_text("#detail-id").startswith(motif)


def shapes_of(svg_text):
    """The words of a drawing, and its numbers."""
    words, numbers = [], []
    for element in ElementTree.fromstring(svg_text):
        for name, value in sorted(element.items()):
            if name in ("fill", "stroke"):
                words.append(value)
            else:
                numbers += map(float, re.findall(r"-?[0-9.]+(?:e-[0-9]+)?", value))
        words += [element.tag, element.text]
    return words, numbers


def network_to_draw(kind):
    if kind == "loops":
        return annotated(1, "each", directed=True, vertices=7, loops=True)[0]
    directed = kind == "directed"
    edges = random_network(3, 8, 0.35 if directed else 0.55, directed, edge_labels=3).edges()
    if kind == "two sides":
        edges["target"] += "'"
        return read_network(edges, directed=False, bipartite=True)
    edges["label"] = edges["label"].map({"e0": "-", "e1": "binds", "e2": "chemical+electrical"})
    labels = {v: ["a", "kinase", "G protein-coupled receptor"][v % 3] for v in range(8)}
    return make_network(edges.to_numpy(), labels, directed)


@pytest.mark.parametrize("kind", ["directed", "undirected", "loops", "two sides"])
def test_the_page_draws_as_python_does(open_report, tmp_path, kind):
    network = network_to_draw(kind)
    page = open_report(run_stages(tmp_path, network, sizes=(2, 4, 6), replicates=2))
    for size in (2, 4, 6):
        ask(page, size=size)
        drawings = page.locator("#cards figure svg").evaluate_all(
            """(all) => all.map((svg) =>
                [svg.closest(".card").dataset.motif, new XMLSerializer().serializeToString(svg)])"""
        )
        assert drawings
        for motif, text in drawings:
            words, numbers = shapes_of(
                pattern_svg(Pattern.from_id(motif), Palette.of_network(network))
            )
            assert shapes_of(text) == (words, pytest.approx(numbers, abs=0.15))


def test_hostile_labels_and_ids_stay_text(open_report, tmp_path):
    ids = [f"{text}{number}" for number, text in enumerate(HOSTILE)]
    edges = [(ids[v - 1], ids[v], HOSTILE[v]) for v in range(len(ids))]
    network = make_network(edges, dict(zip(ids, HOSTILE, strict=True)), directed=True)
    network.reading.update(files=HOSTILE, notes=HOSTILE, columns={"source": HOSTILE[1]})
    folder = run_stages(tmp_path / "<img src=x>", network, sizes=(3,))
    page, rows = open_report(folder), motif_rows(folder)
    assert page.locator("#network li").all_inner_texts() == HOSTILE
    for label, vertex in zip(HOSTILE, ids, strict=True):
        ask(page, labels=[label])
        assert sorted(listed(page)) == scan(rows, [label]) != []
        page.click("#cards .card")
        page.wait_for_selector("dialog[data-listing=complete]")
        assert vertex in page.locator("#examples td").all_inner_texts()
        page.keyboard.press("Escape")
    assert page.title() == "Motifs of <img src=x>"
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 3)


def test_100000_classes_are_held_and_the_rest_is_declared(open_report, tmp_path):
    rng = np.random.default_rng(1)
    edges = {(u, v) for u, v in np.sort(rng.integers(2500, size=(12_000, 2))).tolist() if u != v}
    network = make_network(edges, {v: f"L{v % 250}" for v in range(2500)})
    folder = run_stages(tmp_path, network, sizes=(3,), replicates=2)
    page, rows = open_report(folder), motif_rows(folder)
    assert f"100,000 of the {len(rows):,} classes" in page.inner_text("#partial")
    assert page.inner_text("#matches").startswith("100,000 of 100,000")
    assert page.evaluate("document.querySelectorAll('*').length") < 5000
    page.fill("[name=label_filter]", "l99")
    page.click("#legend button")
    page.fill("[name=min_count]", "2")
    page.fill("[name=max_p]", "0.4")
    assert sorted(listed(page)) == scan(rows, ["L99"], min_count=2, max_p=0.4) != []


def test_limits_on_layouts_and_histograms_are_declared(open_report, folder, monkeypatch):
    monkeypatch.setattr(page_data, "MOST_OUTLINES", 3)
    monkeypatch.setattr(page_data, "MOST_NULL_COUNTS", 0)
    page = open_report(folder)
    assert page.is_visible("#partial")
    page.click("#cards .card")
    assert page.is_visible("#band-note")


def test_a_sampled_census_is_marked_as_estimated(open_report, folder, tmp_path):
    assert "≈" not in open_report(folder).inner_text("main")
    page = open_report(run_stages(tmp_path, NETWORK, sizes=(3, 5), sample=0.5, replicates=2))
    assert page.inner_text("#sampled").startswith("At size 5 ")
    ask(page, size=3)
    assert "about" not in page.inner_text("#cards")
    ask(page, size=5)
    assert page.locator("#cards .sentence").first.inner_text().startswith("about ")
    page.click("#cards .card")
    assert "estimate ± s.e." in page.inner_text("#detail-facts")


def test_classes_of_12_vertices_are_drawn_and_listed(open_report, tmp_path):
    ring = make_network([(v, (v + 1) % 14) for v in range(14)])
    page = open_report(run_stages(tmp_path, ring, sizes=(12,), replicates=1))
    assert page.locator("#cards figure polyline").count() == 11
    page.click("#cards .card")
    page.wait_for_selector("dialog[data-listing=complete]")
    assert "14 occurrences" in page.inner_text("#listing-status")


def test_a_network_without_subgraphs_has_a_page(open_report, tmp_path):
    page = open_report(run_stages(tmp_path, make_network([(0, 1), (2, 3)])))
    assert "no connected subgraph" in page.inner_text("#motifs")
