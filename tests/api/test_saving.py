"""No result may cost a file: `save` and the commands refuse the same folders."""

import shutil
from contextlib import ExitStack

import pandas as pd
import pytest

import motiflow
from motiflow import MotiflowError
from motiflow.cli.main import main
from motiflow.io.atomic import LOCK, STAMP_LINE, hold
from motiflow.stored.folder import RUN, STUDY, check_folder
from support import ROOT, random_network
from workflows import contents

SETTINGS = {"size": 3, "replicates": 2}
SAMPLES = {f"s{seed}": random_network(seed, vertices=12, labels=2) for seed in range(4)}
SHEET = pd.DataFrame({"sample": list(SAMPLES), "group": list("aabb")})
EDGES = pd.DataFrame({"source": list("abcd"), "target": list("bcaa")})


@pytest.fixture(scope="module")
def results():
    return {
        RUN: motiflow.find_motifs(random_network(1, vertices=12), **SETTINGS),
        STUDY: motiflow.compare_samples(SAMPLES, 2, samples=SHEET, group="group"),
    }


@pytest.fixture(scope="module")
def saved(results, tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    for layout, result in results.items():
        result.save(folder / layout.name)
    return folder


@pytest.fixture
def here(saved, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(saved, tmp_path / "here"))
    return tmp_path / "here"


def write(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix == ".parquet":
        EDGES.to_parquet(path)
    else:
        path.write_text("mine")


def assert_refused(folder, message, save, *arguments, **keywords):
    before = contents(folder)
    with pytest.raises(MotiflowError, match=message):
        save(*arguments, **keywords)
    assert contents(folder) == before


@pytest.mark.parametrize("layout", [RUN, STUDY], ids=lambda layout: layout.name)
def test_every_saved_file_is_guarded(results, saved, tmp_path, layout):
    names = set(contents(saved / layout.name)) - {LOCK}
    assert {saved / layout.name / name for name in names} == set(layout.files(saved / layout.name))
    for number, name in enumerate(names):
        write((folder := tmp_path / str(number)) / name)
        message = "holds a run" if name == "null_summary.json" else "not from an earlier"
        assert_refused(tmp_path, message, results[layout].save, folder)


def test_a_table_of_the_user_is_kept_among_our_own(results, here):
    write(here / "run/shapes.parquet")
    assert_refused(here, "shapes.parquet is not from", results[RUN].save, "run", overwrite=True)
    write(here / "study/samples.parquet")
    assert_refused(here, "samples.parquet is not from", results[STUDY].save, "study")


def test_no_input_is_replaced_even_if_we_wrote_it(here, monkeypatch):
    write(here / "q/network/edges.parquet")
    for name in ("q", "run"):
        reading = {"directed": True, "source": "source", "target": "target"}
        result = motiflow.find_motifs(f"{name}/network/edges.parquet", **SETTINGS, **reading)
        with monkeypatch.context() as patch:
            patch.chdir(name)
            assert_refused(here, "its own input", result.save, ".", overwrite=True)
    study = motiflow.compare_samples(SAMPLES, 2, samples="study/samples.parquet", group="group")
    assert_refused(here, "its own input", study.save, "study")


def test_a_run_and_a_study_share_no_folder(results, here):
    assert_refused(here, "holds a study", results[RUN].save, "study", overwrite=True)
    assert_refused(here, "holds a run", results[STUDY].save, "run")


def test_the_commands_refuse_what_save_does(here, capsys):
    EDGES.assign(image=list("1122"), group=list("aabb")).to_csv("run.csv", index=False)
    EDGES.to_csv("study.csv", index=False)
    flags = ["--directed", "--size", "3", "--out", ".", "--cores", "1"]
    before = contents(here)
    assert main(["run", "study.csv", *flags])
    assert "study holds a study, whose report" in capsys.readouterr().err
    assert main(["compare", "run.csv", "--split-by", "image", "--group", "group", *flags])
    assert "run holds a run, whose report" in capsys.readouterr().err
    assert contents(here) == before


def test_a_folder_that_is_being_written_is_refused(results, here):
    for layout, result in results.items():
        with ExitStack() as locks:
            assert hold(here / layout.name, locks)
            assert_refused(here, "Another run is writing", result.save, layout.name)


def test_a_replaced_run_goes_whole_and_the_users_files_stay(results, saved, here):
    folder = shutil.copytree(ROOT / "tests/released/format-1", here / "old")
    for name in ("counts/size-4.parquet", "searches/s/motifs.parquet", "queries/q/roles.parquet"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(folder / "census.parquet", folder / name)
    own = {"notes.txt", "figures/mine.png", "queries/q/mine.parquet", "logs/mine.log"}
    for name in own:
        write(folder / name)
    (folder / "logs/aggregate.log").write_text(f"{STAMP_LINE}{{}}\n")
    (folder / "motifs.parquet").unlink()  # a run that has not ended is a run all the same
    assert_refused(folder, "overwrite=True", results[RUN].save, folder)
    results[RUN].save(folder, overwrite=True)
    assert set(contents(folder)) == set(contents(saved / "run")) | own
    assert not (folder / "searches").exists()

    shutil.copy(folder / "census.parquet", folder / "queries/q/roles.parquet")
    results[RUN].save(folder, overwrite=True)  # the same run, whose queries still hold
    assert (folder / "queries/q/roles.parquet").exists()


def test_a_replaced_study_leaves_no_figure_behind(results, saved, here):
    write(here / "study/figures/tissues.pdf")
    results[STUDY].save("study")
    assert set(contents(here / "study")) == set(contents(saved / "study"))


def test_a_failed_job_does_not_disown_its_folder(tmp_path):
    write(tmp_path / "report.html")
    write(tmp_path / "logs/write_report.log")
    check_folder(tmp_path, RUN)
    assert_refused(tmp_path, "not from an earlier study", check_folder, tmp_path, STUDY)


def test_a_tilde_is_the_home_folder(results, here, monkeypatch):
    monkeypatch.setenv("HOME", str(home := here / "home"))
    results[RUN].save("~/x")
    assert motiflow.TopoIndex.open("~/x").sizes == [3]
    assert len(motiflow.replicate_counts("~/x")) == 2
    assert main(["query", "~/x", "--size", "3", "--out=~/x/motifs.parquet"])
    assert not main(["query", "~/x", "--size", "3", "--out=~/hits.tsv"])
    assert (home / "hits.tsv").exists()
    EDGES.to_csv(home / "edges.csv", index=False)
    assert motiflow.read_network("~/edges.csv", directed=True).edge_count == 4
    assert not (here / "~").exists()
