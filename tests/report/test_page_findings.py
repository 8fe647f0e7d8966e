"""The page in a browser: the answer that it leads with, both nulls, and folding."""

from collections import Counter

import numpy as np
import pytest

from label_reference import annotated
from motiflow.report.findings import summarize_file
from motiflow.report.palette import BAR_COLOURS, KIND_COLOURS
from motiflow.stored.artifacts import read_artifact
from motiflow.stored.replicates import read_replicate_counts
from report.runs import FORMAT_1, PLANTED, motif_rows, run_stages
from report.test_page import listed
from support import brute_census


def ids(cards):
    return cards.evaluate_all("(cards) => cards.map((card) => card.dataset.motif)")


def test_the_page_leads_with_the_findings_and_each_tile_lists_its_kind(open_report, planted):
    page, rows = open_report(planted), motif_rows(planted)
    totals = Counter(row["finding"] for row in rows)
    assert (
        page.locator("main h2").first.inner_text()
        == summarize_file(planted / "motifs.parquet").headline()
    )
    assert ids(page.locator("#findings .card"))[0] == PLANTED
    for kind in ("shape", "labels", "avoided", "motif"):
        assert page.inner_text(f".tile.{kind} b") == str(totals[kind])
        page.click(f".tile.{kind}")
        page.wait_for_selector(f"#matches:text-matches('^{totals[kind]} of')")
        assert sorted(listed(page)) == sorted(r["motif"] for r in rows if r["finding"] == kind)
    for name, colour in (KIND_COLOURS | BAR_COLOURS).items():
        assert page.evaluate(f"cssColour('{name}')").upper() == colour


def test_cards_say_what_python_says_and_show_both_nulls(open_report, planted):
    page, rows = open_report(planted), motif_rows(planted)
    summary = summarize_file(planted / "motifs.parquet")
    sentences = page.evaluate(
        """async () => {
            const classes = new Classes((await unpacked("class-data")).classes);
            return Object.fromEntries(classes.motif.map((id, row) => [id, classes.sentence(row)]));
        }"""
    )
    assert sentences == {row["motif"]: summary.sentence(row) for row in rows}
    place = [row["motif"] for row in rows].index(PLANTED)
    card = page.locator("#cards .card").first
    for lane, shuffles in (("random", False), ("shuffled", True)):
        counts = read_replicate_counts(planted, [place], shuffles=shuffles)
        tally = np.unique(counts, return_counts=True)[1]
        bars = card.locator(f".{lane} .bar")
        heights = np.array(bars.evaluate_all("bars => bars.map(b => b.height.baseVal.value)"))
        assert heights / heights.max() == pytest.approx(tally / tally.max(), abs=1e-4)
    card.click()
    for name, columns in {
        "z-score": ("z_score", "shuffle_z"),
        "FDR of an excess": ("fdr", "shuffle_fdr"),
        "p, family-wise": ("p_family", "shuffle_p_family"),
    }.items():
        _, *shown = page.locator("#detail-facts tr", has_text=name).locator("td").all_inner_texts()
        assert list(map(float, shown)) == pytest.approx(
            [rows[place][c] for c in columns], rel=0.006
        )


def test_motifs_fold_under_what_they_build_on(open_report, planted):
    page = open_report(planted)
    motifs = [row for row in motif_rows(planted) if row["finding"] == "motif"]
    assert sorted(listed(page)) == sorted(
        row["motif"] for row in motifs if row["size"] == 3 or row.get("beyond_parts", True)
    )
    larger = sorted(
        row["motif"]
        for row in motifs
        if PLANTED in (row["builds_on"] or []) and not row.get("beyond_parts")
    )
    for section in ("#cards", "#findings"):
        page.locator(f"{section} .unfold").first.press("Enter")
        assert sorted(ids(page.locator(f"{section} .fold .card"))) == larger != []
    page.locator("#cards .unfold").first.click()
    assert page.locator("#cards .fold").count() == 0 and page.is_hidden("#detail")
    page.locator("#findings .fold .card").first.click()
    page.click("#smaller button")
    assert page.inner_text("#detail-id") == PLANTED


def test_shapes_and_label_sets_are_shown_and_fit_a_phone(open_report, planted):
    page = open_report(planted)
    shapes = read_artifact(planted / "shapes.parquet", "shapes")[0].to_pylist()
    loop = next(row for row in shapes if row["shape_name"] == "feed-forward loop")
    assert f"{loop['count']} times" in page.locator("#shapes .card").first.inner_text()
    page.click("#shapes .card")
    page.wait_for_selector("dialog[data-listing=complete]")
    assert f"{loop['count']} occurrences" in page.inner_text("#listing-status")
    page.keyboard.press("Escape")
    triads = {row["triad_code"]: row for row in shapes if row["size"] == 3}
    bars = page.locator("#triads g:has(> .bar)").evaluate_all(
        "(all) => all.map((g) => [g.dataset.triad, g.querySelector('.bar').height.baseVal.value])"
    )
    folds = [abs(np.log2((triads[c]["count"] + 1) / (triads[c]["null_mean"] + 1))) for c, _ in bars]
    heights = np.array([height for _, height in bars])
    assert len(bars) == len(triads) and page.locator("#triads [data-triad]").count() == 13
    assert heights / heights.max() == pytest.approx(np.array(folds) / max(folds), abs=1e-4)
    sets = read_artifact(planted / "label_sets.parquet", "label_sets")[0].to_pylist()
    found = {(*row["labels"], f"{row['count']:,}") for row in sets if row["finding"] != "none"}
    shown = set()
    for line in page.locator("#label-sets tbody tr").all():
        shown.add(tuple(line.locator(".chip, td:nth-child(2)").all_inner_texts()))
        assert line.evaluate("(tr) => tr.cells.length === tr.closest('table').rows[0].cells.length")
    assert set() < shown <= found
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.click("#cards .card")
    page.locator("#involved td").last.scroll_into_view_if_needed()
    assert 0 < page.get_by_text("Close").bounding_box()["y"] < 100


def test_a_run_of_format_1_has_a_page_without_findings_or_a_warning_on_q(open_report):
    page, rows = open_report(FORMAT_1), motif_rows(FORMAT_1)
    assert "Run it again" in page.inner_text("#findings") and page.locator(".tile").count() == 0
    assert "q_value" not in page.inner_text("main")
    p_of = {row["motif"]: row["p_value"] for row in rows}
    assert [p_of[motif] for motif in listed(page)] == sorted(p_of.values())
    page.click("#cards .card")
    page.wait_for_selector("dialog[data-listing=complete]")
    assert "FDR" not in page.inner_text("#detail")


def test_with_each_label_in_turn_the_page_states_what_was_counted(open_report, tmp_path):
    network = annotated(3, "each", loops=True)[0]
    page = open_report(run_stages(tmp_path, network, sizes=(3,), replicates=2))
    occurrences = page.inner_text("#network tbody td:nth-child(2)")
    assert int(occurrences) == sum(brute_census(network, 3).values())
    assert page.inner_text("#null-model dd") == "degree"
    assert "taken in turn" in page.inner_text("#reading")
