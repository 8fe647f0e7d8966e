"""What a release offered and stored keeps working."""

import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
from packaging.version import Version

import motiflow
from motiflow.stored.artifacts import FORMAT_VERSION, open_artifact
from motiflow.stored.network import load_network
from released.surface import recorded, surface

STORED = sorted(Path(__file__).parent.glob("format-*"))


def test_nothing_released_is_gone():
    # An argument that was required may have gained a default.
    offered = surface() | {re.sub(r"=.*\)$", ")", line) for line in surface()}
    assert not recorded() - offered


def test_everything_public_is_on_record():
    assert not surface() - recorded(), "run python tests/released/surface.py"


def test_each_format_has_a_version_of_its_own():
    """A refusal of a newer format names the version to upgrade to."""
    stamps = [open_artifact(folder / "motifs.parquet", "motifs")[1] for folder in STORED]
    older = [stamp.product_version for stamp in stamps if stamp.format_version < FORMAT_VERSION]
    assert len(older) == FORMAT_VERSION - 1, "store a run in the format that has been replaced"
    assert Version(motiflow.__version__) > max(map(Version, older))


@pytest.fixture(params=STORED, ids=lambda folder: folder.name)
def stored(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "run")


def test_a_stored_run_answers_queries(stored):
    index, motifs = motiflow.TopoIndex.open(stored), pd.read_parquet(stored / "motifs.parquet")
    hits, motifs = index.query(["B"], size=3, min_count=2), motifs.query("size == 3")
    expected = motifs[motifs["labels"].map(lambda labels: "B" in labels) & (motifs["count"] >= 2)]
    assert list(hits["motif"]) == list(expected["motif"]) != []
    assert set(motifs.columns) <= set(hits.columns)
    assert len(list(index.occurrences(hits))) == hits["count"].sum()
    assert all(motiflow.Pattern.from_id(motif).id == motif for motif in motifs["motif"])
    assert (index.query(size=3, absent=True)["count"] == 0).any()


def test_format_1_has_no_findings_and_says_how_to_get_them():
    index = motiflow.TopoIndex.open(STORED[0])
    for settings in ({"finding": "motif"}, {"max_fdr": 0.05}, {"sort": "fdr"}):
        with pytest.raises(motiflow.MotiflowError, match=r"earlier release.*Run it again"):
            index.query(size=3, **settings)
    assert index.query(size=3, use_index=False)["shuffle_mean"].isna().all()


def test_stored_replicates_open_and_are_drawn_again_alike(stored):
    motifs = pd.read_parquet(stored / "motifs.parquet")
    means = list(motifs["null_mean"])
    assert list(motiflow.replicate_counts(stored).mean()) == pytest.approx(means)
    afresh = motiflow.TopoIndex.open(stored).query(size=3, use_index=False)
    assert list(afresh["null_mean"]) == pytest.approx(list(motifs.query("size == 3")["null_mean"]))


def test_format_2_keeps_its_blocks_and_shuffles():
    index, motifs = (
        motiflow.TopoIndex.open(STORED[1]),
        pd.read_parquet(STORED[1] / "motifs.parquet"),
    )
    means = list(motifs["shuffle_mean"])
    assert list(motiflow.replicate_counts(STORED[1], shuffles=True).mean()) == pytest.approx(means)
    assert list(index.query(size=3, use_index=False)["shuffle_mean"]) == pytest.approx(means)
    assert list(index.query(size=3, finding="none")["motif"]) == list(motifs["motif"])


def test_format_3_keeps_its_weights_positions_and_parts():
    index, motifs = (
        motiflow.TopoIndex.open(STORED[2]),
        pd.read_parquet(STORED[2] / "motifs.parquet"),
    )
    assert {"x", "y"} <= set(load_network(STORED[2] / "network").vertices())
    assert "weight" in load_network(STORED[2] / "network").edges()
    assert list(index.query(size=3)["intensity"]) == list(motifs.query("size == 3")["intensity"])
    means = list(motifs.query("size == 4")["parts_mean"])
    assert list(index.query(size=4, use_index=False)["parts_mean"]) == pytest.approx(means)
