"""Working from the page: its address, command, search, files, focus and theme."""

import csv
import io
import shlex
import xml.etree.ElementTree as ElementTree
from collections import defaultdict

import numpy as np
import pandas
import pytest

from motiflow import datasets, find_motifs, read_network
from motiflow.cli.main import main
from report.runs import FORMAT_2, PLANTED, motif_rows, run_stages, saved
from report.test_page import listed
from support import SHARED, induced_subgraphs, make_network, needs_shared, random_network

SVG = "{http://www.w3.org/2000/svg}"
ODD_LABELS = ["CD4(-)CD8(+)", "=SUM(A1)", "-it's, odd"]


@pytest.fixture(scope="module")
def worm(tmp_path_factory):
    folder = tmp_path_factory.mktemp("worm")
    find_motifs(datasets.celegans(), 3, replicates=60).save(folder)
    return folder


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    edges = random_network(1, vertices=12, density=0.15, directed=True).edges().to_numpy()
    labels = {f"N{vertex}": ODD_LABELS[n % 3] for n, vertex in enumerate(sorted(set(edges.flat)))}
    network = make_network([(f"N{u}", f"N{v}") for u, v in edges], labels, directed=True)
    folder = tmp_path_factory.mktemp("odd")
    find_motifs(network, [3, 4], replicates=2, parts_test=False).save(folder)
    return folder, network


def commanded(page, folder, capsys):
    """The ids that the page's commands print."""
    ids = []
    for line in page.inner_text("#command").splitlines():
        _, command, _, *flags = shlex.split(line)
        assert main([command, str(folder), *flags]) == 0
        ids += pandas.read_csv(io.StringIO(capsys.readouterr().out), sep="\t")["motif"].tolist()
    return sorted(ids)


@pytest.mark.parametrize(
    "view",
    [
        "finding=avoided&max_fdr=0.04&max_p=0.02",
        "finding=labels&max_fdr=0.04",
        "finding=any&max_fdr=0.2&min_count=50&label=inter&label=inter",
    ],
)
def test_an_address_gives_the_rows_of_its_command(open_report, worm, capsys, view):
    page = open_report(worm, f"#{view}")
    assert sorted(listed(page)) == commanded(page, worm, capsys) != []
    for card in page.locator("#cards .card").all()[:3]:
        assert ("FDR of a lack" in card.text_content()) or "avoided" not in view


def test_a_tissue_leads_with_its_pairs_and_folds_what_they_explain(open_report, tmp_path, capsys):
    rng = np.random.default_rng(1)
    cells = pandas.DataFrame(rng.random((400, 2)), columns=["x", "y"])
    cells["label"] = np.where(cells["x"] + rng.normal(0, 0.2, 400) > 0.5, "a", "b")
    result = find_motifs(cells, 3, coordinates=["x", "y"], delaunay=True, radius=0.2, replicates=39)
    result.save(tmp_path / "run")
    page = open_report(tmp_path / "run")
    pairs = result.pairs["motif"][result.pairs["finding"] == "motif"].tolist()
    verdicts = result.motifs.set_index("motif")["beyond_parts"].dropna().astype(bool)
    assert page.locator("#findings .card").first.get_attribute("data-motif") in pairs
    assert sorted(listed(page)) == sorted([*pairs, *verdicts.index[verdicts]])
    assert sorted(listed(page)) == commanded(page, tmp_path / "run", capsys)
    page.locator(".folded a").last.click()
    folded = set(result.query(size=3, finding="motif")["motif"]) & set(verdicts.index[~verdicts])
    assert sorted(listed(page)) == sorted(folded) == commanded(page, tmp_path / "run", capsys) != []


def test_reload_and_back_keep_the_view_and_the_focus_stays(open_report, worm):
    page = open_report(worm)
    first = listed(page)
    page.locator("#legend button").first.press("Enter")
    page.locator("[name=min_count]").press_sequentially("100")
    narrowed = listed(page)
    page.locator("#cards .card").nth(1).press("Enter")
    page.reload()
    page.wait_for_selector("dialog[data-listing=complete]")
    assert page.inner_text("#detail-id") == narrowed[1] and listed(page) == narrowed != first
    page.evaluate("history.back()")
    page.wait_for_selector("#detail", state="hidden")
    page.locator("#cards .card").nth(1).press("Enter")
    page.keyboard.press("Escape")
    page.wait_for_function("!location.hash.includes('motif=')")
    assert page.evaluate("document.activeElement.dataset.motif") == narrowed[1]
    page.evaluate("history.go(-4)")  # the closing, the opening, all three digits, and the label
    page.wait_for_selector(f"#matches:text-matches('^{len(first)} of')")
    page.click("#legend button")
    page.locator("#bag button").press("Enter")
    assert page.evaluate("byId('legend').contains(document.activeElement)")
    page.click("button[type=reset]")
    page.locator("#more").press("Enter")
    assert page.locator("#cards .card").nth(24).evaluate("(card) => card.matches(':focus')")


def test_search_takes_vertices_labels_and_names_as_typed(open_report, odd):
    folder, network = odd
    page, rows = open_report(folder, "#finding=any"), motif_rows(folder)
    holding = defaultdict(set)
    for size in (3, 4):
        for ids, pattern in induced_subgraphs(network, size):
            for vertex in ids:
                holding[vertex.lower()].add(pattern.id)
    cascades = {row["motif"] for row in rows if row["triad_code"] == "021C"}
    labelled = {row["motif"] for row in rows if ODD_LABELS[0] in row["labels"]}
    expected = dict(list(holding.items())[:4]) | {
        "021c": cascades,
        "id 12": cascades,
        "cd4(-)cd8(+)": labelled,
    }
    expected["Cascade CD4(-)"] = cascades & labelled
    for text, motifs in expected.items():
        page.fill("[name=text]", text)
        assert set(listed(page)) == motifs != set()
    assert "%28" not in page.inner_text("main") and ODD_LABELS[0] in page.inner_text("#cards code")


def test_odd_labels_stay_text_in_commands_and_spreadsheets(open_report, odd, capsys):
    folder, _ = odd
    page = open_report(folder)
    for label in ODD_LABELS[1:]:
        page.locator("#legend").get_by_title(label, exact=True).click()
    assert sorted(listed(page)) == commanded(page, folder, capsys) != []
    name, text = saved(page, "#matches + button")
    table, row_of = (
        list(csv.DictReader(io.StringIO(text))),
        {r["motif"]: r for r in motif_rows(folder)},
    )
    assert name.endswith("-classes.csv") and [row["motif"] for row in table] == listed(page)
    for row in table:
        truth = row_of[row["motif"]]
        assert row["labels"].lstrip("'") == ", ".join(truth["labels"]) and row["labels"][0] in "'C"
        for column in ("count", "null_mean", "z_score", "shuffle_fdr"):
            assert float(row[column] or 0) == pytest.approx(truth[column] or 0, abs=1e-6)


def test_a_card_is_saved_light_and_with_its_numbers(open_report, planted, browser):
    page = open_report(planted)
    if browser.browser_type.name == "chromium":  # Firefox's driver can do neither
        page.emulate_media(color_scheme="dark")
        assert page.evaluate("getComputedStyle(document.body).backgroundColor") == "rgb(19, 26, 33)"
        with page.expect_download() as download:
            page.click("#findings .card .save")
        assert "feed-forward-loop-of-" in download.value.suggested_filename
    name, text = saved(page, "#cards .card .save")
    texts = list(ElementTree.fromstring(text).iter(f"{SVG}text"))
    words = " ".join(each.text for each in texts)
    assert "feed-forward-loop" in name and name.endswith(".svg") and page.is_hidden("#detail")
    assert page.inner_text("#cards .sentence") in words and "FDR" in words and "SVG" not in words
    assert {each.get("fill") for each in texts if "39 times" in each.text} == {"rgb(38, 49, 61)"}
    plot = ElementTree.fromstring(saved(page, "[data-svg=enrichment] .save")[1])
    assert len(list(plot.iter(f"{SVG}circle"))) > 50 and PLANTED in listed(page)


@needs_shared
def test_no_position_covers_a_line_or_its_head(open_report, tmp_path):
    edges = pandas.read_csv(SHARED / "files/coliInterFullVec.txt", sep=r"\s+", header=None)
    edges.columns = ["target", "source", "sign"]
    edges["sign"] = edges["sign"].map({1: "activator", 2: "repressor", 3: "dual"})
    labels = pandas.DataFrame({"id": range(1, 200), "label": "gene"})
    network = read_network(edges, labels, directed=True, edge_label="sign", loops="mark")
    page = open_report(run_stages(tmp_path, network, replicates=1))
    drawn, covered = page.evaluate(
        """async () => {
            const classes = new Classes((await unpacked("class-data")).classes);
            const covers = (disc, from, to) => {
                const centre = { x: disc.cx.baseVal.value, y: disc.cy.baseVal.value };
                const [way, off] = [between(from, to), between(from, centre)];
                const share = (way.x * off.x + way.y * off.y) / lengthOf(way) ** 2;
                const nearest = moved(from, way, Math.min(Math.max(share, 0), 1));
                return lengthOf(between(nearest, centre)) < disc.r.baseVal.value + 1;
            };
            return [classes.motif.length, classes.motif.filter((_, row) => {
                const drawing = drawPattern(classes.pattern(row), classes.labels, true);
                const discs = [...drawing.querySelectorAll("circle")];
                return discs.length !== classes.size[row] ||
                    [...drawing.querySelectorAll("polygon, polyline")].some((shape) => {
                        const points = [...shape.points];
                        if (shape.tagName === "polygon") points.push(points[0]);
                        const isCovered = (to, i) => discs.some((d) => covers(d, points[i], to));
                        return points.slice(1).some(isCovered);
                    });
            })];
        }"""
    )
    assert drawn > 1000 and covered == []
    assert "inhibition" in page.text_content("#detail") and "itself" in page.text_content("#detail")


def test_a_report_without_findings_announces_none(open_report, tmp_path):
    pairs = [(f"p{u}", f"b{v}") for u in range(6) for v in range(6) if (u + v) % 6 < 2]
    edges = pandas.DataFrame(pairs, columns=["plant", "bee"])
    network = read_network(edges, directed=False, bipartite=True)
    page = open_report(run_stages(tmp_path, network, replicates=20))
    text = page.inner_text("main")
    assert "strongest" not in text and "broader" not in text
    sentences = page.locator("#cards .sentence").all_inner_texts()
    fixed = ["cannot vary" in sentence for sentence in sentences]
    assert fixed == sorted(fixed) and set(fixed) == {False, True}


def test_a_run_of_format_2_has_its_page(open_report):
    page = open_report(FORMAT_2, "#finding=any&parts=beyond&size=9&sort=no&label=no&motif=no")
    assert sorted(listed(page)) == sorted(row["motif"] for row in motif_rows(FORMAT_2))
    assert "motiflow 0.1.0" in page.inner_text("#methods-text")
