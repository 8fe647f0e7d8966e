"""The quick scale, from the command to the page."""

import re
import shutil

import pandas
import pytest

from motiflow.paper.display.catalogue import catalogue, is_timing
from motiflow.paper.display.page import write_page
from motiflow.paper.display.stage import TABLE_KIND, write_result
from motiflow.paper.experiments.stage import EXPERIMENTS, run_experiment
from motiflow.paper.inputs.plan import Plan
from motiflow.stored.artifacts import read_artifact
from support import ROOT, SHARED, needs_shared
from workflows import snakemake

pytestmark = needs_shared
CONFIG = {"paper_data": str(SHARED / "networks"), "paper_scale": "quick", "paper_mirror": None}
CONFIG["paper_download"] = False


def paper(folder, *arguments, data=CONFIG["paper_data"], succeeds=True):
    for name in ("resources", "config"):
        if not (folder / name).exists():
            shutil.copytree(ROOT / name, folder / name)
    config = "--config", f"paper_data={data}", "paper_scale=quick"
    return snakemake(folder, "paper", *arguments, *config, succeeds=succeeds)


def check_counts(table):
    assert table("gtries_table1")["classes"].tolist() == [2, 6, 21, 112]
    assert table("gtries_table3")["classes"].tolist() == [21, 101, 633]
    assert round(table("promote_table4")["expected_count"][0], 4) == 87.2108
    assert table("glabtrie_gtrie")["count"].sum() == 3800
    assert table("glabtrie_topoindex")["counts"].explode().sum() == 1_139_439
    assert table("coloured_table2")["classes"].tolist() == [10, 50]
    assert table("trees_real_and_random")["real_trees"].tolist() == [106, 1097]
    assert table("trees_incremental")["direct_trees"].tolist() == [1753]
    baselines = table("promote_baselines")
    assert (baselines["promote"] > baselines[["threshold", "binary", "sampling"]].max(axis=1)).all()
    times = table("promote_times")
    assert len(times) == 6
    assert times["mean_seconds"].between(times["fastest_seconds"], times["slowest_seconds"]).all()
    last = table("trees_variance").iloc[-1]
    assert abs(last["sample_variance"] - last["variance"]) < 4 * last["sample_variance_sd"]
    assert last["sample_variance_sd"] < last["variance"] / 5
    by_labels = table("glabtrie_table5")
    assert (by_labels["not_run"] != "").tolist() == [False, False, True]
    assert by_labels["index_seconds"].isna().tolist() == [False, False, True]


def check_page(out):
    page = " ".join((out / "index.html").read_text(encoding="utf-8").split())
    links = re.findall(r'href="([^#"]+)"', page)
    assert len(links) == 3 * len(catalogue("results"))
    assert all((out / link).stat().st_size > 1000 for link in links)
    for words in (
        "This is the quick scale",
        "published (times from another machine)",
        "Not the paper's own data or labels: ecoli_reactions",
        "MOTUS and Torque",
    ):
        assert words in page


def check_page_without_two_networks(out, page):
    data = page.with_name("data")
    data.mkdir()
    for folder in (SHARED / "networks").iterdir():
        if folder.name not in ("ecoli_reactions", "polblogs"):
            (data / folder.name).symlink_to(folder)
    plan = Plan.from_config(CONFIG | {"paper_data": str(data)}, out / "downloads")
    names = [
        name for name, entry in catalogue("results").items() if plan.can_run(entry["experiment"])
    ]
    tables = [out / "tables" / f"{name}.parquet" for name in names]
    write_page(plan, tables, [out / "figures" / f"{name}.png" for name in names], page)
    text = page.read_text(encoding="utf-8")
    assert "ecoli_reactions: paper_data has no ecoli_reactions/edges.tsv" in text
    assert text.count("Not run, for want of ecoli_reactions") == 3
    assert text.count("Made without polblogs") == 1


def check_second_run(out, again):
    """In this process, whose hash seed and order of work are not those of the jobs."""
    plan = Plan.from_config(CONFIG, out / "downloads")
    for experiment in EXPERIMENTS:
        folders = {name: out / "networks" / name for name in plan.networks(experiment)}
        run_experiment(
            experiment, folders, plan.experiment(experiment), again / f"{experiment}.parquet"
        )
    for name, entry in catalogue("results").items():
        first, second = out / "tables" / f"{name}.parquet", again / "table.parquet"
        steady = [column for column in pandas.read_parquet(first) if not is_timing(column)]
        shows_times = any(map(is_timing, entry.get("chart", {}).get("series", ())))
        figures = [] if shows_times else [again / f"{name}.pdf"]
        experiment = entry["experiment"]
        write_result(
            name, again / f"{experiment}.parquet", plan.stand_ins(experiment), second, figures
        )
        assert read_artifact(first, TABLE_KIND, steady) == read_artifact(second, TABLE_KIND, steady)
        for figure in figures:
            assert figure.read_bytes() == (out / "figures" / figure.name).read_bytes(), name


def test_the_quick_scale(tmp_path):
    # One test, so that parallel test workers do not each repeat the run.
    paper(tmp_path)
    (log,) = (tmp_path / ".snakemake" / "log").iterdir()
    out = tmp_path / "results" / "paper"
    check_counts(lambda name: pandas.read_parquet(out / "tables" / f"{name}.parquet"))
    check_page(out)
    check_page_without_two_networks(out, tmp_path / "partial.html")
    check_second_run(out, tmp_path / "again")
    holding_both_cores = re.findall(
        r"wildcards: experiment=(\w+)\n\s+threads: 2", log.read_text("utf-8")
    )
    assert set(holding_both_cores) == {
        name for name, experiment in EXPERIMENTS.items() if experiment.timed
    }
    assert "Nothing to be done" in paper(tmp_path)


@pytest.mark.parametrize(
    ("data", "message"), [("nowhere", "is not a folder"), (".", "none of the networks")]
)
def test_a_wrong_folder_gives_one_message(tmp_path, data, message):
    output = paper(tmp_path, "--dry-run", data=data, succeeds=False)
    assert re.search(f"motiflow: error: paper_data: .*{message}", output)
    assert "Traceback" not in output
