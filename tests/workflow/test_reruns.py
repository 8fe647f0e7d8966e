"""What runs again after a change. In a copy of a run, only the stamps are left to go by."""

import os
import shutil
from pathlib import Path

import pytest

from support import ROOT
from workflows import assert_same_tables, contents, run, snakemake_command, write_network

STATISTICS = {"aggregate", "build_index", "query", "write_report", "draw_figures"}
TABLES = {"read_network", "estimate", "prepare_draws", "write_census", "search"} | STATISTICS
MOTIFS = "résultats/réseau/motifs.parquet"


def test_packing_dates_and_defaults_rerun_nothing(project):
    project.config["null_model"] |= {"replicates_per_job": 1, "seed": 1}
    (project.folder / "edges.tsv").touch()
    assert not project.plan()


def test_a_planner_without_arrow_keeps_what_is_current(project, tmp_path, monkeypatch):
    """As with `--sdm conda`, where only the jobs have our dependencies."""
    (tmp_path / "pyarrow.py").write_text("raise ImportError")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    project.config["null_model"]["replicates"] = 6
    min(project.results.glob("replicates/*/*.parquet")).write_text("damaged")
    assert project.plan() == dict.fromkeys([*STATISTICS, "prepare_draws"], 1) | {
        "count_replicates": 2
    }


@pytest.mark.parametrize(
    "body",
    [
        "del DAG.update_needrun",
        "async def choose(self, create_inventory=False): pass\nDAG.update_needrun = choose",
        # It looks the same, and pays no heed.
        "choose = DAG.update_needrun\n"
        "@functools.wraps(choose)\n"
        "async def deaf(self, **given): await choose(self, **given); self._needrun.clear()\n"
        "DAG.update_needrun = deaf",
    ],
)
def test_a_snakemake_that_chooses_otherwise_is_refused(project, tmp_path, body):
    imports = "import functools, snakemake.cli\nfrom snakemake.dag import DAG"
    (tmp_path / "other.py").write_text(f"{imports}\n{body}\nsnakemake.cli.main()")
    project.config["null_model"]["fdr"] = 0.1
    command = snakemake_command(*project.arguments("--dry-run"))
    command[1:3] = [tmp_path / "other.py"]
    last = run(command, project.folder, succeeds=False).splitlines()[-1]
    assert last.startswith("motiflow: error: Snakemake 9")
    assert "install snakemake==" in last


def test_the_date_of_a_large_input_reruns_nothing(project):
    """Snakemake keeps checksums only of files up to 1 MB."""
    with (project.folder / "edges.tsv").open("a") as file:
        file.write(f"# {'padding ' * 100}\n" * 2000)
    target = "résultats/réseau/network/edges.parquet"
    assert project.run(target) == {"read_network": 1}
    (project.folder / "edges.tsv").touch()
    assert not project.run("--dry-run", target)


def test_more_replicates_run_only_the_new_ones_and_equal_a_fresh_run(project):
    project.config["null_model"] |= {"replicates": 8, "replicates_per_job": 4}
    assert project.plan() == dict.fromkeys(STATISTICS | {"prepare_draws", "count_replicates"}, 1)
    project.run(MOTIFS)
    assert sorted(p.stem for p in project.results.glob("replicates/*/*")) == ["0-3", "3-5", "5-8"]
    assert_same_tables(project.results, project.in_memory())


def test_a_stale_job_runs_though_current_ones_part_it_from_a_due_one(project):
    """As after an upgrade, which compiles again and keeps the census."""
    for marker in project.folder.glob("résultats/.compiled/*"):
        os.utime(marker, (0, 1))
    project.config["null_model"]["fdr"] = 0.1
    assert set(project.plan()) == STATISTICS | {"compile_kernels"}


def test_a_new_query_runs_alone(project):
    project.network["queries"]["second"] = {"size": 3, "labels": ["A"]}
    assert project.plan() == {"query": 1, "write_report": 1}


def test_a_changed_query_leaves_no_stale_file(project):
    assert (project.results / "queries/first/roles.parquet").exists()
    project.network["queries"]["first"]["roles"] = False
    assert project.run() == {"query": 1, "write_report": 1}
    assert not (project.results / "queries/first/roles.parquet").exists()


def test_a_new_seed_keeps_the_census_and_drops_the_old_replicates(project):
    (old,) = (project.results / "replicates").iterdir()
    project.config["null_model"] |= {"seed": 2, "replicates_per_job": 5}
    assert project.run(MOTIFS) == {"prepare_draws": 1, "count_replicates": 1, "aggregate": 1}
    assert not old.exists()


def test_changed_input_is_noticed_even_with_an_old_date(project):
    write_network(project.folder, seed=2)
    os.utime(project.folder / "edges.tsv", (0, 0))
    assert set(project.plan()) == TABLES | {"count", "count_replicates"}


def test_another_reading_replaces_the_results_in_the_copy(project, finished):
    original = contents(finished)
    project.network["directed"] = False
    project.config["null_model"]["replicates_per_job"] = 5
    project.run(MOTIFS)
    assert_same_tables(project.results, project.in_memory())
    assert contents(finished) == original


def test_the_same_network_read_another_way_keeps_its_census_and_replicates(project):
    project.network["vertex_label"] = "label"
    assert set(project.plan()) == TABLES


def test_a_result_from_elsewhere_is_made_again(project):
    shutil.copy(project.results / "absent.parquet", project.results / "motifs.parquet")
    assert set(project.plan()) == STATISTICS


def test_forcing_a_rule_reruns_all_that_follows(project):
    planned = project.run("--dry-run", "--forcerun", "count")
    assert set(planned) == STATISTICS | {"count", "write_census", "count_replicates"}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"vertex_label": "lable"}, "Did you mean 'label'?"),
        ({"directed": False, "queries": {"first": {"size": 3, "labels": ["D"]}}}, "label 'D'"),
        ({"nodes": None, "trees": {"t": {"size": 3, "ignore_direction": True}}}, "vertex labels"),
    ],
)
def test_a_refused_run_changes_nothing(project, change, message):
    before = contents(project.results)
    project.network |= change
    assert message in project.output(succeeds=False).splitlines()[-1]
    assert contents(project.results) == before


def test_every_file_is_a_declared_output_or_a_log_or_in_a_stamp(project):
    (project.results / "figures/triads.svg").unlink()  # only some networks have it
    assert project.plan() == {"draw_figures": 1}
    project.output("--delete-all-output")
    assert {name.partition("/")[0] for name in contents(project.results)} == {"logs", ".lock"}


def test_scripts_read_only_the_declared_inputs(project, tmp_path):
    """A shadow folder holds nothing else. These scripts find their files by themselves."""
    project.checkout = tmp_path / "shadowed"
    (project.checkout / "workflow").mkdir(parents=True)
    (project.checkout / "workflow/Snakefile").write_text(
        f"include: {str(ROOT / 'Snakefile')!r}\n"
        "for each in workflow.rules:\n"
        "    each.shadow_depth = 'copy-minimal' if each.script else None\n"
    )
    shutil.copytree(project.results, project.results.with_name("twin"))
    project.config["networks"]["twin"] = project.network | {"searches": {}}
    targets = ["résultats/réseau/report.html", "résultats/réseau/figures/enrichment.png"]
    jobs = project.run(*targets, "résultats/significance_profiles.parquet", "-R", MOTIFS, "search")
    assert set(jobs) >= STATISTICS | {"search", "significance_profiles"}


def test_a_changed_pattern_file_reruns_its_search(project):
    (project.folder / "pattern.txt").write_text("a b\na c\n")
    assert set(project.plan()) == {"search", "write_report"}


@pytest.mark.parametrize(
    ("source", "rules"),
    [
        ("report/drawing.py", {"write_report", "draw_figures"}),
        ("index/dag.py", {"build_index", "query", "write_report"}),
        ("io/read.py", TABLES),
        ("pipeline/stages/trees.py", set()),
    ],
)
def test_changed_code_reruns_what_it_affects(project, tmp_path, source, rules):
    project.checkout = tmp_path / "checkout"
    for name in ("src", "workflow", "envs"):
        shutil.copytree(ROOT / name, project.checkout / name)
    with Path(project.checkout, "src/motiflow", source).open("a") as file:
        file.write("# changed\n")
    assert set(project.plan()) - {"compile_kernels"} == rules
