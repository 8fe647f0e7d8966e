"""What a run found, in words, in a notebook and in figures."""

import re
import subprocess
import sys
import xml.etree.ElementTree as ElementTree
from collections import Counter

import numpy as np
import pyarrow as pa
import pytest
from matplotlib.image import imread

from motiflow import MotiflowError, Pattern, TopoIndex, __version__, find_motifs
from motiflow.pipeline.launch.hooks import closing_words
from motiflow.report.figures import enrichment_figure, findings_figure, write_figures
from motiflow.report.findings import Summary, summarize_file
from motiflow.report.ranking import rank_motifs
from motiflow.report.wording import readable, title
from motiflow.stored.artifacts import Stamp, read_artifact, write_artifact_parts
from report.runs import FORMAT_1, FORMAT_2, PLANTED, motif_rows, planted_network, run_stages
from support import make_network

PARAMETERS = {"model": "label_pairs", "replicates": 100, "fdr": 0.05}


def row(name, finding="motif", **values):
    return {
        **{"motif": f"{name},B,B:0-1,0-2", "size": 3, "labels": [name, "B", "B"], "count": 78},
        **{"null_mean": 8.0, "null_sd": 2.0, "shuffle_mean": 12.25, "shuffle_sd": 3.0},
        **{"p_value": 0.01, "finding": finding, "shape_name": "path"},
        **{"parts_mean": 20.0, "parts_sd": 3.0, "beyond_parts": None},
        **values,
    }


def names(rows):
    return [each["labels"][0] for each in rows]


def summary(*rows, **parameters):
    return Summary(rank_motifs(pa.Table.from_pylist(rows)), PARAMETERS | parameters)


@pytest.mark.parametrize(
    ("model", "values", "sentence"),
    [
        ("label_pairs", {}, "78 times; 8 after rewiring; 12 with shuffled labels"),
        ("erdos_renyi", {}, "78 times; 8 with random links; 12 with shuffled labels"),
        ("label_shuffle", {"shuffle_mean": None}, "78 times; 8 with shuffled labels"),
        ("degree", {"shuffle_mean": None, "count": 1}, "once; 8 after rewiring"),
        (
            "degree",
            {"count": 50_000, "estimated": True, "null_mean": 0.125, "shuffle_mean": 1234.5},
            "about 50,000 times; 0.13 after rewiring; 1,235 with shuffled labels",
        ),
    ],
)
def test_a_sentence_names_each_test_that_was_run(model, values, sentence):
    assert summary(row("A", **values), model=model).sentence(row("A", **values)) == sentence


def test_the_top_motifs_are_strong_in_both_tests_and_shared_among_the_sizes():
    rows = [
        row("shape", "shape", count=9000),
        row("noisy", shuffle_sd=90.0),
        row("of size 4", count=500, size=4),
        row("one-sided", null_mean=0.1, shuffle_mean=40.0),
        row("sure"),
    ]
    assert names(summary(*rows).top(9)) == ["sure", "one-sided", "noisy", "of size 4"]
    assert names(summary(*rows).top(3)) == ["sure", "one-sided", "of size 4"]
    assert "The parts test is newer than this run" in " ".join(summary(*rows).explanation())


def test_only_motifs_that_go_beyond_their_parts_lead_at_a_judged_size():
    found = summary(
        row("triad"),
        row("explained", size=4, count=900, beyond_parts=False, parts_mean=880.0),
        row("new", size=4, beyond_parts=True),
        row("no motif", "shape", size=4, beyond_parts=True),
        row("unknown", size=4),
    )
    assert names(found.top(9)) == ["triad", "new"]
    assert found.headline() == "1 motif of size 3; 1 motif of size 4 goes beyond its triples"
    text = " ".join(found.text().split())
    assert "1 other motif of size 4 is not shown to go beyond its triples." in text
    assert (
        "For 1 motif the parts test cannot tell." in text and text.count("20 with its parts") == 1
    )


def test_a_tissue_leads_with_its_pairs_and_with_what_only_the_parts_test_finds():
    def tissue(*rows):
        pairs = pa.Table.from_pylist([row("pair", size=2), row("apart", "avoided", size=2)])
        ranking = rank_motifs(pa.Table.from_pylist(rows), pairs, wiring_given=True)
        return Summary(ranking, PARAMETERS | {"model": "label_shuffle"})

    explained = row("explained", beyond_parts=False)
    headline = "1 pair of labels is in excess; no triple goes beyond its pairs"
    assert tissue(explained).headline() == headline
    assert names(tissue(explained).top(5)) == ["pair"]
    assert names(tissue(explained, row("hidden", "none", beyond_parts=True)).top(5)) == [
        "pair",
        "hidden",
    ]


def test_the_summary_says_why_the_parts_test_has_no_verdict():
    ranking = rank_motifs(pa.Table.from_pylist([row("A", size=4)]))
    found = Summary(ranking, PARAMETERS, {"parts": {"note": "It would take a day."}})
    assert found.explanation()[-1] == "It would take a day." and names(found.top(5)) == ["A"]


def test_a_count_that_cannot_vary_gets_no_verdict_and_comes_last():
    fixed = row("fixed", "none", null_mean=78.0, null_sd=0.0, shuffle_mean=None, p_value=1.0)
    found = summary(fixed, row("free", "none", size=4, shuffle_mean=None, p_value=1.0))
    assert found.sentence(fixed) == "78 times; cannot vary after rewiring"
    assert found.ranking.strongest.tolist() == [1, 0]
    assert "cannot test it" in " ".join(found.explanation()) and "broader" not in found.text()


@pytest.mark.parametrize(
    ("values", "remark"),
    [
        ({"vertex_count": 60, "top_vertex_share": 0.61}, "AVAL is in 61% of these."),
        ({"vertex_count": 12, "top_vertex_share": 0.3}, "They all lie among 12 vertices."),
        ({"vertex_count": 60, "top_vertex_share": 0.3}, ""),
        ({"intensity": 2.0, "intensity_mean": 3.0, "intensity_fdr": 0.01}, "Its links are weaker"),
        ({"intensity": 2.0, "intensity_mean": 3.0, "intensity_fdr": 0.5}, ""),
    ],
)
def test_a_narrow_or_weighty_finding_is_flagged(values, remark):
    flagged = row("A", top_vertex="AVAL", **values)
    found = summary(flagged)
    assert len(found.remarks(flagged)) == bool(remark) and remark in found.text()
    assert remark in found.html(make_network([(0, 1)]))


@pytest.mark.parametrize(
    "label", ["CD4(-)CD8(+)", "T cell", "-", "loop:dual", "a,b", "*", "5%", "\0é"]
)
def test_a_readable_id_names_the_same_class(label):
    pattern = Pattern([label, "B"], [(0, 1, label)], True)
    assert Pattern.from_id(readable(pattern.id)).id == pattern.id
    assert (label in readable(pattern.id).rpartition(":")[0]) or set(label) & set(",*%\0")


def test_the_methods_state_what_the_run_did(tmp_path):
    result = find_motifs(planted_network(), 3, replicates=21, seed=7, fdr=0.1, model="degree")
    result.save(tmp_path / "run")
    text = result.methods()
    for fact in ("150 vertices", "21 random networks (model degree", "21 shuffles", "seed was 7"):
        assert fact in text
    assert f"motiflow {__version__}" in text and "of 10%" in text and "Science 298" in text
    assert "Onnela" not in text and "Besag" not in text
    assert (tmp_path / "run/methods.txt").read_text("utf-8") == text + "\n"
    assert TopoIndex(tmp_path / "run").methods() == text
    for older in (FORMAT_1, FORMAT_2):
        assert "motiflow 0.1.0" in TopoIndex(older).methods()


def test_the_methods_and_the_page_cover_lengths_weights_and_parts(tmp_path):
    rng = np.random.default_rng(1)
    edges = planted_network().edges().assign(weight=lambda table: rng.uniform(1, 9, len(table)))
    nodes = planted_network().vertices().assign(x=rng.random(150), y=rng.random(150))
    reading = {"directed": True, "weight": "weight", "coordinates": ["x", "y"]}
    result = find_motifs(edges, [3, 4], nodes=nodes, replicates=19, **reading)
    result.save(tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    for words in ("model distance", "band of length", "labelled triples", "Onnela J-P", "busiest"):
        assert words in result.methods() and words in page
    assert "with lengths kept" in repr(result) and "shuffled weights" in repr(result)


def test_the_profile_of_triads_needs_directions():
    result = find_motifs(planted_network(), 3, replicates=20)
    loop = result.shapes.set_index("triad_code").loc["030T"]
    heights = [bar.get_height() for bar in result.plot_triads().axes[0].patches]
    assert len(heights) == 13
    assert heights[6] == pytest.approx(np.log2((loop["count"] + 1) / (loop["null_mean"] + 1)))
    with pytest.raises(MotiflowError, match="needs a directed network"):
        find_motifs(make_network([(0, 1), (1, 2)]), 3, replicates=1).plot_triads()


def test_without_a_motif_the_text_says_so_and_what_may_help():
    nothing = summary(row("A", "none"))
    assert nothing.text().startswith("No motif among 1 class") and nothing.top(5) == []
    assert "broader labels" in " ".join(nothing.explanation())
    assert "Raise `replicates`" in summary(row("A", "none"), replicates=10).explanation()[-1]
    others = summary(row("A", "shape"), row("C", "shape"), row("D", "avoided"), row("E", "none"))
    assert [each["finding"] for each in others.top(5)] == ["shape", "avoided", "shape"]
    assert "path of A, B \N{MULTIPLICATION SIGN}2 (shape): 78 times" in others.text()


def test_a_file_is_ranked_as_its_table_is(planted, tmp_path):
    table = read_artifact(planted / "motifs.parquet", "motifs")[0]
    path = tmp_path / "motifs.parquet"
    write_artifact_parts(path, table.schema, table.to_batches(37), Stamp("motifs", ""))
    stored, held = rank_motifs(path), rank_motifs(table)
    assert stored.rows(stored.strongest[:200]).equals(table.take(held.strongest[:200]))


def test_a_run_closes_with_its_planted_motif_and_loads_nothing_heavy(planted):
    (planted / "report.html").touch()
    code = (
        "import pathlib, sys; from motiflow.pipeline.launch.hooks import closing_words;"
        "print(closing_words(pathlib.Path(sys.argv[1]), {'sizes': [3]}));"
        "assert not {'pandas', 'matplotlib', 'numba', 'scipy', 'jinja2'} & set(sys.modules)"
    )
    text = subprocess.check_output([sys.executable, "-c", code, planted], text=True)
    totals = Counter(each["finding"] for each in motif_rows(planted))
    assert "1 motif of size 3" in text and f"{totals['labels']} labels " in text
    assert re.search(rf"1\. feed-forward loop of .*: 39 times; .*\n +{PLANTED}\n", text)
    assert text.endswith(f"{planted / 'report.html'}\n")


def test_a_run_of_format_1_claims_no_findings():
    text = closing_words(FORMAT_1, {"sizes": [3]})
    assert "Run it again" in " ".join(text.split()) and "after rewiring" in text
    assert "No motif" not in text


def test_labels_stay_text_in_a_notebook_and_on_a_terminal():
    hostile = row("%3Cscript>%1B", labels=["<script>\x1b", "B", "B"])
    page = summary(hostile).html(make_network([(0, 1)]))
    tags = {element.tag.rpartition("}")[2] for element in ElementTree.fromstring(page).iter()}
    assert "svg" in tags and not tags & {"script", "style"}
    assert "78 times; 8 after rewiring" in page
    assert "\x1b" not in summary(hostile).text()


def test_the_figure_draws_the_counts_of_the_top_findings(planted):
    findings = summarize_file(planted / "motifs.parquet")
    figure = findings_figure(findings, planted_network(), top=2)
    best = next(each for each in motif_rows(planted) if each["motif"] == PLANTED)
    drawing, bars, *others = figure.axes
    assert {text.get_text() for text in drawing.texts} == {"tf", "kinase", "target"}
    widths = [bar.get_width() for bar in bars.patches]
    assert widths == [best["count"], best["null_mean"], best["shuffle_mean"]]
    assert others == []  # the loop explains every larger motif
    assert figure._repr_png_()[0].startswith(b"\x89PNG")
    with pytest.raises(MotiflowError, match="top is 0"):
        findings_figure(findings, planted_network(), top=0)


def test_a_result_draws_the_classes_or_shapes_that_are_asked_for():
    result = find_motifs(planted_network(), 3, replicates=20)

    def widths(motifs, **options):
        panels = result.plot(motifs, **options).axes[1::2]
        return [[bar.get_width() for bar in panel.patches] for panel in panels]

    rows = result.motifs[::-1][:4]
    expected = rows[["count", "null_mean", "shuffle_mean"]].to_numpy().tolist()
    assert widths(rows) == widths(rows["motif"].tolist()) == expected
    assert widths(result.shapes, top=1) == [result.shapes.loc[0, ["count", "null_mean"]].tolist()]
    assert widths("tf,kinase,target:ffl")[0][0] == 39
    with pytest.raises(MotiflowError, match="not a class of this run"):
        result.plot("ffl")
    with pytest.raises(MotiflowError, match="There are 0 motifs"):
        result.plot(rows[:0])


def test_where_labels_mean_nothing_the_summary_names_the_shape_in_excess(tmp_path):
    edges = planted_network().edges()[["source", "target"]].astype(int).to_numpy().tolist()
    labels = dict(enumerate(np.random.default_rng(1).choice(["a", "b"], 150).tolist()))
    result = find_motifs(make_network(edges, labels, directed=True), 3, replicates=39)
    count = result.shapes.set_index("shape_name")["count"]["feed-forward loop"]
    result.save(folder := tmp_path / "run")
    figure_text = " ".join(text.get_text() for text in TopoIndex(folder).plot().texts)
    for text in (repr(result), closing_words(folder, {"sizes": [3]}), figure_text):
        assert "No motif" in text
        assert f"1 shape is in excess: feed-forward loop ({count} times;" in " ".join(text.split())


def test_a_title_names_the_shape_and_the_labels_that_say_something():
    edges = [{"label": sign} for sign in "-++"]
    loop = row("", labels=["no_loop"] * 3, edges=edges, shape_name="feed-forward loop")
    assert title(loop) == "feed-forward loop, linked by + \N{MULTIPLICATION SIGN}2, -"
    assert title(row("A", shape_name=None, triad_code="201")).startswith("two mutual pairs of A")


def test_the_enrichment_figure_has_every_class_under_its_finding(planted):
    panels = enrichment_figure(summarize_file(planted / "motifs.parquet")).axes
    plotted = {
        (size, line.get_label().split()[0]): len(line.get_xdata())
        for size, panel in zip((3, 4), panels, strict=True)
        for line in panel.get_legend_handles_labels()[0]
    }
    assert +Counter(plotted) == Counter((r["size"], r["finding"]) for r in motif_rows(planted))


@pytest.mark.parametrize("run", ["format 1", "no subgraphs"])
def test_both_figure_files_are_always_written(tmp_path, run):
    empty = make_network([(0, 1)])
    folder = FORMAT_1 if run == "format 1" else run_stages(tmp_path, empty, (3,), replicates=1)
    write_figures(folder, tmp_path / "figures")
    assert ElementTree.parse(tmp_path / "figures/top_motifs.svg").getroot().tag.endswith("svg")
    assert imread(tmp_path / "figures/enrichment.png").std() > 0
